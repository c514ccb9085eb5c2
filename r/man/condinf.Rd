\name{condinf}
\alias{condinf}
\title{Fit a Multivariate Generalised Linear Mixed Model}
\description{Fits a model to a data frame by running \command{cimc}.}
\usage{
condinf(model, data, family = NULL, method = NULL, threads = NULL)
}
\arguments{
  \item{model}{The text of a model, the path of a \file{.cim} file, or for one response a formula as in \pkg{lme4}.}
  \item{data}{A data frame. It takes the place of the model's \code{data} statement, and holds every variable.}
  \item{family}{With a formula: a family of \command{cimc}, such as \code{"negative_binomial"}, or a \code{\link{family}} object, whose link is kept. The default is Gaussian, or binomial for \code{cbind} and \code{Surv}.}
  \item{method}{\code{"auto"}, \code{"conditional"}, \code{"pql"}, \code{"laplace"}, \code{"quadrature"} or \code{"ep"}, in place of the model's own.}
  \item{threads}{The number of threads. The default is all cores, and the result is the same for any number.}
}
\details{
Factors keep their labels and the order of their levels, and always have treatment contrasts. A character column is taken as \code{factor()} would take it.
In an expression a factor can be compared with labels, by \code{==}, \code{!=} or \code{\%in\%}, and tested with \code{is.na}.

Numbers keep every digit. Dates and times count in days since 1970 in UTC. A row with a missing value is dropped only for the responses that need that value.
}
\section{Conditions}{
Errors have the class \code{condinf_error}, and warnings \code{condinf_warning}. Those from \command{cimc} also have their code as a class, such as \code{CIM3001}, and the fields \code{code} and \code{cure}.

A fit that did not converge gives a warning of the class \code{condinf_not_converged}, and gives it again whenever an estimate is taken from it.
}
\value{An object of the class \code{condinf}, which needs no file and so survives \code{\link{saveRDS}}. See \link{condinf-methods} and \code{\link{predict.condinf}}.
Its fields \code{method} and \code{converged} say which method ran and whether it converged, and \code{warnings} is a data frame with each \code{code}, \code{message} and \code{cure}.}
\references{Pelck and Labouriau (2021). Conditional Inference for Multivariate Generalised Linear Mixed Models.}
\examples{
if (!is.null(cimc_path(must_work = FALSE))) {
  fit <- condinf(weight ~ Time + Diet + (Time | Chick), ChickWeight)
  print(summary(fit))

  condinf("
    response Ozone ~ Temp + (1 | Month) { family gamma }
    response Wind  ~ Temp + (1 | Month)
  ", airquality)
}
}
