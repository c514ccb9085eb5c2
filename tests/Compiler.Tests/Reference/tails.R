# Writes tails.csv: log P(Y <= y) and log P(Y >= y), in the bulk, far in both tails, and beside poles.
rows <- list()
add <- function(family, y, eta, weight, lambda, shape, left, right)
  rows[[length(rows) + 1]] <<- data.frame(family, y, eta, weight, lambda, shape, left, right)
logit <- function(mu) log(mu / (1 - mu))

for (mu in c(1e-6, 3, 1e7)) for (lambda in c(1e-6, 0.4, 3, 200)) for (y in mu * c(1e-8, 0.3, 0.998, 1.001, 40))
  add("gamma", y, log(mu), 1, lambda, 0,
      pgamma(y, 1 / lambda, scale = mu * lambda, log.p = TRUE),
      pgamma(y, 1 / lambda, scale = mu * lambda, lower.tail = FALSE, log.p = TRUE))
for (mu in c(0.01, 0.6, 0.995)) for (lambda in c(1e-3, 0.2, 5)) for (y in c(1e-9, 0.02, 0.61, 0.9999))
  add("beta", y, logit(mu), 1, lambda, 0,
      pbeta(y, mu / lambda, (1 - mu) / lambda, log.p = TRUE),
      pbeta(y, mu / lambda, (1 - mu) / lambda, lower.tail = FALSE, log.p = TRUE))
for (mu in c(1e-5, 2.5, 90, 3e4, 1e9)) for (y in unique(round(c(0, 1, 5, 70, mu * c(0.5, 0.999, 1.01, 3)))))
  add("poisson", y, log(mu), 1, 1, 0,
      ppois(y, mu, log.p = TRUE), ppois(y - 1, mu, lower.tail = FALSE, log.p = TRUE))
for (mu in c(0.02, 40, 5e5)) for (theta in c(0.02, 0.9, 30)) for (y in unique(round(c(1, 8, mu * c(0.1, 1, 6)))))
  add("negative_binomial", y, log(mu), 1, 1, theta,
      pnbinom(y, theta, mu = mu, log.p = TRUE), pnbinom(y - 1, theta, mu = mu, lower.tail = FALSE, log.p = TRUE))
for (n in c(1, 49, 1e6)) for (mu in c(0.001, 0.5, 0.9999)) for (k in unique(round(c(0, 1, n * mu, n - 1, n))))
  add("binomial", k / n, logit(mu), n, 1, 0,
      pbinom(k, n, mu, log.p = TRUE), pbinom(k - 1, n, mu, lower.tail = FALSE, log.p = TRUE))
for (scale in c(1e-5, 1, 1e6)) for (df in c(0.6, 4, 300)) for (z in c(-1e4, -3, 0, 0.7, 25))
  add("heavy", (2 + z) * scale, 2 * scale, 1, scale^2, df, pt(z, df, log.p = TRUE), pt(-z, df, log.p = TRUE))
for (z in c(-35, -2, 0.3, 6, 200))
  add("gaussian", 1 + 2 * z, 1, 3, 12, 0, pnorm(z, log.p = TRUE), pnorm(-z, log.p = TRUE))

table <- do.call(rbind, rows)
table[-1] <- lapply(table[-1], sprintf, fmt = "%.17g")
write.csv(table, "tails.csv", row.names = FALSE, quote = FALSE)
