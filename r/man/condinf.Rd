\name{condinf}
\alias{condinf}
\title{Fit a Mixed Model of One or Several Responses}
\description{Fits a generalised linear mixed model with \command{cimc}. It takes the formulas and arguments of \code{lmer}, \code{glmer} and \code{glmmTMB}.}
\usage{
condinf(model, data = NULL, family = NULL, method = NULL, threads = NULL, subset,
        weights, offset, na.action, contrasts = NULL, REML = NULL, nAGQ = NULL,
        ziformula = NULL, dispformula = NULL, formula, control, start, verbose)
}
\arguments{
  \item{model, formula}{A formula; a list of formulas, for a joint model; a model's text; or the path of a \file{.cim} file.}
  \item{data}{A data frame. A formula's other variables are sought in its environment.}
  \item{family}{One of the families of R, \pkg{MASS} or \pkg{glmmTMB}, or the name of one of \command{cimc}'s. A list has one for each formula.}
  \item{method}{\code{"auto"} (the default), \code{"conditional"}, \code{"pql"}, \code{"laplace"}, \code{"quadrature"} or \code{"ep"}. With formulas it may have options, as in \code{"auto(se = robust)"}.}
  \item{threads}{The default is all cores. The result is the same for any number.}
  \item{subset, weights, offset, contrasts}{As in \code{\link{lm}}. They apply to every formula.}
  \item{na.action}{\code{na.omit}, \code{na.exclude} or \code{na.fail}. A row is left out only for the responses that need its missing value.}
  \item{REML, nAGQ}{Either one replaces the default method by the peer's: Laplace's approximation, or quadrature with more than one node, restricted if \code{REML} is true.}
  \item{ziformula, dispformula}{As in \pkg{glmmTMB}. A list has one, or \code{NULL}, for each formula.}
  \item{control, start, verbose}{Ignored, as they only steer the peers' optimisers.}
}
\details{
  R calculates the functions in a formula. New rows get the constants of the fit, such as the knots of \code{ns} or the \code{mean(x)} in \code{I(x - mean(x))}.
  \code{s}, \code{lag}, \code{Surv} and statistics with \code{by} are left to \command{cimc}.

  All the arguments from \code{subset} on, and \code{family}, go with formulas only.

  Errors and warnings have the classes \code{condinf_error} and \code{condinf_warning}. Those from \command{cimc} also have their code as a class, and the fields \code{code} and \code{cure}.
  A fit that did not converge warns with the class \code{condinf_not_converged}, and again whenever an estimate is taken from it.
}
\value{An object of class \code{condinf}, which \code{\link{saveRDS}} keeps whole. Its \code{warnings} are a data frame.}
\seealso{\link{condinf-methods}, \code{\link{predict.condinf}}, \code{\link{report}}, \code{vignette("condinf")}}
\examples{
if (!is.null(cimc_path(must_work = FALSE))) {
  fit <- condinf(distance ~ age + Sex + (1 | Subject), nlme::Orthodont)
  summary(fit)
}
}
