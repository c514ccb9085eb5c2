# lme4's own generics.

refit.condinf <- function(object, newresp = NULL, ...) {
  refuse_dots(...)
  one_response(of_formulas(object, "refit()"))
  if (is.null(newresp)) return(fit_changed(object))
  if (is.data.frame(newresp) && ncol(newresp) == 1) newresp <- newresp[[1]]
  if (NROW(newresp) != nrow(object$data)) {
    if (NROW(newresp) != nobs(object)) refuse("`newresp` must have a value for each row of the fit")
    newresp <- take_rows(newresp, match(seq_len(nrow(object$data)), used_rows(object)))
  }
  labels <- labels_of(leaves_of_response(stats::formula(object)[[2]]))
  values <- if (length(labels) == 2) list(newresp[, 1], newresp[, 2]) else list(newresp)
  fit_changed(object, given = setNames(values, labels))
}

refitML.condinf <- function(x, ...) if (x$reml) by_likelihood(x, FALSE) else x

isREML.condinf <- function(x, ...) x$reml

isLMM.condinf <- function(x, ...) all(x$responses$family == "gaussian" & x$responses$link == "identity")

isGLMM.condinf <- function(x, ...) !isLMM.condinf(x)

ngrps.condinf <- function(object, ...) vapply(object$clusters, `[[`, 0, "levels")

# `theta` and `lower` are what isSingular() reads.
getME.condinf <- function(object, name, ...) {
  if (length(name) > 1) return(lapply(setNames(nm = name), getME.condinf, object = object))
  lower_triangles <- function(part) {
    triangle <- function(own) part(own$covariance)[lower.tri(own$covariance, diag = TRUE)]
    unlist(lapply(cluster_parts(object), triangle), use.names = FALSE)
  }
  switch(
    name,
    X = stats::model.matrix(object), beta = unname(fixef(object, "cond")), fixef = fixef(object, "cond"),
    y = rows_of(object)$observed[used_rows(object, one_response(object))],
    mu = rows_of(object)$fitted[used_rows(object, one_response(object))],
    N = , n = nobs(object), p = nrow(object$coefficients), sigma = sigma(object),
    theta = lower_triangles(lower_root) / if (nrow(object$responses) == 1) sqrt(object$responses$dispersion) else 1,
    lower = lower_triangles(function(covariance) ifelse(row(covariance) == col(covariance), 0, -Inf)),
    refuse("a fit from condinf() has no `", name, "`")
  )
}

# Cholesky's factor, which chol() refuses for a singular matrix.
lower_root <- function(covariance) {
  root <- 0 * covariance
  for (k in seq_len(ncol(root))) {
    rest <- covariance[, k] - root %*% root[k, ]
    if (rest[k] > 1e-12 * covariance[k, k]) root[k:nrow(root), k] <- rest[k:nrow(root)] / sqrt(rest[k])
  }
  root
}
