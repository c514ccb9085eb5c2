# Each cluster with only the terms of one component, under their plain names.
cluster_parts <- function(fit, component = "cond") {
  parts <- lapply(fit$clusters, function(cluster) {
    own <- which((cluster$components %||% rep("cond", ncol(cluster$effects))) == component)
    names <- (cluster$terms %||% colnames(cluster$effects))[own]
    columns <- function(values) `colnames<-`(values[, own, drop = FALSE], names)
    if (!length(own)) return(NULL)
    list(
      levels = cluster$levels, covariance = `rownames<-`(columns(cluster$covariance[own, , drop = FALSE]), names),
      effects = columns(cluster$effects), variances = columns(cluster$variances)
    )
  })
  parts[lengths(parts) > 0]
}

ranef.condinf <- function(object, condVar = TRUE, drop = FALSE, whichel = NULL, component = NULL, ...) {
  parts <- by_component(checked(object, ...), component, all = c("cond", "zi"), function(component) {
    clusters <- cluster_parts(object, component)
    tables <- lapply(clusters[intersect(names(clusters), whichel %||% names(clusters))], function(cluster) {
      effects <- cluster$effects
      if (drop && ncol(effects) == 1) return(structure(effects[, 1], postVar = if (condVar) c(cluster$variances)))
      # A level's covariances between terms are not known.
      arrays <- array(NA_real_, c(ncol(effects), ncol(effects), nrow(effects)))
      for (k in seq_len(ncol(effects))) arrays[k, k, ] <- cluster$variances[, k]
      structure(as.data.frame(effects), variance = cluster$variances, postVar = if (condVar) arrays)
    })
    structure(tables, class = c("ranef.condinf", "ranef.mer"))
  })
  if (inherits(parts, "ranef.condinf")) parts else structure(parts, class = "components.condinf")
}

print.ranef.condinf <- function(x, ...) {
  print(unclass(x), ...)
  has_variances <- vapply(x, function(table) !is.null(attr(table, "postVar")), NA)
  if (any(has_variances)) cat("with conditional variances for", dQuote(names(x)[has_variances]), "\n")
  invisible(x)
}

as.data.frame.ranef.condinf <- function(x, ...) {
  long <- do.call(rbind, unname(Map(x, names(x), f = function(table, name) {
    data.frame(
      grpvar = name, term = rep(names(table), each = nrow(table)), grp = rownames(table),
      condval = unlist(table, use.names = FALSE), condsd = sqrt(c(attr(table, "variance")))
    )
  })))
  long$term <- factor(long$term, unique(long$term))
  # In the order of their first term, as a caterpillar plot wants them.
  long$grp <- factor(long$grp, unique(unlist(lapply(x, function(table) rownames(table)[order(table[[1]])]))))
  long
}

VarCorr.condinf <- function(x, sigma = 1, component = NULL, ...) {
  if (!missing(sigma)) refuse("unused argument `sigma`")
  parts <- by_component(checked(x, ...), component, all = c("cond", "zi"), function(component) {
    matrices <- lapply(cluster_parts(x, component), function(cluster) {
      deviations <- sqrt(diag(cluster$covariance))
      correlation <- cluster$covariance / tcrossprod(deviations)
      diag(correlation) <- 1
      structure(cluster$covariance, stddev = deviations, correlation = correlation)
    })
    has_scale <- component == "cond" & has_residual_scale(x)
    scales <- setNames(sqrt(x$responses$dispersion), if (nrow(x$responses) > 1) x$responses$name)
    if (any(has_scale)) scales <- scales[has_scale] else scales <- 1
    structure(matrices, sc = scales, useSc = any(has_scale), class = "VarCorr.condinf")
  })
  if (inherits(parts, "VarCorr.condinf")) parts else structure(parts, class = "components.condinf")
}

# For each response: whether lme4 would show its sigma among the standard deviations.
has_residual_scale <- function(fit) {
  fit$responses$family %in% c("gaussian", "gamma", "inverse_gaussian") & !is.na(fit$responses$dispersion)
}

print.components.condinf <- function(x, ...) {
  titles <- c(cond = "Conditional model:", zi = "Zero-inflation model:")
  for (name in names(x)[lengths(x) > 0]) {
    cat("\n", titles[[name]], "\n", sep = "")
    print(x[[name]], ...)
  }
  invisible(x)
}

as.data.frame.components.condinf <- function(x, ...) {
  parts <- x[lengths(x) > 0]
  do.call(rbind, unname(Map(function(part, name) cbind(component = name, as.data.frame(part)), parts, names(parts))))
}

print.VarCorr.condinf <- function(x, digits = max(3, getOption("digits") - 2), comp = "Std.Dev.", ...) {
  scales <- if (attr(x, "useSc")) attr(x, "sc")
  sizes <- vapply(x, nrow, 0L)
  deviations <- c(unlist(lapply(x, attr, "stddev"), use.names = FALSE), unname(scales))
  if (!length(deviations)) return(invisible(x))
  first_only <- function(name, size) c(name, character(size - 1))
  table <- cbind(
    Groups = c(unlist(Map(first_only, names(x), sizes)), if (length(scales)) first_only("Residual", length(scales))),
    Name = c(unlist(lapply(x, rownames)), names(scales) %||% character(length(scales))),
    Variance = format(deviations^2, digits = digits), Std.Dev. = format(deviations, digits = digits)
  )
  table <- table[, c("Groups", "Name", match.arg(comp, c("Variance", "Std.Dev."), several.ok = TRUE)), drop = FALSE]
  if (any(sizes > 1)) {
    cells <- matrix("", nrow(table), max(sizes) - 1, dimnames = list(NULL, first_only("Corr", max(sizes) - 1)))
    for (k in seq_along(x)) {
      pairs <- which(lower.tri(x[[k]]), arr.ind = TRUE)
      text <- format(round(attr(x[[k]], "correlation"), max(2, digits - 2)), nsmall = max(2, digits - 2))
      cells[cbind(sum(sizes[seq_len(k - 1)]) + pairs[, 1], pairs[, 2])] <- text[pairs]
    }
    table <- cbind(table, cells)
  }
  rownames(table) <- character(nrow(table))
  print(table, quote = FALSE)
  invisible(x)
}

as.data.frame.VarCorr.condinf <- function(x, ...) {
  own <- unname(Map(x, names(x), f = function(covariance, name) {
    pairs <- which(lower.tri(covariance), arr.ind = TRUE)
    terms <- rownames(covariance)
    data.frame(
      grp = name, var1 = c(terms, terms[pairs[, 2]]), var2 = c(rep(NA_character_, length(terms)), terms[pairs[, 1]]),
      vcov = unname(c(diag(covariance), covariance[pairs])),
      sdcor = unname(c(attr(covariance, "stddev"), attr(covariance, "correlation")[pairs]))
    )
  }))
  scales <- attr(x, "sc")
  residual <- data.frame(
    grp = "Residual", var1 = names(scales) %||% NA_character_, var2 = NA_character_, vcov = unname(scales^2),
    sdcor = unname(scales)
  )
  do.call(rbind, c(own, list(residual[if (attr(x, "useSc")) TRUE else 0, ])))
}

# The estimate and the interval of each standard deviation and correlation, then of each residual one.
variance_table <- function(fit) {
  own <- unname(Map(fit$clusters, names(fit$clusters), f = function(cluster, name) {
    terms <- cluster$terms %||% colnames(cluster$effects)
    pairs <- cluster$pairs
    if (is.null(pairs)) {
      # Version 0.1.0 kept only the names of the correlations.
      names <- outer(terms, terms, function(first, second) paste0("cor ", first, ", ", second))
      pairs <- arrayInd(match(cluster$estimates$name[-seq_along(terms)], names), dim(names))
    }
    first <- c(seq_along(terms), pairs[, 1])
    data.frame(
      group = name, component = (cluster$components %||% rep("cond", length(terms)))[first],
      first = terms[first], second = c(rep(NA, length(terms)), terms[pairs[, 2]]),
      cluster$estimates[c("estimate", "se", "lower", "upper")]
    )
  }))
  lambda <- fit$parameters[fit$parameters$of %in% fit$responses$name[has_residual_scale(fit)], ]
  lambda <- lambda[lambda$name == "dispersion" & lambda$estimated, ]
  residual <- if (nrow(lambda)) {
    data.frame(
      group = "Residual", component = "cond", first = if (nrow(fit$responses) > 1) lambda$of else "Observation",
      second = NA, estimate = sqrt(lambda$estimate), se = lambda$se / (2 * sqrt(lambda$estimate)),
      lower = sqrt(lambda$lower), upper = sqrt(lambda$upper)
    )
  }
  do.call(rbind, c(own, list(residual, make.row.names = FALSE)))
}
