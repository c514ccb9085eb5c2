recover_data.condinf <- function(object, data = NULL, component = "cond", response = NULL, params = "pi", ...) {
  # emmeans shows a text as its error.
  index <- tryCatch(one_response(of_formulas(object, "emmeans"), response), condinf_error = conditionMessage)
  if (is.character(index)) return(index)
  formula <- stats::formula(object, fixed.only = TRUE, component = component, response = object$responses$name[index])
  variables <- object$design$variables
  offsets <- labels_of(split_terms(right_side(formula))$offsets)
  has_argument <- component == "cond" && !is.null(variables[["(offset)"]])

  # With lme4, emmeans holds the offset at its mean. With glmmTMB, it holds the variables within it at theirs.
  frame <- new_frame(list(), 0)
  if (style_of(object) == "glmmTMB" || !is.null(data)) {
    if (has_argument) {
      formula <- with_right_side(formula, c(right_side(formula), call("offset", variables[["(offset)"]]$expression)))
    }
  } else {
    total <- Reduce(`+`, lapply(variables[c(offsets, if (has_argument) "(offset)")], `[[`, "value"))
    if (length(total)) frame <- new_frame(list("(offset)" = total[used_rows(object, index)]))
  }
  terms <- stats::delete.response(stats::terms(formula))
  environment(terms) <- object$specification$constants
  rows <- data %||% used_inputs(object, index)
  params <- union(params, setdiff(all.vars(terms), names(rows)))
  call <- call("condinf", formula)
  recovered <- emmeans::recover_data(call, terms, NULL, data = rows, params = params, frame = frame, ...)
  if (is.null(data)) recovered[["(weights)"]] <- variables[["(weights)"]]$value[used_rows(object, index)]
  recovered
}

emm_basis.condinf <- function(object, trms, xlev, grid, component = "cond", response = NULL, vcov. = NULL,
                              lmer.df = NULL, mode = lmer.df, ...) {
  index <- one_response(checked(object), response)
  name <- object$responses$name[index]
  # Each formula must find its variables, though only one of them is used.
  inputs <- used_inputs(object, index)
  for (other in setdiff(names(inputs), names(grid))) grid[[other]] <- take_rows(inputs[[other]], rep(1, nrow(grid)))
  design <- design_matrix(object, index, new_columns(object, grid), component)

  table <- coefficient_table(object, component)
  own <- table$response == name
  estimates <- replace(rep(NA_real_, ncol(design$matrix)), design$is_kept, table$estimate[own])
  unknowable <- if (all(design$is_kept)) estimability::all.estble else {
    estimability::nonest.basis(design_matrix(object, index, object$data[used_rows(object, index), ], component)$matrix)
  }
  if (is.function(vcov.)) vcov. <- vcov.(object)
  covariance <- vcov. %||% stats::vcov(object, component)[own, own, drop = FALSE]

  mode <- match.arg(tolower(mode %||% "satterthwaite"), c("satterthwaite", "asymptotic", "kenward-roger"))
  if (mode == "kenward-roger") refuse("the degrees of freedom are the fit's: use method = \"auto(se = kenward_roger)\"")
  has_freedom <- component == "cond" && is.null(vcov.) && mode != "asymptotic" && !all(is.na(table$df[own]))
  link <- switch(component, cond = list(family = object$responses$family[index], link = object$responses$link[index]),
                 zi = list(family = "binomial", link = "logit"), list(family = "", link = "log"))
  list(
    X = design$matrix, bhat = estimates, nbasis = unknowable, V = as.matrix(covariance),
    dffun = function(k, dfargs) if (is.null(dfargs$freedom)) Inf else dfargs$freedom(k),
    dfargs = list(freedom = if (has_freedom) freedom_of(object, index)),
    misc = emmeans::.std.link.labels(link, list(sigma = sqrt(object$responses$dispersion[index])))
  )
}

# emmeans gives one combination, or for a joint test a row for each.
freedom_of <- function(fit, index) {
  force(fit)
  force(index)
  function(k) test_contrasts(fit, index, rbind(k))$joint$denominator_df
}
