print.condinf <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  if (is_printed_by_cimc(x)) return(invisible(x))
  print_heading(x)
  for (i in seq_len(nrow(x$responses))) {
    own <- x$coefficients[x$coefficients$response == x$responses$name[i], ]
    print_response(x$responses[i, ])
    if (nrow(own)) print(setNames(own$estimate, own$term), digits = digits)
    for (own in predictor_tables(x, i)) {
      cat(own$predictor[1], "\n", sep = "")
      print(setNames(own$estimate, own$term), digits = digits)
    }
  }
  print_clusters(x, "estimate", digits)
  print_warnings(x)
  invisible(x)
}

is_printed_by_cimc <- function(x) {
  cat(x$printed)
  length(x$printed) > 0
}

predictor_tables <- function(x, index) {
  own <- x$predictors[x$predictors$response == x$responses$name[index], ]
  if (NROW(own)) split(own, factor(own$predictor, unique(own$predictor)))
}

summary.condinf <- function(object, ...) {
  parts <- c(
    "method", "reason", "converged", "reml", "corrected", "within", "likelihood", "responses", "predictors",
    "parameters", "clusters", "warnings", "call", "printed"
  )
  table <- object$coefficients
  columns <- c("response", "term", "estimate", "se", "lower", "upper", "df", "p")
  table <- cbind(table[columns], row.names = make.unique(table$name))
  shaped <- function(component) coefficient_matrix(coefficient_table(object, component))
  quietly <- function(value) muffling(value, "condinf_not_converged")
  structure(class = "summary.condinf", c(unclass(object)[intersect(parts, names(object))], list(
    table = table, varcor = quietly(VarCorr(object)), sigma = quietly(sigma(object)), ngrps = ngrps.condinf(object),
    coefficients = switch(
      style_of(object), condinf = structure(table, class = c("coefficients.condinf", "data.frame")),
      by_component(object, NULL, shaped)
    )
  )))
}

# As lmerTest's, or as glmer's where the tests refer to the normal.
coefficient_matrix <- function(table) {
  letter <- if (all(is.na(table$df))) "z" else "t"
  freedom <- if (letter == "t") ifelse(is.na(table$df), Inf, table$df)
  values <- cbind(table$estimate, table$se, freedom, table$estimate / table$se, table$p)
  columns <- c("Estimate", "Std. Error", if (letter == "t") "df", paste(letter, "value"), paste0("Pr(>|", letter, "|)"))
  matrix(values, nrow(table), length(columns), dimnames = list(table[["name"]] %||% row.names(table), columns))
}

# The table of version 0.1.0 also answers to lme4's names for its columns, whichever the law of the tests.
`[.coefficients.condinf` <- function(x, i, j, drop = TRUE) {
  peers <- c("Estimate", "Std. Error", "t value", "z value", "Pr(>|t|)", "Pr(>|z|)")
  if (missing(j) || !is.character(j) || !any(j %in% peers)) return(NextMethod())
  values <- cbind(x$estimate, x$se, x$estimate / x$se, x$estimate / x$se, x$p, x$p, x$df)
  dimnames(values) <- list(row.names(x), c(peers, "df"))
  values[i, j, drop = drop]
}

print.summary.condinf <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  if (is_printed_by_cimc(x)) return(invisible(x))
  print_coefficients <- function(own) {
    own$p <- format.pval(own$p, digits = 2, eps = 1e-4)
    print_table(own, own$term, c("estimate", "se", "lower", "upper", if (!all(is.na(own$df))) "df", "p"), digits)
  }
  table <- x[["table"]] %||% x$coefficients
  print_heading(x)
  for (i in seq_len(nrow(x$responses))) {
    print_response(x$responses[i, ])
    print_coefficients(table[table$response == x$responses$name[i], ])
    for (own in predictor_tables(x, i)) {
      cat(own$predictor[1], "\n", sep = "")
      print_coefficients(own)
    }
    both <- x$within[x$within$response == x$responses$name[i], ]
    if (NROW(both)) {
      cat("Within levels, and pooled with the differences between them\n")
      print_table(both, both$term, c("within", "within_se", "pooled", "pooled_se"), digits)
    }
  }
  print_clusters(x, c("estimate", "lower", "upper"), digits)
  free <- x$parameters[x$parameters$estimated, ]
  if (nrow(free)) cat("\nOther parameters\n")
  print_table(free, paste(free$name, "of", free$of, recycle0 = TRUE), c("estimate", "lower", "upper"), digits)
  cat("\nIntervals are 95%.\n")
  print_warnings(x)
  invisible(x)
}

print_heading <- function(x) {
  if (!x$converged) cat("NOT CONVERGED: these numbers are the last step of the search, and not estimates.\n")
  cat("Method: ", x$method, if (x$reml) " (REML)", if (isTRUE(x$corrected)) " (corrected)", "\n", sep = "")
  writeLines(strwrap(x$reason))
  figures <- x$likelihood
  if (!is.na(figures$log_likelihood)) {
    kind <- if (x$reml) "Restricted log" else "Log"
    cat(sprintf("%s likelihood %.2f, AIC %.2f, BIC %.2f\n", kind, figures$log_likelihood, figures$aic, figures$bic))
  }
}

print_response <- function(response) {
  cat(sprintf("\n%s: %s, %s link; ", response$name, response$family, response$link))
  cat(sprintf("%.0f rows used, %.0f dropped", response$observations, response$dropped))
  cat(if (!is.na(response$success)) paste0("; success is `", response$success, "`"), "\n", sep = "")
}

print_clusters <- function(x, columns, digits) {
  for (k in seq_along(x$clusters)) {
    cluster <- x$clusters[[k]]
    name <- names(x$clusters)[k]
    cat(sprintf("\nCluster %s: %.0f levels, %s components\n", name, cluster$levels, cluster$distribution))
    print_table(cluster$estimates, cluster$estimates$name, columns, digits)
  }
}

print_table <- function(table, labels, columns, digits) {
  if (!nrow(table)) return()
  cells <- as.matrix(format(table[columns], digits = digits))
  rownames(cells) <- labels
  print(cells, quote = FALSE, right = TRUE)
}

print_warnings <- function(x) cat(sprintf("\nWarning %s\n", x$warnings$text), sep = "")
