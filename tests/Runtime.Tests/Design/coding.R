# Writes coding.csv, and to coding.txt the model matrix that R gives for each formula: Rscript coding.R
set.seed(1)
n <- 30
d <- data.frame(
  y = round(rnorm(n), 2), x = round(runif(n, 1, 9), 1), z = round(rnorm(n), 1), year = sample(1990:2020, n),
  f = sample(c("a", "b", "c"), n, TRUE), g = sample(c("u", "v"), n, TRUE), k = sample(c(2, 10, 0.5), n, TRUE),
  ok = runif(n) > 0.5, h = sample(c("p", "q", "r"), n, TRUE), id = rep(1:5, 6))
d$y[d$h == "p"][1:3] <- NA
d$z[c(4, 17)] <- NA
d$h[!is.na(d$y) & d$h == "p"] <- NA
write.csv(d, "coding.csv", row.names = FALSE, quote = FALSE)

formulas <- c(
  "f * g", "f:g", "0 + f:g", "0 + f + g", "0 + x + g * f", "f/g", "f/x", "x:f", "x + x:f", "0 + x:f + x:g", "x:f + x:g", "0 + x:f + g",
  "x:z + x:f", "f:g + g:ok", "0 + f:g + g:ok", "f + f:g:x", "(f + g + x)^2", "f * g * ok - f:g", "g:f + f", "ok", "0 + ok", "ok:x", "h", "h * z",
  "factor(k)", "I(x > 5) * z", "is.na(z)", "ifelse(x > 5, TRUE, FALSE)", "scale(z) + scale(log(x)):f", "poly(x, 1)", "poly(year, 4)", "poly(x, 2) * f",
  "poly(x, 3, raw = TRUE)", "0 + poly(x, 2):g", "I(z > 0 & x > 5)", "I(z > 0 | x > 5)", "ifelse(x > 5, z, 0)", "pmin(x, 5, year - 2000) + log1p(x) + round(x)",
  "ifelse(f == \"a\", \"first\", g)", "I(f != \"b\") + I(k %in% c(2, 10))")
lines <- unlist(lapply(formulas, function(text) {
  formula <- as.formula(paste("y ~", text))
  m <- model.matrix(formula, model.frame(formula, read.csv("coding.csv"), drop.unused.levels = TRUE))
  c(paste0("~", text), paste0(colnames(m), "\t", apply(signif(m, 12), 2, paste, collapse = " ")))
}))
writeLines(lines, "coding.txt")
