fitted.condinf <- function(object, ...) on_rows(rows_of(checked(object, ...)), "fitted", object)

residuals.condinf <- function(object, type = c("pearson", "quantile", "response", "deviance", "working"),
                              scaled = FALSE, ...) {
  rows <- rows_of(checked(object, ...))
  style <- style_of(object)
  is_linear <- all(object$responses$family == "gaussian" & object$responses$link == "identity")
  type <- if (!missing(type) || style == "condinf") match.arg(type)
  type <- type %||% if (style == "lme4" && !is_linear) "deviance" else "response"
  spread <- sqrt(object$responses$dispersion)[rows$response]
  # lme4's Pearson residuals are not divided by sigma.
  keeps_scale <- style == "lme4" && !scaled
  rows$residual <- switch(
    type,
    pearson = rows$pearson_residual * if (keeps_scale) spread else 1,
    quantile = rows$quantile_residual,
    response = rows$observed - rows$fitted,
    deviance = deviance_residuals(object, rows),
    working = (rows$observed - rows$fitted) / link_of(object)$mu.eta(link_of(object)$linkfun(rows$fitted))
  )
  if (scaled && !type %in% c("pearson", "quantile")) rows$residual <- rows$residual / spread
  column <- paste0(type, "_residual")
  rows[[column]] <- rows$residual
  on_rows(rows, column, object)
}

link_of <- function(fit, response = NULL) {
  family <- family(fit, response)
  if (is.null(family$linkinv)) refuse("R does not know the link `", family$link, "`")
  family
}

deviance_residuals <- function(fit, rows) {
  is_plain <- nrow(fit$responses) == 1 && is.null(fit$predictors) && !is.null(fit$specification) && is.null(rows$period)
  unit <- if (is_plain) family(fit)$dev.resids
  if (is_plain && family(fit)$family == "nbinom2") {
    theta <- fit$parameters$estimate[fit$parameters$name == "theta"]
    unit <- function(y, mu, m) 2 * m * (y * log(pmax(y, 1) / mu) - (y + theta) * log((y + theta) / (mu + theta)))
  }
  if (is.null(unit)) refuse("this model has no deviance residuals\n  help: use type = \"quantile\" or \"pearson\"")
  values <- unit(rows$observed, rows$fitted, prior_weights(fit))
  sign(rows$observed - rows$fitted) * sqrt(pmax(values, 0))
}

# For each row of the data, with any trials.
prior_weights <- function(fit) {
  outcome <- response_values(fit)
  weights <- fit$design$variables[["(weights)"]]$value %||% rep(1, nrow(fit$data))
  as.numeric(weights) * if (is.matrix(outcome) && fit$responses$family == "binomial") unname(rowSums(outcome)) else 1
}

weights.condinf <- function(object, type = "prior", ...) {
  match.arg(type)
  one_response(of_formulas(object, "weights"))
  if (keeps_all_rows(object)) prior_weights(object) else prior_weights(object)[used_rows(object)]
}

# Whether a value for each row has NA for those that were not used, as under na.exclude.
keeps_all_rows <- function(fit) {
  action <- fit$specification$na_action
  if (is.null(action)) style_of(fit) == "condinf" else !identical(action, stats::na.omit)
}

on_rows <- function(long, column, fit, responses = fit$responses$name) {
  values <- by_row(long, column, responses, row.names(fit$data))
  if (is.data.frame(values) || keeps_all_rows(fit)) values else take_rows(values, used_rows(fit))
}

# A vector for one response and a matrix for several. Survival has a value for each period, and so stays a long table.
by_row <- function(long, column, responses, row_names) {
  if (!is.null(long[["period"]])) {
    table <- data.frame(responses[long$response], long$row, long$period, long[[column]])
    return(setNames(table, c("response", "row", "period", column)))
  }
  wide <- matrix(NA_real_, length(row_names), length(responses), dimnames = list(row_names, responses))
  wide[cbind(long$row, long$response)] <- long[[column]]
  if (length(responses) == 1) setNames(wide[, 1], row_names) else wide
}

# As lme4's: `form` may use the columns of the data, and `.` for the fit.
plot.condinf <- function(x, form = stats::resid(., type = "pearson") ~ stats::fitted(.), abline = 0, grid = TRUE, ...) {
  labels <- if (missing(form)) list(xlab = "Fitted values", ylab = "Pearson residuals")
  if (nrow(x$responses) > 1 || !is.null(rows_of(x)$period)) {
    if (!missing(form)) refuse("`form` needs a fit with one value for each row")
    data <- rows_of(x)
    data$response <- factor(data$response, labels = x$responses$name)
    form <- pearson_residual ~ fitted | response
    labels$scales <- "free"
  } else {
    data <- x$specification$inputs %||% x$data
    data <- take_rows(data, x$specification$rows)
    data <- c(if (keeps_all_rows(x)) data else take_rows(data, used_rows(x)), list(. = x))
    if (missing(abline) && !missing(form)) abline <- NULL
  }
  line <- if (length(abline) == 1) list(h = abline) else abline
  options <- utils::modifyList(as.list(labels), list(...))
  do.call(lattice::xyplot, c(list(form, data, abline = line, grid = grid), options))
}

utils::globalVariables(".")
