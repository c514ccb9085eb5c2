\name{answer}
\alias{answer}
\alias{report}
\title{Ask cimc About a Fit}
\description{\code{report} writes a whole analysis. \code{answer} puts any of \command{cimc}'s questions to a fit.}
\usage{
report(fit, file = tempfile("report", fileext = ".html"), title = NULL,
       browse = interactive())
answer(fit, question, ..., data = NULL)
}
\arguments{
  \item{fit}{A fit from \code{\link{condinf}}.}
  \item{file}{A web page, or tables for a manuscript if the name ends in \file{.md} or \file{.tex}.}
  \item{title}{The page's heading.}
  \item{browse}{Whether to open the page.}
  \item{question}{\code{"anova"}, \code{"means"}, \code{"icc"}, \code{"diagnose"}, \code{"graph"}, \code{"predict"} or \code{"tables"}.}
  \item{...}{Its options, named as those of the command are: \code{variables}, \code{by}, \code{at}, \code{select}, \code{format} and so on.}
  \item{data}{New rows, for a prediction.}
}
\value{\code{report} gives the path, invisibly. \code{answer} gives a list of data frames, or one text if a \code{format} is named.}
\examples{
if (!is.null(cimc_path(must_work = FALSE))) {
  fit <- condinf(distance ~ age + Sex + (1 | Subject), nlme::Orthodont)
  answer(fit, "means", variables = "Sex", at = list(age = 8))
}
}
