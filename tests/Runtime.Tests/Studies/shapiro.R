# Writes shapiro.csv: R's Shapiro-Wilk test of samples that ShapiroWilkTests makes by the same formula.
cases <- expand.grid(n = c(3, 4, 5, 6, 11, 12, 50, 500, 5000), skew = c(0.001, 0.1, 1))
tests <- Map(function(n, skew) shapiro.test(exp(skew * qnorm((seq_len(n)^2 * sqrt(2)) %% 1))), cases$n, cases$skew)
cases$w <- sprintf("%.15g", sapply(tests, `[[`, "statistic"))
cases$p <- sprintf("%.15g", sapply(tests, `[[`, "p.value"))
write.csv(cases, "shapiro.csv", row.names = FALSE, quote = FALSE)
