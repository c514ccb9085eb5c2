# Writes formulas.tsv: random formulas with the intercept and the term labels that R's terms() gives them. Run it in this folder.
set.seed(1)
variables <- c("a", "b", "c", "d", "e", "log(a)", "I(b^2)", "`x y`")
part <- function(depth) {
  if (depth == 0 || runif(1) < 0.2) return(sample(variables, 1))
  operator <- sample(c("+", "+", "*", ":", "/", "%in%", "^"), 1)
  left <- part(depth - 1)
  if (operator == "^") return(sprintf("(%s + %s)^%d", left, part(depth - 1), sample(2:3, 1)))
  sprintf(if (runif(1) < 0.5) "(%s %s %s)" else "%s %s %s", left, operator, part(depth - 1))
}
ending <- function() sample(c("", "", " - 1", " + 0", " - 0", " - 1 + 1", paste(" -", part(1)), paste0(" - (", part(1), ") + ", part(1))), 1)
chosen <- c(
  "1", "0", "-1 + a", "b:a + a", "a * b - a:b", "a - (b - 1)", "(a + b - a):c", "a + offset(log(b)) + c", "a ** 2 + b", "-a + b:a",
  "I(day/365.25)", "I(a*b+c-d)", "I(-a^-2)", "log(a+1e5)", "I(a/100000)", "I(a/10000)", "I(a*0.0001)", "I(a*0.001)", "I(a*1.50)", "I(a*123456789012)",
  "I(a*1e-20)", "I(a*.1234567890123456789)", "poly(a,2,raw=TRUE)", "I(a>=1&!(b=='x'))", "I(a%in%c(1,2))", "I(a%%2+b%/%2)", "(a>1)+b", "as.factor(a):scale(b)",
  "I((a))", "ifelse(is.na(a),0,a)", "I(a+1L)", "`a`+`2b`", "I(a**2)"
)
formulas <- c(chosen, replicate(250, paste0(part(3), ending())))
rows <- sapply(formulas, function(text) {
  expanded <- terms(as.formula(paste("y ~", text)))
  paste(text, paste(c(attr(expanded, "intercept"), attr(expanded, "term.labels")), collapse = " + "), sep = "\t")
})
writeLines(rows[nchar(rows) < 400], "formulas.tsv")
