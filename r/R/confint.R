confint.condinf <- function(object, parm, level = 0.95, method = NULL, nsim = 500, oldNames = TRUE, quiet = FALSE,
                            ...) {
  checked(object, ...)
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) {
    refuse("`level` must lie between 0 and 1")
  }
  with_variances <- !is.null(method) || style_of(object) == "lme4" || (!missing(parm) && !is.numeric(parm))
  method <- match.arg(tolower(method %||% object$intervals), c("wald", "profile", "boot"))
  if (method == "profile" && level != 0.95) refuse("profile intervals exist only at the level 0.95")
  if (method == "profile") object <- profiled(object)

  table <- interval_table(object, with_variances, oldNames)
  tails <- c(1 - level, 1 + level) / 2
  limits <- if (method == "boot") {
    bootstrap_limits(object, nsim, tails, with_variances)
  } else if (level == 0.95 && method == object$intervals) {
    cbind(table$lower, table$upper)
  } else {
    wald_limits(table, level)
  }
  dimnames(limits) <- list(table$name, percent(tails))
  if (missing(parm)) return(limits)
  if (identical(parm, "beta_")) return(limits[table$is_fixed, , drop = FALSE])
  if (identical(parm, "theta_")) return(limits[!table$is_fixed, , drop = FALSE])
  if (is.character(parm) && !all(parm %in% table$name)) {
    refuse("there is no coefficient `", setdiff(parm, table$name)[1], "`")
  }
  limits[parm, , drop = FALSE]
}

# As in lme4, the profile is that of the full likelihood.
profiled <- function(fit) if (fit$intervals == "profile") fit else by_likelihood(fit, FALSE, "intervals = profile")

# They are symmetric only for coefficients, and so NA for any other row.
wald_limits <- function(table, level) {
  half <- table$se * stats::qt((1 + level) / 2, ifelse(is.na(table$df), Inf, table$df))
  if (!is.null(table$is_fixed)) half[!table$is_fixed] <- NA
  table$estimate + outer(half, c(-1, 1))
}

# With lme4's names and order, and glmmTMB's for its components.
interval_table <- function(fit, with_variances, old_names = FALSE) {
  columns <- c("name", "estimate", "se", "lower", "upper", "df")
  fixed <- lapply(components_of(fit), function(component) {
    table <- coefficient_table(fit, component)[columns]
    if (!is.null(fit$predictors) && style_of(fit) == "glmmTMB" || component != "cond") {
      table$name <- paste0(component, ".", table$name, recycle0 = TRUE)
    }
    cbind(table, is_fixed = rep(TRUE, nrow(table)))
  })
  own <- if (with_variances) variance_table(fit)
  if (!is.null(own)) {
    # By the columns of each covariance matrix.
    key <- paste(own$group, own$component, own$first)
    own <- own[order(match(key, key)), ]
    is_scale <- own$group == "Residual"
    own$name <- if (old_names) sprintf(".sig%02d", seq_len(nrow(own))) else paste0(
      ifelse(is.na(own$second), "sd_", paste0("cor_", own$second, ".")),
      ifelse(own$component == "cond", "", paste0(own$component, ".")), own$first, "|", own$group
    )
    whose <- if (nrow(fit$responses) > 1) paste0(":", own$first[is_scale])
    own$name[is_scale] <- paste0(if (old_names) ".sigma" else "sigma", whose)
    own <- cbind(own, df = NA, is_fixed = FALSE)[c(columns, "is_fixed")]
  }
  do.call(rbind, c(list(own), fixed))
}

# Percentiles of the parametric bootstrap.
bootstrap_limits <- function(fit, count, tails, with_variances) {
  size <- nrow(interval_table(fit, with_variances))
  sets <- stats::simulate(of_formulas(fit, "the bootstrap"), count)
  draws <- vapply(sets, FUN.VALUE = numeric(size), function(drawn) {
    again <- tryCatch(muffling(refit.condinf(fit, drawn), "condinf_warning"), condinf_error = function(error) NULL)
    if (isTRUE(again$converged)) interval_table(again, with_variances)$estimate else rep(NA_real_, size)
  })
  draws <- matrix(draws, size)
  failed <- sum(is.na(draws[size, ]))
  if (failed) caution(failed, " of the ", count, " fits failed, and are left out of the intervals")
  t(apply(draws, 1, stats::quantile, tails, na.rm = TRUE, names = FALSE))
}
