# insight's view of a fit, on which performance builds.

# Some of its methods use a fit only through generics, and so serve ours too.
method_of <- function(package, generic, class) utils::getS3method(generic, class, envir = asNamespace(package))

insight_components <- c(cond = "conditional", zi = "zero_inflated", disp = "dispersion")

one_formula <- function(fit) {
  one_response(of_formulas(fit, "insight"))
  fit
}

find_formula.condinf <- function(x, ...) method_of("insight", "find_formula", "glmmTMB")(one_formula(x), ...)

model_info.condinf <- function(x, ...) {
  info <- in_style("glmmTMB", method_of("insight", "model_info", "glmmTMB")(one_formula(x), ...))
  info$is_zero_inflated <- info$is_zeroinf <- "zi" %in% components_of(x)
  info
}

get_data.condinf <- function(x, effects = "all", ...) {
  data <- used_inputs(one_formula(x))
  groups <- insight::find_random(x, split_nested = TRUE, flatten = TRUE)
  variables <- insight::find_variables(x, effects = "fixed", flatten = TRUE)
  switch(effects, fixed = data[intersect(names(data), variables)], random = data[groups], data)
}

# The components that insight's argument means.
chosen_components <- function(fit, component) {
  own <- intersect(names(insight_components), components_of(fit))
  if (component[1] == "all") own else own[own == component[1] | insight_components[own] == component[1]]
}

find_parameters.condinf <- function(x, effects = "all", component = "all", flatten = FALSE, ...) {
  found <- list()
  for (own in chosen_components(x, component)) {
    if (effects[1] != "random") found[[insight_components[[own]]]] <- coefficient_table(x, own)$name
    random <- lapply(cluster_parts(x, own), function(cluster) colnames(cluster$effects))
    if (effects[1] != "fixed" && length(random)) {
      found[[if (own == "cond") "random" else paste0(insight_components[[own]], "_random")]] <- random
    }
  }
  if (flatten) unique(unlist(found)) else found
}

# Some columns of the coefficients, under the names of their arguments.
parameter_table <- function(fit, component, ...) {
  columns <- list(...)
  table <- do.call(rbind, lapply(chosen_components(fit, component), function(own) {
    rows <- coefficient_table(fit, own)
    values <- lapply(columns, function(column) column(rows))
    data.frame(Parameter = rows$name, values, Component = rep(insight_components[[own]], nrow(rows)))
  }))
  if (is.null(fit$predictors)) table$Component <- NULL
  table
}

get_parameters.condinf <- function(x, effects = "fixed", component = "all", ...) {
  if (effects[1] == "random") return(ranef(x))
  parameter_table(checked(x), component, Estimate = function(rows) rows$estimate)
}

get_statistic.condinf <- function(x, component = "all", ...) {
  table <- parameter_table(checked(x), component, Statistic = function(rows) rows$estimate / rows$se)
  structure(table, statistic = if (all(is.na(x$coefficients$df))) "z-statistic" else "t-statistic")
}

get_varcov.condinf <- function(x, component = "conditional", ...) {
  own <- chosen_components(x, component)
  if (length(own) != 1) refuse("the covariance is kept for one component at a time")
  stats::vcov(x, own)
}

get_residuals.condinf <- function(x, type = NULL, ...) {
  values <- in_style("lme4", if (is.null(type)) residuals(x) else residuals(x, type))
  structure(values[!is.na(values)], class = c("insight_residuals", "numeric"))
}

get_df.condinf <- function(x, type = "residual", ...) {
  count <- nobs(x) - stats::df.residual(x)
  freedom <- c(x$coefficients$df, x$predictors$df)
  switch(
    match.arg(tolower(type), c("residual", "model", "normal", "wald", "satterthwaite")),
    residual = nobs(x) - count, model = count, normal = Inf, ifelse(is.na(freedom), Inf, freedom)
  )
}

get_loglikelihood.condinf <- function(x, estimator = "ML", REML = FALSE, ...) {
  logLik(x, REML = x$reml && (REML || toupper(estimator) == "REML"))
}

link_function.condinf <- function(x, ...) link_of(x)$linkfun

link_inverse.condinf <- function(x, ...) link_of(x)$linkinv

n_obs.condinf <- function(x, ...) nobs(x)

# Nakagawa's parts of the variance, on the scale of the link.
get_variance.condinf <- function(x, component = "all", ...) {
  shares <- ask(checked(one_formula(x)), "icc")$tables$intraclass
  if (!nrow(shares)) refuse("the model has no variances of clusters to give")
  covariances <- VarCorr(x, component = "cond")
  # A cluster with a level for each row is overdispersion.
  is_of_rows <- ngrps.condinf(x)[shares$cluster] == nobs(x)
  distribution <- count_variance(x) %||% shares$residual_variance[1]
  has_intercept <- vapply(covariances, function(own) rownames(own)[1] == "(Intercept)", NA)
  with_intercept <- covariances[has_intercept]
  parts <- list(
    var.fixed = stats::var(c(stats::model.matrix(x) %*% x$coefficients$estimate)),
    var.random = sum(shares$variance[!is_of_rows]), var.residual = distribution + sum(shares$variance[is_of_rows]),
    var.distribution = distribution, var.dispersion = sum(shares$variance[is_of_rows]),
    var.intercept = unlist(lapply(with_intercept, `[`, 1)),
    var.slope = unlist(lapply(covariances, function(own) diag(own)[rownames(own) != "(Intercept)"])),
    cor.slope_intercept = unlist(lapply(with_intercept, function(own) unname(attr(own, "correlation")[-1, 1])))
  )
  wanted <- switch(component[1], all = names(parts), rho01 = "cor.slope_intercept", paste0("var.", component[1]))
  parts[intersect(wanted, names(parts)[lengths(parts) > 0])]
}

# For counts, Nakagawa's log(1 + variance / mean^2) is taken at the mean of the model without covariates, as insight
# takes it. NULL for other families.
count_variance <- function(fit) {
  family <- fit$responses$family
  if (!family %in% c("poisson", "negative_binomial", "nbinom1") || fit$responses$link != "log") return(NULL)
  if ("disp" %in% components_of(fit)) refuse("a dispersion with a formula has no one residual variance")
  responses <- fit$specification$responses
  parts <- split_terms(right_side(responses[[1]]$formulas$cond))
  offsets <- lapply(parts$offsets, function(offset) call("offset", offset))
  responses[[1]]$formulas$cond <- with_right_side(responses[[1]]$formulas$cond, c(1, offsets, parts$bars))
  mean <- exp(muffling(fit_changed(fit, responses = responses), "condinf_warning")$coefficients$estimate)
  shape <- in_style("glmmTMB", sigma(fit))
  variance <- function(mu) mu * switch(family, poisson = 1, negative_binomial = 1 + mu / shape, nbinom1 = 1 + shape)
  if (!"zi" %in% components_of(fit)) return(log1p(variance(mean) / mean^2))
  share <- predict(fit, type = "zprob")
  means <- predict(fit, type = "conditional")
  log1p(base::mean((1 - share) * (variance(means) + share * means^2), na.rm = TRUE) / mean^2)
}

r2.condinf <- function(model, ...) performance::r2_nakagawa(model, ...)

check_singularity.condinf <- function(x, ...) any(vapply(x$clusters, function(cluster) isTRUE(cluster$singular), NA))

check_convergence.condinf <- function(x, ...) x$converged

check_overdispersion.condinf <- function(x, ...) {
  in_style("lme4", method_of("performance", "check_overdispersion", "merMod")(x, ...))
}

model_performance.condinf <- function(model, ...) {
  in_style("lme4", method_of("performance", "model_performance", "merMod")(model, ...))
}
