\name{cimc_path}
\alias{cimc_path}
\title{Find the Program}
\description{Gives the \command{cimc} that the package runs: that of the option \code{condinf.cimc}, or else of the environment variable \env{CIMC}, or else the one on the \env{PATH}.}
\usage{
cimc_path(must_work = TRUE)
}
\arguments{
  \item{must_work}{Whether finding no program is an error, of the class \code{condinf_not_found}.}
}
\value{A path, or \code{NULL}.}
\examples{
cimc_path(must_work = FALSE)
}
