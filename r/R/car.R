# car's: Wald's chi-squared tests, or F tests with the fit's own degrees of freedom.
Anova.condinf <- function(mod, type = c("II", "III", 2, 3), test.statistic = c("Chisq", "F"), component = "cond",
                          response = NULL, ...) {
  index <- one_response(checked(mod, ...), response)
  type <- type_number(type[1])
  if (type == 1) refuse("`type` must be 2 or 3")
  each <- hypotheses(mod, index, if (type == 3) 0 else 2, component)
  if (match.arg(test.statistic) == "F") {
    if (component != "cond") refuse("F tests exist only for the conditional component")
    tests <- test_hypotheses(mod, index, each)
    table <- data.frame(tests$f, tests$df, tests$denominator_df, tests$p, row.names = tests$term)
    names(table) <- c("F", "Df", "Df.res", "Pr(>F)")
  } else {
    coefficients <- coefficient_table(mod, component)
    own <- coefficients$response == mod$responses$name[index]
    covariance <- stats::vcov(mod, component)[own, own, drop = FALSE]
    statistic <- vapply(each, FUN.VALUE = 0, function(rows) {
      values <- rows %*% coefficients$estimate[own]
      if (nrow(rows)) sum(values * solve(rows %*% covariance %*% t(rows), values)) else NA_real_
    })
    df <- vapply(each, nrow, 0)
    table <- data.frame(statistic, df, stats::pchisq(statistic, df, lower.tail = FALSE))
    names(table) <- c("Chisq", "Df", "Pr(>Chisq)")
  }
  kind <- if (names(table)[1] == "F") "F" else "chisquare"
  anova_table(table, c(
    paste0("Analysis of Deviance Table (Type ", strrep("I", type), " Wald ", kind, " tests)\n"),
    paste("Response:", mod$responses$name[index])
  ))
}

linearHypothesis.condinf <- function(model, ..., component = "cond", test = "Chisq") {
  default <- utils::getS3method("linearHypothesis", "default", envir = asNamespace("car"))
  if (!identical(test, "Chisq")) refuse("`test` must be \"Chisq\"\n  help: emmeans::test(joint = TRUE) gives F tests")
  default(
    model, ..., test = test, coef. = fixef(model, component), vcov. = stats::vcov(model, component),
    suppress.vcov.msg = TRUE
  )
}
