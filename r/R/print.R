print.condinf <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print_heading(x)
  for (i in seq_len(nrow(x$responses))) {
    own <- x$coefficients[x$coefficients$response == x$responses$name[i], ]
    print_response(x$responses[i, ])
    if (nrow(own)) print(setNames(own$estimate, own$term), digits = digits)
  }
  print_clusters(x, "estimate", digits)
  print_warnings(x)
  invisible(x)
}

summary.condinf <- function(object, ...) {
  object$coefficients <- cbind(object$coefficients[c("response", "term", "estimate", "se", "lower", "upper", "df", "p")], row.names = make.unique(object$coefficients$name))
  parts <- c("method", "reason", "converged", "reml", "corrected", "within", "likelihood", "responses", "coefficients", "parameters", "clusters", "warnings")
  structure(unclass(object)[parts], class = "summary.condinf")
}

print.summary.condinf <- function(x, digits = max(3L, getOption("digits") - 3L), ...) {
  print_heading(x)
  for (i in seq_len(nrow(x$responses))) {
    own <- x$coefficients[x$coefficients$response == x$responses$name[i], ]
    own$p <- format.pval(own$p, digits = 2, eps = 1e-4)
    print_response(x$responses[i, ])
    print_table(own, own$term, c("estimate", "se", "lower", "upper", if (!all(is.na(own$df))) "df", "p"), digits)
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
    cat(sprintf("%s likelihood %.2f, AIC %.2f, BIC %.2f\n", if (x$reml) "Restricted log" else "Log", figures$log_likelihood, figures$aic, figures$bic))
  }
}

print_response <- function(response) {
  cat(sprintf("\n%s: %s, %s link; %.0f rows used, %.0f dropped", response$name, response$family, response$link, response$observations, response$dropped))
  cat(if (!is.na(response$success)) paste0("; success is `", response$success, "`"), "\n", sep = "")
}

print_clusters <- function(x, columns, digits) {
  for (name in names(x$clusters)) {
    cluster <- x$clusters[[name]]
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
