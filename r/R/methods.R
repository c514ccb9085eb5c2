# Every accessor starts here, so that a fit read from a file still says that it did not converge.
checked <- function(object, ...) {
  refuse_dots(...)
  if (!object$converged) warn_not_converged()
  object
}

coef.condinf <- function(object, ...) {
  table <- checked(object)$coefficients
  setNames(table$estimate, table$name)
}

fixef.condinf <- coef.condinf

vcov.condinf <- function(object, ...) checked(object)$vcov

confint.condinf <- function(object, parm, level = 0.95, ...) {
  table <- checked(object, ...)$coefficients
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) refuse("`level` must lie between 0 and 1")
  tails <- c(1 - level, 1 + level) / 2
  limits <- if (level == 0.95) {
    cbind(table$lower, table$upper)
  } else if (object$intervals == "wald") {
    table$estimate + outer(table$se * stats::qt(tails[2], ifelse(is.na(table$df), Inf, table$df)), c(-1, 1))
  } else {
    refuse("profile intervals exist only at the level 0.95")
  }
  dimnames(limits) <- list(table$name, paste(format(100 * tails, trim = TRUE, scientific = FALSE, digits = 3), "%"))
  if (missing(parm)) return(limits)
  if (is.character(parm) && !all(parm %in% table$name)) refuse("there is no coefficient `", setdiff(parm, table$name)[1], "`")
  limits[parm, , drop = FALSE]
}

ranef.condinf <- function(object, ...) {
  lapply(checked(object, ...)$clusters, function(cluster) {
    structure(as.data.frame(cluster$effects), row.names = rownames(cluster$effects), variance = cluster$variances)
  })
}

VarCorr.condinf <- function(x, sigma = 1, ...) {
  if (!missing(sigma)) refuse("unused argument `sigma`")
  lapply(checked(x, ...)$clusters, `[[`, "covariance")
}

sigma.condinf <- function(object, ...) {
  responses <- checked(object)$responses
  setNames(sqrt(responses$dispersion), if (nrow(responses) > 1) responses$name)
}

nobs.condinf <- function(object, ...) as.integer(sum(object$responses$observations))

logLik.condinf <- function(object, ...) {
  likelihood <- checked(object, ...)$likelihood
  if (is.na(likelihood$log_likelihood)) {
    refuse("the method `", object$method, "` has no likelihood\n  help: fit with method = \"laplace\" or \"quadrature\"", class = "condinf_no_likelihood")
  }
  structure(likelihood$log_likelihood, df = likelihood$parameters, nobs = nobs(object), class = "logLik")
}

fitted.condinf <- function(object, ...) by_row(checked(object, ...)$rows, "fitted", object$responses$name, row.names(object$data))

residuals.condinf <- function(object, type = c("pearson", "quantile", "response"), ...) {
  rows <- checked(object, ...)$rows
  rows$response_residual <- rows$observed - rows$fitted
  by_row(rows, paste0(match.arg(type), "_residual"), object$responses$name, row.names(object$data))
}

# A vector for one response and a matrix for several. Survival has a value for each period, and so stays a long table.
by_row <- function(long, column, responses, row_names) {
  if (!is.null(long[["period"]])) {
    return(setNames(data.frame(responses[long$response], long$row, long$period, long[[column]]), c("response", "row", "period", column)))
  }
  wide <- matrix(NA_real_, length(row_names), length(responses), dimnames = list(row_names, responses))
  wide[cbind(long$row, long$response)] <- long[[column]]
  if (length(responses) == 1) setNames(wide[, 1], row_names) else wide
}
