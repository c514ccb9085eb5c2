# broom.mixed's tables, which mice pools.

as_tidy <- function(table) {
  row.names(table) <- NULL
  if (requireNamespace("tibble", quietly = TRUE)) tibble::as_tibble(table) else table
}

tidy.condinf <- function(x, effects = c("ran_pars", "fixed"), component = NULL, conf.int = FALSE, conf.level = 0.95,
                         conf.method = NULL, exponentiate = FALSE, ...) {
  checked(x)
  effects <- match.arg(effects, c("ran_pars", "fixed", "ran_vals", "ran_coefs"), several.ok = TRUE)
  if (!is.null(list(...)$scales)) refuse("only standard deviations and correlations are given: see VarCorr()")
  method <- if (conf.int) match.arg(tolower(conf.method %||% x$intervals), unique(c(x$intervals, "profile")))
  if (identical(method, "profile")) {
    if (conf.level != 0.95) refuse("profile intervals exist only at the level 0.95")
    x <- with_limits_of(x, profiled(x))
  }
  component <- intersect(component %||% components_of(x), components_of(x))
  tables <- list(
    fixed = if ("fixed" %in% effects) do.call(rbind, lapply(component, tidy_fixed, x, conf.level, exponentiate)),
    ran_pars = if ("ran_pars" %in% effects) tidy_variances(x, component, conf.level),
    ran_vals = if ("ran_vals" %in% effects) do.call(rbind, lapply(component, tidy_levels, x, conf.level, FALSE)),
    ran_coefs = if ("ran_coefs" %in% effects) do.call(rbind, lapply(component, tidy_levels, x, conf.level, TRUE))
  )
  tables <- tables[vapply(tables, NROW, 0) > 0]
  columns <- c(
    "effect", if (style_of(x) == "glmmTMB" || !is.null(x$predictors)) "component", "group", "level", "term", "estimate",
    "std.error", "statistic", "df", "p.value", if (conf.int) c("conf.low", "conf.high")
  )
  columns <- intersect(columns, c("effect", unlist(lapply(tables, names))))
  as_tidy(do.call(rbind, Map(tables, names(tables), f = function(table, effect) {
    table$effect <- effect
    table[setdiff(columns, names(table))] <- NA
    table[columns]
  })) %||% data.frame())
}

# The estimates of one fit, with the intervals of another of the same model.
with_limits_of <- function(fit, other) {
  ends <- c("lower", "upper")
  for (part in c("coefficients", "parameters", if (!is.null(fit$predictors)) "predictors")) {
    fit[[part]][ends] <- other[[part]][ends]
  }
  for (k in seq_along(fit$clusters)) fit$clusters[[k]]$estimates[ends] <- other$clusters[[k]]$estimates[ends]
  fit$intervals <- other$intervals
  fit
}

tidy_fixed <- function(component, fit, level, exponentiate) {
  own <- coefficient_table(fit, component)
  limits <- if (level == 0.95) cbind(own$lower, own$upper) else wald_limits(own, level)
  scale <- if (exponentiate) exp else identity
  table <- data.frame(
    component = rep(component, nrow(own)), term = own$name, estimate = scale(own$estimate),
    std.error = own$se * if (exponentiate) exp(own$estimate) else 1, statistic = own$estimate / own$se,
    df = ifelse(is.na(own$df), Inf, own$df), p.value = own$p,
    conf.low = scale(limits[, 1]), conf.high = scale(limits[, 2])
  )
  if (all(is.na(c(fit$coefficients$df, fit$predictors$df)))) table$df <- NULL
  table
}

tidy_variances <- function(fit, components, level) {
  own <- variance_table(fit)
  if (is.null(own)) return(NULL)
  own <- own[own$component %in% components, ]
  key <- paste(own$group, own$component, own$first)
  own <- own[order(match(key, key)), ]
  if (level != 0.95) own$lower <- own$upper <- rep(NA_real_, nrow(own))
  terms <- ifelse(is.na(own$second), paste0("sd__", own$first), paste0("cor__", own$first, ".", own$second))
  cbind(own[c("component", "group", "estimate")], term = terms, conf.low = own$lower, conf.high = own$upper)
}

tidy_levels <- function(component, fit, level, with_fixed) {
  effects <- ranef(fit, component = component)
  if (!length(effects)) return(NULL)
  long <- as.data.frame(effects)
  table <- data.frame(
    component = component, group = long$grpvar, level = as.character(long$grp), term = as.character(long$term),
    estimate = long$condval
  )
  if (with_fixed) {
    fixed <- fixef(fit, component)[table$term]
    return(replace(table, "estimate", table$estimate + ifelse(is.na(fixed), 0, unname(fixed))))
  }
  half <- stats::qnorm((1 + level) / 2) * long$condsd
  cbind(table, std.error = long$condsd, conf.low = long$condval - half, conf.high = long$condval + half)
}

glance.condinf <- function(x, ...) {
  figures <- checked(x)$likelihood
  table <- data.frame(
    nobs = nobs(x), sigma = if (nrow(x$responses) == 1) sigma(x) else NA_real_, logLik = figures$log_likelihood,
    AIC = figures$aic, BIC = figures$bic
  )
  if (x$reml) {
    table$REMLcrit <- -2 * figures$log_likelihood
  } else {
    table$deviance <- tryCatch(stats::deviance(x), condinf_error = function(error) NA_real_)
  }
  as_tidy(cbind(table, df.residual = stats::df.residual(x)))
}

augment.condinf <- function(x, data = stats::model.frame(x), newdata = NULL, ...) {
  one_response(x)
  if (!is.null(newdata)) return(as_tidy(cbind(newdata, .fitted = predict(x, newdata, ...))))
  rows <- if (nrow(data) == nrow(x$data)) row.names(x$data) else row.names(x$data)[used_rows(x)]
  if (nrow(data) != length(rows)) refuse("`data` must have the rows of the fit")
  data$.fitted <- unname(predict(x, ...)[rows])
  data$.resid <- unname(in_style("lme4", residuals(x))[rows])
  data$.fixed <- unname(predict(x, re.form = NA)[rows])
  as_tidy(data)
}
