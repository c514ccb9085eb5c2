# Tests of terms, and of one model against another.

anova.condinf <- function(object, ..., type = 3, response = NULL, refit = TRUE, test = NULL, model.names = NULL) {
  if (!...length()) return(term_table(checked(object), type_number(type), response))
  fits <- list(object, ...)
  if (!all(vapply(fits, inherits, NA, "condinf"))) refuse("only fits from condinf() can be compared with one")
  if (!isTRUE(refit)) refuse("models are always compared by their full likelihoods, so `refit` must be TRUE")
  names <- vapply(as.list(substitute(list(object, ...)))[-1], function(x) if (is.language(x)) deparse1(x) else "", "")
  names <- model.names %||% if (all(nzchar(names))) make.unique(names) else paste0("MODEL", seq_along(fits))
  tables <- compare_models(Map(model_to_compare, fits, names), fits)
  own <- tables$fits
  tests <- tables$likelihood_ratios
  tests <- tests[match(own$name, tests$larger), ]
  table <- data.frame(
    npar = own$parameters, AIC = own$aic, BIC = own$bic, logLik = own$log_likelihood,
    deviance = -2 * own$log_likelihood, Chisq = tests$statistic, Df = tests$df, `Pr(>Chisq)` = tests$p,
    row.names = own$name, check.names = FALSE
  )
  models <- vapply(fits[match(own$name, names)], function(fit) {
    if (is.null(fit$specification)) gsub("\\s*\n\\s*", "; ", trimws(fit$model)) else deparse1(stats::formula(fit))
  }, "")
  is_unusual <- which(tests$smaller != c("", own$name)[seq_len(nrow(own))] | tests$on_boundary > 0)
  notes <- paste0(
    tests$larger, " is tested against ", tests$smaller, ifelse(tests$on_boundary > 0, ", allowing for the boundary", "")
  )
  anova_table(table, c(
    paste0("Models, by maximum likelihood (", own$method[1], "):"), paste0(own$name, ": ", models), notes[is_unusual]
  ))
}

anova_table <- function(table, heading) structure(table, heading = heading, class = c("anova", "data.frame"))

type_number <- function(type) {
  number <- (match(as.character(type), c(1:3, "I", "II", "III")) - 1) %% 3 + 1
  if (length(number) != 1 || is.na(number)) refuse("`type` must be 1, 2 or 3")
  number
}

# cimc compares rows by their places, which the rows that a response left out must not shift.
model_to_compare <- function(fit, name) {
  is_plain <- !is.null(fit$specification) && !length(fit$design$passed)
  data <- if (is_plain) fit$data[used_rows(fit), , drop = FALSE] else fit$data
  list(name = name, model = whole_model(fit), path = fit$path, data = data)
}

compare_models <- function(models, fits) {
  methods <- unique(vapply(fits, `[[`, "", "method"))
  request <- list(
    ask = "compare", method = if (length(methods) == 1 && methods %in% likelihood_methods) methods,
    threads = fits[[1]]$options$threads,
    models = unname(lapply(models, function(own) c(own[c("name", "model", "path")], table = own$name)))
  )
  reply <- exchange(request, setNames(lapply(models, `[[`, "data"), field(models, "name")))
  warnings <- checked_reply(reply, NULL)
  if (!reply$converged) warn_not_converged()
  signal_warnings(warnings[!warnings$code %in% unlist(lapply(fits, function(fit) fit$warnings$code)), ])
  reply$tables
}

drop1.condinf <- function(object, scope, test = c("none", "Chisq", "LRT"), k = 2, ...) {
  of_formulas(checked(object, ...), "drop1()")
  one_response(object)
  terms <- stats::terms(object)
  if (missing(scope)) scope <- stats::drop.scope(terms)
  if (!is.character(scope)) scope <- attr(stats::terms(stats::update(stats::formula(terms), scope)), "term.labels")
  if (!all(scope %in% attr(terms, "term.labels"))) refuse("`scope` must hold terms of the model")

  rows <- if (!length(object$design$passed)) used_rows(object)
  without <- function(term) {
    specification <- object$specification
    formula <- specification$responses[[1]]$formulas$cond
    specification$responses[[1]]$formulas$cond[[3]] <- call("-", formula[[3]], str2lang(term))
    design <- translate(specification)
    list(name = term, model = design$text, path = object$path, data = take_rows(design$columns, rows))
  }
  full <- model_to_compare(object, "<none>")
  tables <- if (length(scope)) compare_models(c(list(full), lapply(scope, without)), list(object))$fits
  tables <- tables %||% c(list(name = "<none>"), object$likelihood)
  own <- lapply(tables, `[`, match(c("<none>", scope), tables$name))
  table <- data.frame(
    npar = c(NA, own$parameters[1] - own$parameters[-1]), AIC = k * own$parameters - 2 * own$log_likelihood,
    row.names = own$name
  )
  if (match.arg(test) != "none") {
    table$LRT <- c(NA, pmax(0, 2 * (own$log_likelihood[1] - own$log_likelihood[-1])))
    table$`Pr(Chi)` <- ifelse(table$npar > 0, stats::pchisq(table$LRT, table$npar, lower.tail = FALSE), NA)
  }
  anova_table(table, c("Single term deletions", "\nModel:", deparse1(stats::formula(object))))
}

# As lmerTest's.
term_table <- function(fit, type, response) {
  is_single <- nrow(fit$responses) == 1
  chosen <- if (is.null(response)) seq_len(nrow(fit$responses)) else one_response(fit, response)
  has_blocks <- any(lengths(lapply(chosen, block_of, fit = fit)) > 0)
  tests <- if (type == 3 && !has_blocks) {
    all <- ask(fit, "anova")$tables$terms
    if (is.null(response)) all else all[all$responses == response, ]
  } else {
    stack_frames(lapply(chosen, function(index) test_hypotheses(fit, index, hypotheses(fit, index, type))))
  }
  names <- if (length(chosen) == 1) tests$term else paste0(tests$responses, ": ", tests$term, recycle0 = TRUE)
  table <- data.frame(
    NumDF = tests$df, DenDF = tests$denominator_df, `F value` = tests$f, `Pr(>F)` = tests$p, row.names = names,
    check.names = FALSE
  )
  if (is_single && fit$responses$family == "gaussian" && is.null(fit$predictors)) {
    mean_squares <- tests$f * fit$responses$dispersion
    table <- cbind(`Sum Sq` = mean_squares * tests$df, `Mean Sq` = mean_squares, table)
  }
  anova_table(table, paste("Type", strrep("I", type), "Wald tests of the terms"))
}

# For each term, the rows of L in the hypothesis L beta = 0. Type 0 is that the term's own coefficients are zero.
hypotheses <- function(fit, index, type, component = "cond") {
  design <- design_matrix(fit, index, fit$data[used_rows(fit, index)[1], , drop = FALSE], component)
  assign <- design$assign[design$is_kept]
  own <- coefficient_table(fit, component)$response == fit$responses$name[index]
  covariance <- stats::vcov(fit, component)[own, own, drop = FALSE]
  unit <- diag(length(assign))
  # The term's coefficients, less their regression on those of the terms that are left out of the model.
  ignoring <- function(term, others) {
    rows <- unit[assign == term, , drop = FALSE]
    out <- assign %in% others
    if (!any(out) || !nrow(rows)) return(rows)
    rows - t(solve(covariance[out, out], covariance[out, assign == term, drop = FALSE])) %*% unit[out, , drop = FALSE]
  }
  variables <- lapply(design$labels, function(label) labels_of(leaves(str2lang(label))))
  terms <- setNames(seq_along(design$labels), design$labels)
  if (type == 0 && any(assign == 0)) terms <- c("(Intercept)" = 0, terms)
  averaged <- if (type == 3) averaged_effects(fit, index, design)
  lapply(terms, function(term) {
    if (type == 3) return(averaged$rows[averaged$assign == term, , drop = FALSE])
    contains <- function(other) other != term && all(variables[[term]] %in% variables[[other]])
    ignoring(term, switch(type + 1, NULL, terms[terms > term], Filter(contains, terms)))
  })
}

# A type III test is that of the term's coefficients under sum contrasts. These are those, from the fit's own.
averaged_effects <- function(fit, index, design) {
  block <- block_of(fit, index)
  if (is.null(block) || !all(design$is_kept)) {
    refuse("type III tests of this model cannot be made in R\n  help: use type = 2, or drop1()")
  }
  values <- lapply(fit$design$variables, function(variable) take_rows(variable$value, used_rows(fit, index)))
  summed <- block_matrix(block, values, lapply(block$contrasts, function(coding) "contr.sum"))
  if (ncol(summed) != length(design$assign)) refuse("type III tests need a full set of contrasts for each factor")
  list(rows = qr.solve(summed, block_matrix(block, values)), assign = attr(summed, "assign"))
}

test_contrasts <- function(fit, index, rows) {
  columns <- new_frame(setNames(lapply(seq_len(ncol(rows)), function(k) as.double(rows[, k])), seq_len(ncol(rows))))
  ask(fit, "contrasts", list(response = fit$coded_responses[index]), columns)$tables
}

test_hypotheses <- function(fit, index, hypotheses) {
  tests <- lapply(hypotheses, function(rows) test_contrasts(fit, index, rows)$joint)
  figures <- lapply(setNames(nm = c("f", "df", "denominator_df", "p")), field, objects = tests, type = 0)
  labels <- list(responses = rep(fit$responses$name[index], length(tests)), term = as.character(names(tests)))
  new_frame(c(labels, figures))
}
