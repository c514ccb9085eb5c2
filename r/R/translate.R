# From a specification to a model's text and its columns.
#
# cimc codes numbers, logicals and factors with R's usual contrasts itself. A part of a formula with anything else, such
# as a spline's matrix or contrasts of one's own, is a `block`: R codes it, and sends its model matrix.

translate <- function(specification) {
  variables <- lapply(named_variables(specification), calculate, specification)
  for (label in names(specification$given)) variables[[label]]$value <- specification$given[[label]]
  row_names <- .row_names_info(specification$inputs, 0L)
  if (!is.null(specification$rows)) row_names <- make.unique(row.names(specification$inputs)[specification$rows])
  unknown <- setdiff(names(specification$contrasts), names(variables))
  if (length(unknown)) caution("`contrasts` names `", unknown[1], "`, which is not in the formula")

  # What is gathered while the text is written.
  draft <- list2env(list(
    specification = specification, variables = variables, row_names = row_names,
    columns = list(), renames = character(), blocks = list(), statements = character(), passed = character()
  ))
  apply_na_action(draft)
  responses <- vapply(seq_along(specification$responses), response_text, "", draft)
  method <- if (!is.null(specification$method)) paste("method", specification$method)
  columns <- new_frame(draft$columns, row_names = row_names)
  attr(columns, "unused") <- setdiff(attr(specification$spare, "all"), c(names(columns), NA))
  list(
    text = paste(c(responses, unique(draft$statements), method), collapse = "\n"), columns = columns,
    renames = draft$renames, variables = draft$variables, blocks = draft$blocks, passed = draft$passed,
    recoded = draft$recoded,
    failures = Filter(Negate(is.null), lapply(variables, `[[`, "failure"))
  )
}

variables_of_response <- function(response) {
  left <- response$formulas$cond[[2]]
  outcomes <- if (is_call_to(left, "Surv")) list(left) else leaves_of_response(left)
  all <- c(outcomes, unlist(lapply(unname(response$formulas), variables_in), recursive = FALSE))
  setNames(all, labels_of(all))
}

named_variables <- function(specification) {
  all <- unlist(lapply(specification$responses, variables_of_response), recursive = FALSE)
  given <- list("(weights)" = specification$weights, "(offset)" = specification$offset)
  # `weights = w` may be NULL, as in a function that hands its arguments on.
  is_given <- function(expression) {
    !is.null(expression) &&
      !is.null(tryCatch(eval(expression, specification$inputs, specification$constants), error = function(error) {
        if (!is.name(expression) || !exists(as.character(expression), specification$constants)) error
      }))
  }
  c(all[!duplicated(names(all))], Filter(is_given, given))
}

values_of <- function(variables, row_names) {
  values <- lapply(variables, `[[`, "value")
  new_frame(values[!vapply(values, is.null, NA)], row_names = row_names)
}

# cimc itself leaves out a row for each response that lacks a value in it.
apply_na_action <- function(draft) {
  action <- draft$specification$na_action
  if (is.null(action) || identical(action, stats::na.omit) || identical(action, stats::na.exclude)) return()
  frame <- values_of(draft$variables, draft$row_names)
  if (!identical(action(frame), frame)) refuse("`na.action` must be na.omit, na.exclude or na.fail")
}

# Adds a column, and gives its name in the model. `shown` is what the results call it.
add_column <- function(draft, label, values, shown = label) {
  key <- as_utf8(label)
  if (key != make.names(key)) key <- trimws(chartr("`\r\n", "'  ", key))
  while (!is.null(draft$columns[[key]]) && !identical(draft$columns[[key]], values)) key <- paste0(key, "'")
  draft$columns[[key]] <- values
  name <- if (key == make.names(key) && !key %in% c("pi", "true", "false")) key else paste0("`", key, "`")
  if (name != shown) draft$renames[name] <- shown
  structure(name, key = key)
}

spell_variable <- function(expression, draft, label = label_of(expression)) {
  variable <- draft$variables[[label]]
  if (is.null(variable$value)) return(pass_on(expression, draft))
  shown <- if (is.name(expression) && label != make.names(label)) deparse(expression, backtick = TRUE) else label
  name <- add_column(draft, label, variable$value, shown)
  draft$variables[[label]]$keys <- union(variable$keys, attr(name, "key"))
  c(name)
}

# Leaves an expression to cimc, with the columns that it names.
pass_on <- function(expression, draft) {
  specification <- draft$specification
  columns <- c(specification$inputs[intersect(all.vars(expression), names(specification$inputs))], specification$spare)
  for (name in setdiff(names(columns), names(draft$columns))) {
    draft$columns[[name]] <- take_rows(columns[[name]], specification$rows)
  }
  draft$passed <- union(draft$passed, names(columns))
  constants <- Filter(is.atomic, as.list(specification$constants))
  constants <- constants[setdiff(names(constants), "pi")]
  deparse1(do.call(substitute, list(expression, constants)), backtick = TRUE)
}

response_text <- function(index, draft) {
  response <- draft$specification$responses[[index]]
  family <- response$family
  named <- function(label) {
    if (!is.null(draft$variables[[label]])) spell_variable(draft$variables[[label]]$expression, draft, label)
  }
  left <- left_text(response$formulas$cond[[2]], draft)
  sides <- lapply(setNames(nm = names(response$formulas)), right_text, index, draft)
  further <- setdiff(names(sides), "cond")
  clauses <- c(
    paste("family", family$text, recycle0 = TRUE), paste0("link `", family$link, "`", recycle0 = TRUE),
    paste("weights", named("(weights)"), recycle0 = TRUE),
    if (family$is_truncated && is.null(sides$zi)) "truncated [1, inf)",
    paste(vapply(further, predictor_name, "", family), "~", sides[further], recycle0 = TRUE)
  )
  paste0(
    "response ", left, " ~ ", sides$cond, paste0(" + offset(", named("(offset)"), ")", recycle0 = TRUE),
    if (length(clauses)) paste0(" { ", paste(clauses, collapse = "; "), " }")
  )
}

left_text <- function(left, draft) {
  value <- draft$variables[[label_of(left)]]$value
  if (inherits(value, "Surv")) refuse("write the survival time in the formula, as Surv(time, event)")
  pair <- if (is_call_to(left, "cbind") && length(left) == 3) {
    vapply(as.list(left)[-1], spell_variable, "", draft)
  } else if (is.matrix(value) && ncol(value) == 2) {
    vapply(1:2, function(k) c(add_column(draft, paste0(label_of(left), "[, ", k, "]"), value[, k])), "")
  }
  if (is.null(pair)) return(spell_variable(left, draft))
  text <- paste0("cbind(", pair[1], ", ", pair[2], ")")
  draft$renames[text] <- label_of(left)
  text
}

right_text <- function(component, index, draft) {
  parts <- split_terms(right_side(draft$specification$responses[[index]]$formulas[[component]]))
  bar_text <- function(bar) {
    head <- if (!is_call_to(bar, "(")) as.character(bar[[1]])
    options <- vapply(as.list(bar)[-(1:2)], deparse1, "")
    paste0(
      head, "(", part_text(bar[[2]][[2]], index, "random", draft), " ", as.character(bar[[2]][[1]]), " ",
      cluster_text(bar[[2]][[3]], component, index, draft),
      paste0(", ", names(options), if (!is.null(names(options))) " = ", options, collapse = "", recycle0 = TRUE), ")"
    )
  }
  offsets <- vapply(parts$offsets, function(offset) paste0("offset(", spell_variable(offset, draft), ")"), "")
  fixed <- part_text(parts$fixed %||% 1, index, component, draft)
  paste(c(fixed, offsets, vapply(parts$bars, bar_text, "")), collapse = " + ")
}

# In cimc all terms on a cluster may correlate, but glmmTMB keeps those of different components apart. Where a diagonal
# covariance cannot say that, the later component gets a copy of the cluster.
cluster_text <- function(group, component, index, draft) {
  text <- terms_text(group, function(key) spell_variable(key, draft))
  responses <- draft$specification$responses
  formulas <- responses[[index]]$formulas
  if (component == "cond") return(text)
  bars <- lapply(formulas, function(formula) split_terms(right_side(formula))$bars)
  keys <- function(bar) labels_of(leaves(bar[[2]][[3]]))
  own <- labels_of(leaves(group))
  sharing <- lapply(bars, Filter, f = function(bar) any(keys(bar) %in% own))
  if (!length(unlist(sharing[names(sharing) != component]))) return(text)

  is_simple <- function(bar) is_call_to(bar, "(") && identical(bar[[2]][[2]], 1) && identical(bar[[2]][[3]], group)
  if (length(responses) == 1 && !"/" %in% all.names(group) && all(vapply(unlist(sharing), is_simple, NA))) {
    draft$statements <- c(draft$statements, paste("random", text, "~ normal(covariance = diagonal)"))
    return(text)
  }
  terms_text(group, function(key) {
    label <- label_of(key)
    name <- add_column(draft, paste0(label, " (", component, ")"), draft$variables[[label]]$value, label)
    draft$variables[[label]]$keys <- union(draft$variables[[label]]$keys, attr(name, "key"))
    c(name)
  })
}
