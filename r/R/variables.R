# The variables of formulas, calculated in R.

# All that a fit of formulas depends on, so that it can be changed and made again without the caller's workspace.
# `subset`, `weights` and `offset` are expressions.
new_specification <- function(responses, data, subset, weights, offset, ...) {
  formulas <- unlist(lapply(responses, `[[`, "formulas"))
  workspace <- environment(formulas[[1]]) %||% globalenv()
  symbols <- unique(c(unlist(lapply(formulas, all.vars)), all.vars(weights), all.vars(offset)))
  inputs <- if (is.null(data)) list() else c(used_columns(data, symbols))
  others <- mget(setdiff(symbols, names(inputs)), workspace, inherits = TRUE, ifnotfound = list(NULL))
  others <- others[!vapply(others, function(x) is.null(x) || is.function(x), NA)]

  count <- if (is.null(data)) NROW(eval(leaves_of_response(formulas[[1]][[2]])[[1]], workspace)) else nrow(data)
  is_input <- vapply(others, function(x) is.atomic(x) && NROW(x) == count, NA)
  row_names <- if (is.null(data)) .set_row_names(count) else .row_names_info(data, 0L)
  inputs <- new_frame(c(inputs, others[is_input]), row_names = row_names)
  unknown <- setdiff(symbols, c(names(inputs), names(others)))
  list(
    responses = responses, inputs = inputs, constants = list2env(others[!is_input], parent = workspace),
    rows = subset_rows(eval(subset, data, workspace), inputs), weights = weights, offset = offset,
    # cimc forgives a slip of case or spacing in a name, and else suggests a column.
    unknown = unknown, spare = if (length(unknown) && !is.null(data)) spare_columns(data, unknown), ...
  )
}

spare_columns <- function(data, unknown) {
  fold <- function(name) toupper(gsub("[ _.]", "", name))
  structure(c(used_columns(data, names(data)[fold(names(data)) %in% fold(unknown)])), all = names(data))
}

subset_rows <- function(subset, frame) {
  if (is.null(subset)) return(NULL)
  if (is.logical(subset) && length(subset) > nrow(frame)) refuse("`subset` is longer than the data")
  rows <- if (is.character(subset)) match(subset, row.names(frame)) else seq_len(nrow(frame))[subset]
  rows[!is.na(rows)]
}

leaves_of_response <- function(left) {
  if (is_call_to(left, c("cbind", "Surv")) && length(left) == 3) as.list(left)[-1] else list(left)
}

# Calls that mean something only to cimc.
is_for_cimc <- function(expression) {
  if (!is.call(expression)) return(FALSE)
  is_call_to(expression, c("s", "lag", "Surv")) ||
    (is_call_to(expression, c("mean", "sd", "min", "max", "median")) && "by" %in% names(expression)) ||
    any(vapply(as.list(expression)[-1], function(part) !missing(part) && is_for_cimc(part), NA))
}

# Its `expression`, and its `value` on the chosen rows. Without a value it is left to cimc, perhaps after a `failure`.
calculate <- function(expression, specification) {
  inputs <- specification$inputs
  variable <- list(expression = expression)
  if (is_for_cimc(expression) || (is.name(expression) && as.character(expression) %in% specification$unknown)) {
    return(variable)
  }
  value <- tryCatch(eval(expression, inputs, specification$constants), error = identity)
  label <- function() paste0("`", label_of(expression), "`")
  failure <- if (inherits(value, "error")) {
    paste0(label(), " cannot be calculated: ", conditionMessage(value))
  } else if (NROW(value) != nrow(inputs)) {
    paste0(label(), " has ", NROW(value), " values, but the data has ", nrow(inputs), " rows")
  } else if (is.call(expression) && anyNA(value) && all(is.na(value))) {
    paste0(label(), " is missing in every row")
  }
  if (is.null(failure)) return(c(variable, list(value = take_rows(as_variable(value), specification$rows))))
  is_misspelt <- inherits(value, "error") && any(all.vars(expression) %in% specification$unknown)
  c(variable, if (!is_misspelt) list(failure = condition(failure, NULL, "error")))
}

as_variable <- function(value) {
  if (inherits(value, "AsIs")) class(value) <- setdiff(class(value), "AsIs")
  if (is.character(value) && is.null(dim(value))) factor(value) else value
}

# A variable on new rows, with the meaning that it had in the fit. It is calculated on the old and the new rows
# together, and counts only if the old ones keep their values.
calculate_again <- function(variable, specification, new) {
  expression <- variable$expression
  names <- intersect(all.vars(expression), names(specification$inputs))
  old <- specification$inputs[names]
  label <- label_of(expression)
  if (!length(names)) refuse("`", label, "` uses no column of the data, so it has no value for new rows")
  absent <- setdiff(names, names(new))
  if (length(absent)) refuse("there is no column `", absent[1], "` in `newdata`", class = "CIM3001")
  new <- Map(conform, new[names], old, names)
  if (is.name(expression)) return(as_variable(new[[1]]))

  both <- Map(append_rows, old, new)
  rule <- freeze(expression, old, specification$constants)
  value <- tryCatch(as_variable(eval(rule, both, specification$constants)), error = function(error) NULL)
  fitted_rows <- specification$rows %||% seq_len(nrow(old))
  if (NROW(value) == NROW(both[[1]]) && same_values(take_rows(value, fitted_rows), variable$value)) {
    return(take_rows(value, -seq_len(nrow(old))))
  }

  # It depends on other rows in some hidden way, but may still be known for the very inputs of the fit.
  keys <- do.call(paste, c(unname(as.data.frame(both)), sep = "\r"))
  places <- match(keys[-seq_len(nrow(old))], keys[fitted_rows])
  if (identical(keys[-seq_len(nrow(old))], keys[fitted_rows])) return(variable$value)
  is_known <- same_values(take_rows(variable$value, match(keys[fitted_rows], keys[fitted_rows])), variable$value)
  if (is_known && !anyNA(places)) return(take_rows(variable$value, places))
  refuse(
    "`", label, "` cannot be calculated for new rows as it was for the fit: its values depend on the other rows",
    "\n  help: write its constants into the formula, as in I(x - mean(x)), or make it a column of the data"
  )
}

# Writes in the constants that a call took from the data: summaries such as mean(x), and those of poly() or ns().
freeze <- function(expression, inputs, constants) {
  if (!is.call(expression) || is_call_to(expression, c("function", "~", "quote"))) return(expression)
  if (!any(all.vars(expression) %in% names(inputs))) return(expression)
  value <- tryCatch(suppressWarnings(eval(expression, inputs, constants)), error = function(error) NULL)
  if (is.null(value)) return(expression)
  if (is.atomic(value) && NROW(value) != nrow(inputs)) return(value)
  for (i in seq_along(expression)[-1]) {
    if (is.call(expression[[i]])) expression[[i]] <- freeze(expression[[i]], inputs, constants)
  }
  if (is_call_to(expression, "cut") && is.numeric(eval(expression[[2]], inputs, constants))) {
    expression <- with_breaks(match.call(base::cut.default, expression), inputs, constants)
  }
  stats::makepredictcall(value, expression)
}

# A number of intervals becomes the breaks that cut() documents: even ones, with the ends moved out by 0.1%.
with_breaks <- function(call, inputs, constants) {
  count <- eval(call$breaks, inputs, constants)
  if (length(count) != 1) return(call)
  ends <- range(eval(call$x, inputs, constants), na.rm = TRUE)
  call$breaks <- seq.int(ends[1], ends[2], length.out = count + 1) + c(-1, numeric(count - 1), 1) * diff(ends) / 1000
  call
}

# A new column as the kind that the fit had.
conform <- function(new, old, name) {
  if (is.factor(old)) {
    labels <- as_factor(new)
    levels <- union(levels(old), levels(labels))
    return(structure(match(levels(labels), levels)[as.integer(labels)], levels = levels, class = class(old)))
  }
  if (is.character(old)) return(as.character(new))
  if (!is_labelled(new)) return(new)
  if (!all(is.na(new))) refuse("column `", name, "` holds labels, but did not when the model was fitted")
  rep(NA, length(new))
}

append_rows <- function(old, new) {
  if (is.matrix(old)) return(rbind(old, as.matrix(new)))
  if (!is.factor(old)) return(c(old, new))
  structure(c(as.integer(old), as.integer(new)), levels = levels(new), class = class(old))
}

same_values <- function(a, b) {
  if (is.factor(a) || is.factor(b)) return(identical(as.character(a), as.character(b)))
  a <- as.numeric(unclass(a))
  b <- as.numeric(unclass(b))
  if (length(a) != length(b) || !identical(is.na(a), is.na(b))) return(FALSE)
  all(a == b | abs(a - b) <= 1e-10 * max(0, abs(b[is.finite(b)])), na.rm = TRUE)
}
