# Every accessor starts here, so that a fit read from a file still says that it did not converge.
checked <- function(object, ...) {
  refuse_dots(...)
  if (!object$converged) warn_not_converged()
  object
}

# Whose shapes the accessors give, where those of version 0.1.0, lme4 and glmmTMB cannot all be kept.
style_of <- function(fit) {
  if (any(component_of(fit$predictors$predictor) %in% c("zi", "disp"))) return("glmmTMB")
  chosen_style()
}

chosen_style <- function() {
  style <- getOption("condinf.like", "condinf")
  if (!is_string(style) || !style %in% c("condinf", "lme4", "glmmTMB")) {
    refuse("the option `condinf.like` must be \"lme4\" or \"glmmTMB\"")
  }
  style
}

# For code that needs one shape, whatever the user's option.
in_style <- function(style, value) {
  before <- options(condinf.like = style)
  on.exit(options(before))
  value
}

one_response <- function(fit, response = NULL) {
  names <- fit$responses$name
  if (is.null(response) && length(names) == 1) return(1L)
  if (!is_string(response)) refuse("name one of the responses, as in response = \"", names[1], "\"")
  if (!response %in% names) refuse("there is no response `", response, "`")
  match(response, names)
}

# The names of a response's formulas beside the mean's.
predictors_of <- function(fit, index) {
  unique(fit$predictors$predictor[fit$predictors$response == fit$responses$name[index]])
}

components_of <- function(fit) unique(c("cond", component_of(fit$predictors$predictor)))

coefficient_table <- function(fit, component = "cond") {
  if (identical(component, "cond")) return(fit$coefficients)
  if (!is_string(component) || !component %in% c("zi", "disp", components_of(fit))) {
    refuse("`component` must be one of ", paste0("\"", components_of(fit), "\"", collapse = ", "))
  }
  if (is.null(fit$predictors)) return(fit$coefficients[0, ])
  fit$predictors[component_of(fit$predictors$predictor) == component, names(fit$coefficients)]
}

# What `part` gives for one component: the one that is asked for, or else the mean's, or glmmTMB's list of all.
by_component <- function(fit, component, part, all = union(c("cond", "zi", "disp"), components_of(fit))) {
  if (!is.null(component) || style_of(fit) != "glmmTMB") return(part(component %||% "cond"))
  lapply(setNames(nm = all), part)
}

fixef.condinf <- function(object, component = NULL, ...) {
  by_component(checked(object), component, function(component) {
    table <- coefficient_table(object, component)
    setNames(table$estimate, table$name)
  })
}

coef.condinf <- function(object, by_level = NULL, ...) {
  checked(object)
  by_level <- by_level %||% (style_of(object) != "condinf")
  if (!by_level) return(setNames(object$coefficients$estimate, object$coefficients$name))
  by_component(object, NULL, all = c("cond", "zi"), function(component) {
    table <- coefficient_table(object, component)
    lapply(cluster_parts(object, component), function(cluster) {
      names <- c(setdiff(colnames(cluster$effects), table$name), table$name)
      fixed <- c(numeric(length(names) - nrow(table)), table$estimate)
      values <- matrix(fixed, cluster$levels, length(names), TRUE, list(rownames(cluster$effects), names))
      values[, colnames(cluster$effects)] <- values[, colnames(cluster$effects)] + cluster$effects
      as.data.frame(values)
    })
  })
}

vcov.condinf <- function(object, component = NULL, ...) {
  if (isTRUE(list(...)$full)) refuse("the covariance of all parameters together is not kept")
  is_list <- is.null(component)
  by_component(checked(object), component, all = components_of(object), function(component) {
    if (component == "cond") return(object$vcov)
    table <- coefficient_table(object, component)
    covariance <- square(NULL, table$name)
    predictors <- unique(object$predictors[c("response", "predictor")])
    for (own in object$predictor_covariances[component_of(predictors$predictor) == component]) {
      covariance[rownames(own), rownames(own)] <- own
    }
    diag(covariance) <- table$se^2
    if (is_list) dimnames(covariance) <- rep(list(paste0(component, "~", table$name)), 2)
    covariance
  })
}

sigma.condinf <- function(object, ...) {
  responses <- checked(object)$responses
  values <- sqrt(responses$dispersion)
  for (r in seq_along(if (style_of(object) == "glmmTMB") values)) {
    own <- object$parameters[object$parameters$of == responses$name[r] & object$parameters$estimated, ]
    has_formula <- "disp" %in% component_of(predictors_of(object, r))
    values[r] <- if (has_formula) NA else switch(
      responses$family[r],
      negative_binomial = , nbinom1 = own$estimate[1], beta = 1 / values[r]^2, tweedie = values[r]^2, values[r]
    )
  }
  setNames(values, if (nrow(responses) > 1) responses$name)
}

nobs.condinf <- function(object, ...) as.integer(sum(object$responses$observations))

logLik.condinf <- function(object, REML = NULL, ...) {
  likelihood <- checked(object, ...)$likelihood
  if (is.na(likelihood$log_likelihood)) {
    refuse(
      "the method `", object$method, "` has no likelihood\n  help: fit with method = \"laplace\" or \"quadrature\"",
      class = "condinf_no_likelihood"
    )
  }
  if (!is.null(REML) && REML != object$reml) likelihood <- by_likelihood(object, REML)$likelihood
  structure(likelihood$log_likelihood, df = likelihood$parameters, nobs = nobs(object), class = "logLik")
}

AIC.condinf <- function(object, ..., k = 2) {
  warn_of_restriction(list(object, ...))
  NextMethod()
}

BIC.condinf <- function(object, ...) {
  warn_of_restriction(list(object, ...))
  NextMethod()
}

# The default restricts the likelihood where glmer() and glmmTMB() would not.
warn_of_restriction <- function(fits) {
  fits <- Filter(function(fit) inherits(fit, "condinf"), fits)
  kinds <- lapply(fits, function(fit) if (fit$reml) list(sort(fit$coefficients$name), sort(fit$predictors$name)))
  if (length(unique(kinds)) > 1) {
    caution(
      "a restricted likelihood can be compared only with another that has the same fixed effects",
      "\n  help: use anova() on these fits, or fit them with REML = FALSE", class = "condinf_restricted"
    )
  }
}

deviance.condinf <- function(object, ...) {
  # glmer's is that of the rows, given the components.
  if (nrow(object$responses) == 1 && object$responses$family != "gaussian" && style_of(object) != "glmmTMB") {
    return(sum(residuals(object, "deviance")^2, na.rm = TRUE))
  }
  -2 * c(logLik(object, ...))
}

df.residual.condinf <- function(object, ...) {
  count <- object$likelihood$parameters
  if (is.na(count)) {
    variances <- vapply(object$clusters, function(cluster) nrow(cluster$estimates), 0)
    count <- nrow(object$coefficients) + NROW(object$predictors) + sum(object$parameters$estimated, variances)
  }
  as.integer(nobs(object) - count)
}

extractAIC.condinf <- function(fit, scale = 0, k = 2, ...) {
  likelihood <- logLik(fit, REML = FALSE)
  c(attr(likelihood, "df"), k * attr(likelihood, "df") - 2 * c(likelihood))
}
