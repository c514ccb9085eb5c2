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
  "ifelse(f == \"a\", \"first\", g)", "I(f != \"b\") + I(k %in% c(2, 10))",
  "I(x - mean(x)) + I(x/sd(x)) + I(x - min(x)) + I(x/max(x)) + I(x > median(x))", "I(z - mean(z, na.rm = TRUE))",
  "scale(z, scale = FALSE) + scale(z, center = FALSE) + scale(x, 5, 2) + scale(x, center = 5)",
  "factor(f, levels = c(\"c\", \"a\", \"b\"))", "factor(k, levels = c(10, 2, 0.5), labels = c(\"hi\", \"mid\", \"lo\"))", "factor(id, 5:1)",
  "relevel(factor(f), ref = \"b\") * g", "relevel(relevel(factor(f), \"b\"), \"c\")", "ordered(id)", "ordered(h)", "0 + ordered(f) * ordered(k)",
  "factor(f, levels = c(\"c\", \"a\", \"b\"), ordered = TRUE):x + x", "C(factor(f), sum) * C(factor(g), contr.sum)", "C(factor(id), helmert)",
  "g/C(factor(f), sum)", "interaction(f, g)", "interaction(g, k, ok, sep = \"_\")", "interaction(relevel(factor(f), \"c\"), g)",
  "cut(x, 3)", "cut(year, 4)", "cut(x, c(-Inf, 3, 6.25, Inf))", "cut(k, c(0.5, 2, 10), include.lowest = TRUE)", "cut(k, c(0.5, 2, 10))",
  "cut(k, c(10, 0.5, 2), right = FALSE, include.lowest = TRUE)", "cut(year, c(1980, 2000, 2001, 2030))", "cut(z/1e+05, 3, dig.lab = 2)",
  "cut(x, c(0, median(x), 10), labels = c(\"low\", \"high\"))", "cut(x, c(0, 3, 6, 9), ordered_result = TRUE)")
lines <- unlist(lapply(formulas, function(text) {
  formula <- as.formula(paste("y ~", text))
  m <- model.matrix(formula, model.frame(formula, read.csv("coding.csv"), drop.unused.levels = TRUE))
  c(paste0("~", text), paste0(colnames(m), "\t", apply(signif(m, 12), 2, paste, collapse = " ")))
}))
writeLines(lines, "coding.txt")
