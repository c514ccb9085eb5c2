# The model and its data, as R's generics give them.

of_formulas <- function(fit, what) {
  if (is.null(fit$specification)) {
    refuse(what, " needs a fit of formulas, made by this version of the package\n  help: ?answer takes any fit")
  }
  fit
}

formula.condinf <- function(x, fixed.only = FALSE, random.only = FALSE, component = "cond", response = NULL, ...) {
  responses <- of_formulas(x, "formula()")$specification$responses
  if (!is.null(response)) responses <- responses[one_response(x, response)]
  formulas <- lapply(responses, function(own) {
    formula <- own$formulas[[match.arg(component, c("cond", "zi", "disp"))]] %||% if (component == "zi") ~0 else ~1
    if (fixed.only) return(fixed_formula(formula))
    if (random.only) with_right_side(formula, split_terms(right_side(formula))$bars) else formula
  })
  if (length(formulas) == 1) formulas[[1]] else formulas
}

terms.condinf <- function(x, fixed.only = TRUE, component = "cond", response = NULL, ...) {
  name <- x$responses$name[one_response(x, response)]
  formula <- stats::formula(x, component = component, response = name)
  if (fixed.only) return(stats::terms(fixed_formula(formula)))
  stats::terms(with_right_side(formula, c(right_side(fixed_formula(formula)), random_variables(formula))))
}

random_variables <- function(formula) variables_in(with_right_side(formula, split_terms(right_side(formula))$bars))

# For each row of the data.
response_values <- function(fit, index = 1) {
  left <- fit$specification$responses[[index]]$formulas$cond[[2]]
  if (!is_call_to(left, "cbind") || length(left) != 3) return(fit$design$variables[[label_of(left)]]$value)
  parts <- as.list(left)[-1]
  values <- do.call(cbind, lapply(fit$design$variables[labels_of(parts)], `[[`, "value"))
  `colnames<-`(values, vapply(parts, function(part) if (is.name(part)) as.character(part) else "", ""))
}

model.frame.condinf <- function(formula, fixed.only = FALSE, ...) {
  fit <- formula
  rows <- used_rows(fit)
  if (is.null(fit$specification)) return(fit$data[rows, , drop = FALSE])
  responses <- fit$specification$responses
  formulas <- unlist(lapply(responses, function(own) unname(own$formulas)))
  value_of <- function(label) fit$design$variables[[label]]$value
  columns <- lapply(seq_along(responses), response_values, fit = fit)
  names(columns) <- vapply(responses, function(own) label_of(own$formulas$cond[[2]]), "")
  for (own in formulas) {
    parts <- split_terms(right_side(own))
    labels <- labels_of(leaves(parts$fixed))
    columns[labels] <- lapply(labels, value_of)
    columns[sprintf("offset(%s)", labels_of(parts$offsets))] <- lapply(labels_of(parts$offsets), value_of)
    labels <- if (!fixed.only) labels_of(random_variables(own))
    columns[labels] <- lapply(labels, value_of)
  }
  columns[c("(weights)", "(offset)")] <- lapply(c("(weights)", "(offset)"), value_of)
  columns <- c(columns[lengths(columns) > 0], fit$data[setdiff(fit$design$passed, names(columns))])
  frame <- new_frame(columns, row_names = .row_names_info(fit$data, 0L))[rows, , drop = FALSE]
  has_empty_levels <- vapply(frame, function(x) is.factor(x) && any(tabulate(x, nlevels(x)) == 0), NA)
  frame[has_empty_levels] <- lapply(frame[has_empty_levels], droplevels)

  dropped <- setdiff(seq_len(nrow(fit$data)), rows)
  structure(
    frame, terms = if (length(responses) == 1) stats::terms(fit, fixed.only = fixed.only),
    na.action = if (length(dropped)) {
      structure(dropped, names = row.names(fit$data)[dropped], class = if (keeps_all_rows(fit)) "exclude" else "omit")
    }
  )
}

# The columns of the data that the formulas name, on the rows that a response used.
used_inputs <- function(fit, responses = seq_len(nrow(fit$responses))) {
  specification <- fit$specification
  inputs <- if (is.null(specification)) fit$data else take_rows(specification$inputs, specification$rows)
  inputs[used_rows(fit, responses), , drop = FALSE]
}

# X of some columns in cimc's form, with the aliased ones: `assign` numbers each one's term among the `labels`.
design_matrix <- function(fit, index, columns, component = "cond") {
  options <- list(response = fit$coded_responses[index])
  if (component != "cond") {
    own <- predictors_of(fit, index)
    options$predictor <- own[component_of(own) == component]
    if (!length(options$predictor)) refuse("the model has no formula for the component \"", component, "\"")
  }
  tables <- ask(fit, "matrix", options, columns)$tables
  matrix <- do.call(cbind, c(list(matrix(0, nrow(columns), 0)), unname(tables$matrix)))
  dimnames(matrix) <- list(row.names(columns), tables$columns$name)
  labels <- setdiff(tables$columns$term, "(Intercept)")
  assign <- match(tables$columns$term, labels, nomatch = 0)
  block <- block_of(fit, index, component)
  if (!is.null(block)) {
    labels <- attr(block$terms, "term.labels")
    assign <- c(integer(ncol(matrix) - length(block$keys)), block$assign[block$keys])
  }
  list(matrix = matrix, assign = assign, labels = labels, is_kept = tables$columns$aliased == 0)
}

block_of <- function(fit, index, component = "cond") {
  Find(function(block) block$response == index && block$component == component, fit$design$blocks)
}

model.matrix.condinf <- function(object, type = "fixed", component = "cond", response = NULL, ...) {
  match.arg(type)
  index <- one_response(object, response)
  design <- design_matrix(object, index, object$data[used_rows(object, index), , drop = FALSE], component)
  structure(design$matrix[, design$is_kept, drop = FALSE], assign = design$assign[design$is_kept])
}

update.condinf <- function(object, formula., ..., evaluate = TRUE) {
  call <- object$call
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  if (!missing(formula.)) {
    old <- stats::formula(object)
    changes$model <- if (is.list(old)) {
      Map(stats::update, old, if (is.list(formula.)) formula. else list(formula.))
    } else {
      stats::update(old, formula.)
    }
  }
  if (any(c("model", "formula") %in% names(changes))) call[intersect(c("model", "formula"), names(call))] <- NULL
  if (length(changes) && (is.null(names(changes)) || !all(nzchar(names(changes))))) refuse("every change needs a name")
  for (name in names(changes)) {
    if (!is.null(changes[[name]]) || name %in% names(call)) call[[name]] <- changes[[name]]
  }
  call <- match.call(condinf, call)
  if (!evaluate) return(call)
  # As in lme4: the data may be known only where the formula was written, as when another package updates a fit.
  workspace <- parent.frame()
  symbols <- c(all.vars(call$data), all.vars(call$family))
  is_known <- function(symbol) {
    exists(symbol, workspace) && !(symbol %in% all.vars(call$data) && is.function(get(symbol, workspace)))
  }
  if (!is.null(object$specification) && !all(vapply(symbols, is_known, NA))) {
    workspace <- parent.env(object$specification$constants)
  }
  call[[1]] <- quote(condinf::condinf)
  fit <- eval(call, workspace)
  fit$call[[1]] <- object$call[[1]]
  fit
}

# A fit with a changed specification, and the warnings of a new fit.
fit_changed <- function(fit, ...) {
  specification <- fit$specification
  specification[...names()] <- list(...)
  again <- fit_formulas(specification)
  again$call <- fit$call
  if (!again$converged) warn_not_converged()
  signal_warnings(again$warnings[!again$warnings$message %in% fit$warnings$message, ])
  again
}

# By the fit's own likelihood, restricted or not.
by_likelihood <- function(fit, is_restricted, options = NULL) {
  of_formulas(fit, "another likelihood")
  if (!fit$method %in% likelihood_methods) {
    refuse("the method `", fit$method, "` has no likelihood", class = "condinf_no_likelihood")
  }
  options <- c(options, paste("reml =", tolower(is_restricted)), paste("nodes =", fit$nodes, recycle0 = TRUE))
  fit_changed(fit, method = paste0(fit$method, "(", paste(options, collapse = ", "), ")"))
}
