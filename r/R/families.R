# cimc's names for the families of R, MASS and glmmTMB.
family_names <- c(
  gaussian = "gaussian", binomial = "binomial", poisson = "poisson", Gamma = "gamma",
  inverse.gaussian = "inverse_gaussian", nbinom2 = "negative_binomial", nbinom1 = "nbinom1", beta = "beta",
  beta_family = "beta", betabinomial = "beta_binomial", compois = "com_poisson", tweedie = "tweedie",
  t = "student_t", t_family = "student_t", lognormal = "lognormal"
)

# The `text` after `family`, its `link`, and whether it `is_truncated` above zero.
read_family <- function(family) {
  if (is.null(family)) return(list(is_truncated = FALSE))
  if (is.function(family)) family <- family()
  is_object <- inherits(family, "family")
  if (!is_object && !is_string(family)) refuse("`family` must be one name, or one of R's family objects")
  name <- if (is_object) family$family else family
  plain <- sub("^truncated_", "", name)
  text <- if (startsWith(name, "Negative Binomial(") && is_object) {
    sprintf("negative_binomial(theta = %.17g)", environment(family$variance)$.Theta)
  } else if (!is_object && name %in% c("Gamma", "inverse.gaussian")) {
    # cimc knows these names, with R's default links.
    name
  } else {
    unname(family_names[plain])
  }
  if (is_object && (is.na(text) || !is_string(family$link))) {
    refuse(
      "R's family `", name, "` is not known here\n  help: name one of cimc's, as in family = \"negative_binomial\""
    )
  }
  list(text = if (is.na(text)) name else text, link = if (is_object) family$link, is_truncated = plain != name)
}

# The clause of cimc that holds one of glmmTMB's further formulas.
predictor_name <- function(component, family) {
  if (component == "zi") return(if (family$is_truncated) "hurdle" else "zero_inflation")
  if (identical(family$text, "negative_binomial")) "theta" else "dispersion"
}

# The reverse. Any other predictor keeps its name.
component_of <- function(predictor) {
  known <- c(zero_inflation = "zi", hurdle = "zi", dispersion = "disp", theta = "disp")
  unname(ifelse(is.na(predictor), "cond", ifelse(predictor %in% names(known), known[predictor], predictor)))
}

family.condinf <- function(object, response = NULL, ...) {
  index <- one_response(object, response)
  own <- object$responses[index, ]
  link <- tryCatch(stats::make.link(own$link), error = function(error) NULL)
  name <- c(names(family_names)[family_names == own$family], own$family)[1]
  is_truncated <- "hurdle" %in% predictors_of(object, index) ||
    isTRUE(object$specification$responses[[index]]$family$is_truncated)
  is_in_stats <- name %in% c("gaussian", "binomial", "poisson", "Gamma", "inverse.gaussian")
  if (is_in_stats && !is.null(link) && !is_truncated) return(getExportedValue("stats", name)(link))
  parts <- list(family = paste0(if (is_truncated) "truncated_", name), link = own$link)
  structure(c(parts, link[c("linkfun", "linkinv", "mu.eta")]), class = "family")
}
