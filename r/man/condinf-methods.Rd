\name{condinf-methods}
\alias{condinf-methods}
\alias{print.condinf}
\alias{summary.condinf}
\alias{coef.condinf}
\alias{fixef.condinf}
\alias{vcov.condinf}
\alias{confint.condinf}
\alias{ranef.condinf}
\alias{VarCorr.condinf}
\alias{sigma.condinf}
\alias{logLik.condinf}
\alias{nobs.condinf}
\alias{fitted.condinf}
\alias{residuals.condinf}
\alias{anova.condinf}
\alias{drop1.condinf}
\alias{simulate.condinf}
\alias{print.summary.condinf}
\alias{fixef}
\alias{ranef}
\alias{VarCorr}
\title{The Parts of a Fit}
\description{
  A fit answers the generics below, and \code{update}, \code{formula}, \code{terms}, \code{model.frame}, \code{model.matrix}, \code{family}, \code{weights}, \code{deviance}, \code{df.residual}, \code{extractAIC} and \code{plot}, with the arguments of \pkg{lme4}.
  It works with \pkg{emmeans}, \pkg{broom.mixed}, \pkg{car}, \pkg{insight}, \pkg{performance} and \pkg{mice}. With several responses, a coefficient or a random term is named \code{response:term}.
}
\usage{
\method{print}{condinf}(x, digits = max(3L, getOption("digits") - 3L), ...)
\method{summary}{condinf}(object, ...)
\method{coef}{condinf}(object, by_level = NULL, ...)
\method{fixef}{condinf}(object, component = NULL, ...)
\method{vcov}{condinf}(object, component = NULL, ...)
\method{confint}{condinf}(object, parm, level = 0.95, method = NULL, nsim = 500,
        oldNames = TRUE, quiet = FALSE, ...)
\method{ranef}{condinf}(object, condVar = TRUE, drop = FALSE, whichel = NULL,
      component = NULL, ...)
\method{VarCorr}{condinf}(x, sigma = 1, component = NULL, ...)
\method{sigma}{condinf}(object, ...)
\method{logLik}{condinf}(object, REML = NULL, ...)
\method{nobs}{condinf}(object, ...)
\method{fitted}{condinf}(object, ...)
\method{residuals}{condinf}(object,
          type = c("pearson", "quantile", "response", "deviance", "working"),
          scaled = FALSE, ...)
\method{anova}{condinf}(object, ..., type = 3, response = NULL, refit = TRUE,
      test = NULL, model.names = NULL)
\method{drop1}{condinf}(object, scope, test = c("none", "Chisq", "LRT"), k = 2, ...)
\method{simulate}{condinf}(object, nsim = 1, seed = NULL, use.u = FALSE, re.form = NA, ...)
}
\arguments{
  \item{x, object}{A fit from \code{\link{condinf}}.}
  \item{digits}{The significant digits to print.}
  \item{by_level}{Whether to give each level's coefficients, as \pkg{lme4} does, in place of the fixed effects.}
  \item{component}{\code{"cond"}, \code{"zi"}, \code{"disp"}, or the name of another predictor.}
  \item{parm}{Parameters by name or position, \code{"beta_"} for the coefficients, or \code{"theta_"} for the rest.}
  \item{level}{The confidence level. Profile intervals, and those of variances, exist only at 0.95.}
  \item{method}{\code{"Wald"}, \code{"profile"} or \code{"boot"}. Naming one adds the variances' rows.}
  \item{nsim, seed}{The number of data sets to draw, and their seed.}
  \item{oldNames, condVar, drop, whichel, scaled, scope, k, test, model.names}{As in \pkg{lme4}.}
  \item{REML}{If it differs from the fit's, the model is fitted again.}
  \item{type}{The kind of residual; or 1, 2 or 3 for the tests of one fit's terms.}
  \item{response}{One of several responses.}
  \item{refit, use.u, re.form}{Only their defaults are taken.}
  \item{...}{For \code{anova}, fits to compare.}
  \item{sigma, quiet}{Not used.}
}
\section{Shapes}{
  A few results have one shape in scripts for this package and another in those for its peers. \code{options(condinf.like = "lme4")} or \code{"glmmTMB"} gives the peer's. A fit with zero inflation or a dispersion formula always has those of \pkg{glmmTMB}.
  \tabular{lll}{
    \tab by default \tab like the peer \cr
    \code{coef} \tab the fixed effects \tab each level's \cr
    \code{coef(summary())} \tab a data frame \tab a matrix \cr
    \code{residuals} \tab Pearson's, over \code{sigma} \tab the peer's default \cr
    a factor not in \code{contrasts} \tab treatment contrasts \tab R's own \cr
    unused rows \tab \code{NA} \tab left out \cr
    \code{confint} \tab the coefficients \tab for \pkg{lme4}, the variances too
  }
}
\value{
  \item{vcov}{Across responses it is \code{NA} for conditional and Monte Carlo standard errors.}
  \item{confint}{From t quantiles where the method has degrees of freedom.}
  \item{ranef}{A data frame for each cluster. The attribute \code{variance} has each prediction's variance; \code{postVar} has \code{NA} between terms.}
  \item{logLik}{An error for \code{conditional} and \code{pql}, which have none.}
  \item{nobs}{The observations of all responses together.}
  \item{anova}{For one fit, Wald's tests as in \pkg{lmerTest}. For several, tests of their full likelihoods, which allow for a variance on its boundary.}
  \item{simulate}{A column for each data set. For a joint model or a model's text, one long data frame with the column \code{replicate}.}
}
