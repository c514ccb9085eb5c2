\name{condinf-methods}
\alias{condinf-methods}
\alias{print.condinf}
\alias{summary.condinf}
\alias{print.summary.condinf}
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
\alias{fixef}
\alias{ranef}
\alias{VarCorr}
\title{The Parts of a Fit}
\description{With several responses, a coefficient or a random term is named \code{response:term}. The generics \code{fixef}, \code{ranef} and \code{VarCorr} are those of \pkg{nlme}, which \pkg{lme4} also uses.}
\usage{
\method{print}{condinf}(x, digits = max(3L, getOption("digits") - 3L), ...)
\method{summary}{condinf}(object, ...)
\method{coef}{condinf}(object, ...)
\method{fixef}{condinf}(object, ...)
\method{vcov}{condinf}(object, ...)
\method{confint}{condinf}(object, parm, level = 0.95, ...)
\method{ranef}{condinf}(object, ...)
\method{VarCorr}{condinf}(x, sigma = 1, ...)
\method{sigma}{condinf}(object, ...)
\method{logLik}{condinf}(object, ...)
\method{nobs}{condinf}(object, ...)
\method{fitted}{condinf}(object, ...)
\method{residuals}{condinf}(object, type = c("pearson", "quantile", "response"), ...)
}
\arguments{
  \item{x, object}{A fit from \code{\link{condinf}}.}
  \item{digits}{The significant digits to print.}
  \item{parm}{Coefficients, by name or position. The default is all.}
  \item{level}{The confidence level. Profile intervals exist only at 0.95.}
  \item{type}{The kind of residual.}
  \item{sigma, ...}{Not used.}
}
\value{
  \item{coef, fixef}{The fixed effects. \code{coef(summary(fit))} adds their standard errors, intervals and tests.}
  \item{vcov}{Their covariance. Across responses it is \code{NA} unless the standard errors are the default, unconditional ones.}
  \item{confint}{Their intervals, from t quantiles where the method has degrees of freedom.}
  \item{ranef}{A data frame for each cluster, with the shrunken prediction of each level. Its attribute \code{variance} has their variances.}
  \item{VarCorr}{The covariance matrix of each cluster.}
  \item{sigma}{The square root of each response's dispersion.}
  \item{logLik}{The log likelihood, which \code{\link{AIC}} and \code{\link{BIC}} take. It is an error for \code{conditional} and \code{pql}, which have none.}
  \item{nobs}{The observations of all responses together.}
  \item{fitted, residuals}{A value for each row of the data, \code{NA} where it was not used, in the shape that \code{\link{predict.condinf}} gives.}
}
