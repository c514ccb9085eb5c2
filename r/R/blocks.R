# The fixed terms of a formula, or the left side of a bar, as cimc's text.
part_text <- function(terms, index, component, draft) {
  labels <- unique(labels_of(leaves(terms)))
  values <- lapply(draft$variables[labels], `[[`, "value")
  codings <- Map(coding_of, values, labels, list(draft))
  is_plain <- unlist(Map(is_coded_by_cimc, values, codings))
  if (!all(is_plain)) return(block_text(terms, values, codings, index, component, draft))

  text <- terms_text(terms, function(variable) spell_variable(variable, draft))
  for (label in labels[lengths(codings) > 0]) {
    if (codings[[label]] == "contr.treatment") next
    name <- spell_variable(draft$variables[[label]]$expression, draft)
    draft$statements <- c(draft$statements, paste("factor", name, "contrasts", sub("contr.", "", codings[[label]])))
  }
  text
}

# Scripts for version 0.1.0 rely on treatment contrasts. Where R would choose others, the draft notes that.
coding_of <- function(x, label, draft) {
  given <- draft$specification$contrasts[[label]]
  chosen <- contrasts_of(x, given)
  if (is.null(chosen) || !is.null(given) || draft$specification$is_like_peer) return(chosen)
  if (!identical(chosen, "contr.treatment")) draft$recoded <- union(draft$recoded, label)
  "contr.treatment"
}

cimc_contrasts <- c("contr.treatment", "contr.sum", "contr.helmert", "contr.poly")

# A name, a matrix or a function, as model.matrix() would choose it. NULL for a number.
contrasts_of <- function(x, given = NULL) {
  if (!is_labelled(x) && !is.logical(x)) return(NULL)
  chosen <- given %||% attr(x, "contrasts") %||% getOption("contrasts")[[1 + is.ordered(x)]]
  if (!is.function(chosen)) return(chosen)
  Find(function(name) identical(chosen, getExportedValue("stats", name)), cimc_contrasts, nomatch = chosen)
}

is_coded_by_cimc <- function(x, coding) {
  if (is.null(coding)) return(NCOL(x) == 1 && is.null(colnames(x)) || identical(colnames(x), "1") && NCOL(x) == 1)
  is_string(coding) && coding %in% if (is.logical(x)) cimc_contrasts[1] else cimc_contrasts
}

block_text <- function(terms, values, codings, index, component, draft) {
  left_to_cimc <- names(values)[vapply(values, is.null, NA)]
  if (length(left_to_cimc)) {
    variable <- draft$variables[[left_to_cimc[1]]]
    if (!is.null(variable$failure)) stop(variable$failure)
    refuse(
      "R cannot calculate `", left_to_cimc[1], "`, and cimc cannot code the matrix or the contrasts beside it",
      "\n  help: make `", left_to_cimc[1], "` a column of the data"
    )
  }

  # As in R, a level counts only if it is in a row that the response uses.
  needed <- c(names(variables_of_response(draft$specification$responses[[index]])), "(weights)", "(offset)")
  needed <- draft$variables[intersect(needed, names(draft$variables))]
  is_used <- stats::complete.cases(values_of(needed, draft$row_names))
  levels <- lapply(Filter(is.factor, values), function(x) levels(x)[tabulate(x[is_used], nlevels(x)) > 0])
  for (label in names(levels)) {
    if (is.matrix(codings[[label]]) && nrow(codings[[label]]) != length(levels[[label]])) {
      refuse("the contrasts of `", label, "` must have a row for each of its levels in use")
    }
  }
  block <- list(
    terms = stats::terms(stats::as.formula(call("~", terms), baseenv())), levels = levels,
    contrasts = codings[lengths(codings) > 0], response = index, component = component
  )
  matrix <- block_matrix(block, values)
  has_intercept <- attr(block$terms, "intercept") == 1
  columns <- which(attr(matrix, "assign") > 0)
  names <- lapply(columns, function(k) add_column(draft, colnames(matrix)[k], unname(matrix[, k])))
  block$keys <- setNames(columns, vapply(names, attr, "", "key"))
  block$assign <- attr(matrix, "assign")
  draft$blocks <- c(draft$blocks, list(block))
  paste(c(if (has_intercept) "1" else "0", unlist(names)), collapse = " + ")
}

# `values` holds the block's variables by their labels. A level that it lacks becomes missing.
block_matrix <- function(block, values, contrasts = block$contrasts) {
  values <- values[labels_of(as.list(attr(block$terms, "variables"))[-1])]
  for (label in names(block$levels)) {
    codes <- match(levels(values[[label]]), block$levels[[label]])[as.integer(values[[label]])]
    values[[label]] <- structure(codes, levels = block$levels[[label]], class = "factor")
  }
  frame <- structure(new_frame(values, NROW(values[[1]])), terms = block$terms)
  stats::model.matrix(block$terms, frame, if (length(contrasts)) contrasts)
}

# The columns that cimc needs of new rows. What cannot be calculated is left out, and its error is kept in `failures`
# in case it is missed.
new_columns <- function(fit, newdata) {
  if (is.list(newdata) && !is.data.frame(newdata)) newdata <- as.data.frame(newdata, optional = TRUE)
  if (!is.data.frame(newdata)) refuse("`newdata` must be a data frame")
  design <- fit$design
  raw <- used_columns(newdata, if (is.null(design)) names(fit$data) else design$passed)
  columns <- Map(conform, raw, fit$data[names(raw)], names(raw))

  responses <- fit$specification$responses
  wanted <- lapply(unlist(lapply(responses, `[[`, "formulas")), function(formula) {
    has_trials <- length(formula) == 3 && is_call_to(formula[[2]], "cbind")
    labels_of(c(variables_in(formula), if (has_trials) as.list(formula[[2]])[-1]))
  })
  variables <- design$variables[names(design$variables) %in% c(unlist(wanted), "(weights)", "(offset)")]
  values <- lapply(Filter(function(variable) !is.null(variable$value), variables), function(variable) {
    tryCatch(calculate_again(variable, fit$specification, newdata), condinf_error = identity)
  })
  is_failure <- vapply(values, inherits, NA, "condinf_error")
  failures <- list()
  for (label in names(values)) {
    keys <- variables[[label]]$keys
    if (is_failure[[label]]) failures[keys] <- values[label] else columns[keys] <- values[label]
  }
  for (block in design$blocks) {
    failed <- intersect(labels_of(as.list(attr(block$terms, "variables"))[-1]), names(which(is_failure)))
    keys <- names(block$keys)
    if (length(failed)) failures[keys] <- values[failed[1]] else columns[keys] <- block_columns(block, values)
  }
  structure(new_frame(columns, row_names = .row_names_info(newdata, 0L)), failures = failures)
}

block_columns <- function(block, values) {
  for (label in names(block$levels)) {
    x <- values[[label]]
    unseen <- setdiff(levels(x)[tabulate(x, nlevels(x)) > 0], block$levels[[label]])
    if (length(unseen)) {
      refuse("`", label, "` has the level `", unseen[1], "`, which the fit has not seen", class = "CIM4311")
    }
  }
  matrix <- block_matrix(block, values)
  lapply(block$keys, function(k) unname(matrix[, k]))
}
