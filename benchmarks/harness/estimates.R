# Both sides' results in one form: named coefficients with their standard errors, standard deviations, and what else they share.

estimates <- function(coefficient, se, sd, correlation = NULL, log_likelihood = NULL) {
  list(coefficient = coefficient, se = setNames(se, names(coefficient)), sd = sd, correlation = correlation, log_likelihood = log_likelihood)
}

join_estimates <- function(parts) do.call(Map, c(function(...) c(...), unname(parts)))

prefixed <- function(prefix, values) setNames(values, paste(prefix, names(values)))

# A standard deviation is named by its cluster and its response. That of "residual" is the root of the dispersion.
estimates_of_cimc <- function(fit) {
  field <- function(items, name) sapply(items, `[[`, name)
  named <- function(terms, name, ...) if (length(terms)) setNames(field(terms, name), paste(..., field(terms, "term")))
  fixed <- function(name) unlist(lapply(fit$responses, function(r) {
    c(named(c(r$fixed, r$thresholds), name, r$name), lapply(r$predictors, function(p) named(p$fixed, name, r$name, p$name)))
  }))
  random <- lapply(fit$random, function(r) setNames(field(r$standard_deviations, "estimate"), paste(r$cluster, field(r$terms, "response"))))
  residual <- unlist(lapply(fit$responses, function(r) if (!is.null(r$dispersion)) setNames(sqrt(r$dispersion), paste("residual", r$name))))
  correlations <- unlist(lapply(fit$random, function(r) lapply(r$correlations, function(pair) {
    setNames(pair$estimate, paste(sort(field(r$terms, "response")[1 + c(pair$first, pair$second)]), collapse = " "))
  })))
  estimates(fixed("estimate"), fixed("se"), c(unlist(random), residual), correlations, c(total = fit$log_likelihood))
}

# For lme4 and glmmTMB, which differ in where they keep the parts.
estimates_of_one_response <- function(fit, coefficient, covariance, components, log_likelihood) {
  y <- all.vars(formula(fit))[1]
  sd <- c(sapply(components, function(variance) sqrt(variance[1, 1])), residual = sigma(fit))
  estimates(prefixed(y, coefficient), sqrt(diag(as.matrix(covariance))), setNames(sd, paste(names(sd), y)), log_likelihood = log_likelihood)
}
