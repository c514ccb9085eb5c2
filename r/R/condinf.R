condinf <- function(model, data = NULL, family = NULL, method = NULL, threads = NULL, subset, weights, offset,
                    na.action, contrasts = NULL, REML = NULL, nAGQ = NULL, ziformula = NULL, dispformula = NULL,
                    formula, control, start, verbose) {
  call <- match.call()
  if (!missing(formula) && !missing(model)) refuse("give `model` or `formula`, not both")
  if (!missing(formula)) model <- formula
  if (is.list(data) && !is.data.frame(data)) data <- as.data.frame(data, optional = TRUE)
  if (!is.null(data) && !is.data.frame(data)) refuse("`data` must be a data frame")
  if (is_string(model) && is_formula_text(model)) model <- stats::as.formula(model, parent.frame())

  fit <- if (is.character(model)) {
    for_formulas <- c("family", "subset", "weights", "offset", "na.action", "contrasts", "REML", "nAGQ")
    given <- names(Filter(Negate(is.null), as.list(call)))
    given <- setdiff(intersect(c(for_formulas, "ziformula", "dispformula"), given), if (is.null(family)) "family")
    if (length(given)) refuse("`", given[1], "` goes with a formula; a model's text says that itself")
    fit_text(model, data, method, threads)
  } else {
    # glmmTMB's families need no glmmTMB.
    if (is.name(call$family) && !exists(as.character(call$family), parent.frame())) family <- as.character(call$family)
    fit_formulas(new_specification(
      read_responses(model, family, ziformula, dispformula, data), data,
      subset = call$subset, weights = call$weights, offset = call$offset,
      na_action = if (!missing(na.action) && !is.null(na.action)) match.fun(na.action),
      contrasts = contrasts, method = method_statement(method, REML, nAGQ), threads = threads,
      is_like_peer = chosen_style() != "condinf" || !is.null(ziformula) || !is.null(dispformula)
    ))
  }
  fit$call <- call
  if (!fit$converged) warn_not_converged()
  signal_warnings(fit$warnings)
  if (is.character(model)) warn_of_contrasts(fit)
  for (name in fit$design$recoded) {
    warn_of_treatment(name, "\n  help: name it in `contrasts`, or set options(condinf.like = \"lme4\")")
  }
  fit
}

# lme4 also takes a formula as a string.
is_formula_text <- function(text) {
  !file.exists(text) && !grepl("\\.cim$", text, ignore.case = TRUE) &&
    is_call_to(tryCatch(str2lang(text), error = function(error) NULL), "~")
}

method_statement <- function(method, REML, nAGQ) {
  if (!is.null(method) && !is_string(method)) refuse("`method` must be one name")
  if (!is.null(REML) && !isTRUE(REML) && !isFALSE(REML)) refuse("`REML` must be TRUE or FALSE")
  if (!is.null(nAGQ) && !(is.numeric(nAGQ) && length(nAGQ) == 1 && nAGQ %in% 0:200)) {
    refuse("`nAGQ` must be a whole number from 0 to 200")
  }
  if (is.null(REML) && is.null(nAGQ)) return(method)
  implied <- if (isTRUE(nAGQ > 1)) "quadrature" else "laplace"
  if (!is.null(method) && !method %in% if (is.null(nAGQ)) likelihood_methods else implied) {
    refuse("`", if (is.null(nAGQ)) "REML" else "nAGQ", "` does not go with method = \"", method, "\"")
  }
  options <- c(if (isTRUE(REML)) "reml = true", if (isTRUE(nAGQ > 1)) paste("nodes =", nAGQ))
  paste0(method %||% implied, if (length(options)) paste0("(", paste(options, collapse = ", "), ")"))
}

likelihood_methods <- c("laplace", "quadrature", "ep")

fit_formulas <- function(specification) {
  design <- translate(specification)
  source <- list(text = design$text, path = file.path(getwd(), "formula"), name = "the model")
  family <- specification$responses[[1]]$family
  is_simple <- length(specification$responses) == 1 && !length(design$passed) && !family$is_truncated &&
    (family$text %||% "gaussian") %in% family_names
  fit <- withCallingHandlers(
    run_fit(source, design$columns, list(threads = specification$threads), design, is_simple),
    # cimc was left a term that R could not calculate, and cannot either.
    condinf_error = function(error) if (length(design$failures)) stop(design$failures[[1]])
  )
  fit[c("specification", "design")] <- list(specification, design[c("variables", "blocks", "passed", "recoded")])
  fit
}

# Above this many rows the residuals are fetched when they are first wanted.
eager_rows <- 1e5

# A simple fit has one response, and nothing that only cimc can print.
run_fit <- function(source, frame, options, naming = NULL, is_simple = FALSE) {
  wanted <- c("saved", "levels", if (nrow(frame) <= eager_rows) "fitted")
  if (!is_simple) wanted <- c(wanted, "coefficient_covariances", "text")
  request <- c(list(ask = "fit", model = source$text, path = source$path, with = wanted), options)
  reply <- exchange(request, list(data = frame))
  warnings <- checked_reply(reply, naming, source)
  attr(frame, "unused") <- NULL
  fit <- c(read_fit(reply, naming), list(
    model = source$text, path = source$path, options = options, data = frame, renames = naming$renames,
    warnings = warnings, held = list2env(list(name = reply$fit, seconds = reply$seconds), parent = emptyenv())
  ))
  structure(fit, class = "condinf")
}
