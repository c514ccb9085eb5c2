# Writes distributions.csv: P(Y < y) and P(Y <= y) by R's own functions, at quantiles of each distribution.
rows <- list()
add <- function(family, mean, weight, dispersion, shape, y, below, upto)
  rows[[length(rows) + 1]] <<- data.frame(family, mean, weight, dispersion, shape, y, below, upto)
p <- c(1e-6, 0.03, 0.5, 0.9, 1 - 1e-6)

for (mu in c(1e-5, 0.7, 14, 90, 3000, exp(20))) {
  y <- unique(qpois(p, mu))
  add("poisson", mu, 1, 1, 0, y, ppois(y - 1, mu), ppois(y, mu))
}
for (mu in c(0.3, 40, 1e6)) for (theta in c(0.05, 2, 500)) {
  y <- unique(qnbinom(p, size = theta, mu = mu))
  add("negative_binomial", mu, 1, 1, theta, y, pnbinom(y - 1, size = theta, mu = mu), pnbinom(y, size = theta, mu = mu))
}
for (mu in c(0.002, 0.6, 0.99)) for (m in c(1, 17, 100000)) {
  k <- unique(qbinom(p, m, mu))
  add("binomial", mu, m, 1, 0, k / m, pbinom(k - 1, m, mu), pbinom(k, m, mu))
}
continuous <- function(family, mu, weight, lambda, shape, y, cdf) add(family, mu, weight, lambda, shape, y, cdf(y), cdf(y))
for (mu in c(1e-4, 3e5)) for (lambda in c(1e-5, 0.4, 30)) {
  a <- 2 / lambda
  continuous("gamma", mu, 2, lambda, 0, qgamma(p, a, a / mu), function(y) pgamma(y, a, a / mu))
}
for (mu in c(0.03, 0.9)) for (lambda in c(1e-4, 0.2, 1)) {
  y <- qbeta(p, mu / lambda, (1 - mu) / lambda)
  continuous("beta", mu, 1, lambda, 0, y[y > 1e-300 & y < 1 - 1e-12], function(y) pbeta(y, mu / lambda, (1 - mu) / lambda))
}
for (mu in c(0.5, 40)) for (lambda in c(0.02, 5))
  continuous("inverse_gaussian", mu, 1, lambda, 0, mu * c(0.01, 0.8, 1.1, 20), function(y)
    pnorm((y / mu - 1) / sqrt(lambda * y)) + exp(2 / lambda / mu + pnorm(-(y / mu + 1) / sqrt(lambda * y), log.p = TRUE)))
for (mu in c(0.2, 30)) for (power in c(1.1, 1.5, 1.9)) {
  n <- 1:2000; lambda <- 1.3; rate <- mu^(2 - power) / lambda / (2 - power); y <- mu * c(0, 0.3, 1, 3)
  upto <- sapply(y, function(y) exp(-rate) + sum(dpois(n, rate) * pgamma(y, n * (2 - power) / (power - 1), scale = lambda * (power - 1) * mu^(power - 1))))
  add("tweedie", mu, 1, lambda, power, y, ifelse(y > 0, upto, 0), upto)
}
area <- function(f, from) function(y) sapply(y, function(to) integrate(f, from, to, rel.tol = 1e-12)$value)
for (lambda in c(0.05, 4)) {
  continuous("von_mises", 2.5, 1, lambda, 0, 2.5 + c(-3, -0.3, 0.1, 2), area(function(y) exp(cos(y - 2.5) / lambda) / (2 * pi * besselI(1 / lambda, 0)), 2.5 - pi))
  continuous("simplex", 0.3, 1, 5 * lambda, 0, c(0.05, 0.28, 0.35, 0.9), area(function(y)
    exp(-(y - 0.3)^2 / (y * (1 - y) * 0.21^2) / (10 * lambda)) / sqrt(10 * pi * lambda * (y * (1 - y))^3), 0))
}
continuous("gaussian", -4, 3, 0.5, 0, qnorm(p, -4, sqrt(0.5 / 3)), function(y) pnorm(y, -4, sqrt(0.5 / 3)))

table <- do.call(rbind, rows)
table[-1] <- lapply(table[-1], sprintf, fmt = "%.17g")
write.csv(table, "distributions.csv", row.names = FALSE, quote = FALSE)
