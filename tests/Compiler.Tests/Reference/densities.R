# Writes densities.csv: log densities from R and glmmTMB, with prior weights as R's glm takes them. Run it in this folder.
tweedie <- function(y, mu, lambda, power) {
  model <- glmmTMB::glmmTMB(y ~ 1, data.frame(y = y), family = glmmTMB::tweedie(), doFit = FALSE)
  objective <- with(model, TMB::MakeADFun(data.tmb, parameters, map = mapArg, silent = TRUE, DLL = "glmmTMB"))
  -objective$fn(c(log(mu), log(lambda), qlogis(power - 1)))[1]
}
# The definition, summed by brute force.
com_poisson <- function(y, mu, nu) {
  counts <- 0:5000
  logs <- function(rate) { terms <- counts * rate - nu * lgamma(counts + 1); terms <- terms - max(terms); terms - log(sum(exp(terms))) }
  logs(uniroot(function(rate) sum(counts * exp(logs(rate))) - mu, c(-20, 40), tol = 1e-15)$root)[y + 1]
}
densities <- list(
  nbinom1 = function(y, mu, m, lambda, shape) m * dnbinom(y, size = mu / lambda, mu = mu, log = TRUE),
  beta_binomial = function(y, mu, m, lambda, shape) lchoose(m, m * y) + lbeta(m * y + mu * shape, m - m * y + (1 - mu) * shape) - lbeta(mu * shape, (1 - mu) * shape),
  com_poisson = function(y, mu, m, lambda, shape) m * com_poisson(y, mu, 1 / lambda),
  student_t = function(y, mu, m, lambda, shape) m * (dt((y - mu) / sqrt(lambda), shape, log = TRUE) - log(lambda) / 2),
  lognormal = function(y, mu, m, lambda, shape) m * dlnorm(y, log(mu), sqrt(lambda), log = TRUE),
  weibull = function(y, mu, m, lambda, shape) m * dweibull(y, shape, mu, log = TRUE),
  exponential = function(y, mu, m, lambda, shape) m * dexp(y, 1 / mu, log = TRUE),
  gaussian = function(y, mu, m, lambda, shape) dnorm(y, mu, sqrt(lambda / m), log = TRUE),
  poisson = function(y, mu, m, lambda, shape) m * dpois(y, mu, log = TRUE),
  binomial = function(y, mu, m, lambda, shape) dbinom(m * y, m, mu, log = TRUE),
  gamma = function(y, mu, m, lambda, shape) dgamma(y, m / lambda, scale = mu * lambda / m, log = TRUE),
  negative_binomial = function(y, mu, m, lambda, shape) m * dnbinom(y, size = shape, mu = mu, log = TRUE),
  beta = function(y, mu, m, lambda, shape) dbeta(y, mu * m / lambda, (1 - mu) * m / lambda, log = TRUE),
  tweedie = function(y, mu, m, lambda, shape) tweedie(y, mu, lambda / m, shape)
)
grid <- function(family, y, mu, m = c(1, 2.5), lambda = 1, shape = 0) expand.grid(family = family, y = y, mu = mu, m = m, lambda = lambda, shape = shape)
cases <- rbind(
  grid("gaussian", c(-3, 8), 1.5, lambda = 0.4), grid("poisson", c(0, 1, 9, 10, 250), 6.5), grid("binomial", c(0, 1), 0.3, m = c(1, 7)),
  grid("binomial", c(0.125, 0.5, 0.875), 0.6, m = c(8, 4000)), grid("gamma", c(0.01, 7), 2, lambda = c(0.02, 3)),
  grid("negative_binomial", c(0, 1, 40), 6.5, shape = c(0.3, 25)), grid("beta", c(0.02, 0.8), 0.35, lambda = c(0.01, 2)),
  grid("tweedie", c(0, 0.3, 12), 2, lambda = 1.3, shape = c(1.2, 1.8)),
  grid("nbinom1", c(0, 1, 40), c(0.05, 6.5), lambda = c(0.1, 9)), grid("beta_binomial", c(0, 0.125, 1), 0.3, m = c(8, 400), shape = c(0.4, 60)),
  grid("com_poisson", c(0, 1, 12), c(0.2, 6.5), m = 2.5, lambda = c(0.2, 6)), grid("student_t", c(-30, 2), 1.5, lambda = 0.4, shape = c(0.6, 40)),
  grid("lognormal", c(0.01, 7), 2, lambda = 0.3), grid("weibull", c(0.01, 7), 2, shape = c(0.4, 3)), grid("exponential", c(0.01, 7), 2)
)
cases$log_density <- sprintf("%.17g", mapply(function(family, ...) densities[[family]](...), as.character(cases$family), cases$y, cases$mu, cases$m, cases$lambda, cases$shape))
write.csv(cases, "densities.csv", quote = FALSE, row.names = FALSE)
