\name{predict.condinf}
\alias{predict.condinf}
\title{Predict from a Fit}
\description{Runs \command{cimc predict} on the fit, which it does not repeat.}
\usage{
\method{predict}{condinf}(object, newdata = NULL,
        type = c("link", "response", "conditional", "zprob", "zlink", "disp"),
        target = c("known", "new", "typical", "average"),
        interval = c("none", "confidence", "prediction"), response = NULL,
        re.form = NULL, allow.new.levels = NULL, se.fit = FALSE,
        na.action = stats::na.pass, ...)
}
\arguments{
  \item{object}{A fit from \code{\link{condinf}}.}
  \item{newdata}{A data frame. Its factors are matched by their labels. The default is the rows that each response used.}
  \item{type}{The linear predictor, or the mean.}
  \item{target}{Each row's own levels; new levels; levels whose components are zero, as with \pkg{lme4}'s \code{re.form = NA}; or the average over all levels.}
  \item{interval}{Adds a 95\% interval for the prediction, or for a new observation, which is always on the scale of the response.}
  \item{response}{The names of the responses to predict. The default is all.}
  \item{re.form}{\code{NA} or \code{~0} is \code{target = "typical"}. A formula keeps the random terms that it repeats.}
  \item{allow.new.levels}{A level that the fit has not seen is predicted as zero: silently if this is true, and by default with a warning. If it is false, that is an error.}
  \item{se.fit}{Whether to give a list of \code{fit} and \code{se.fit}.}
  \item{na.action}{For the rows of \code{newdata}.}
  \item{...}{Must be empty.}
}
\value{A vector for one response, or a matrix with a column for each of several.
With an interval, or with a survival response, it is a data frame of \code{response}, \code{row}, any \code{period}, and \code{fit}. An interval adds \code{se} (that of \code{fit}), \code{lower} and \code{upper}.}
\examples{
if (!is.null(cimc_path(must_work = FALSE))) {
  fit <- condinf(weight ~ Time + (Time | Chick), ChickWeight)
  predict(fit, data.frame(Time = c(0, 21)), target = "typical", interval = "confidence")
}
}
