needs_cimc()

# Version 0.1.0 saved these fits with their answers. The file is never made again.
test_that("a fit of version 0.1.0 gives the answers that it gave", {
  released <- readRDS(test_path("released", "0.1.0.rds"))
  for (name in names(released$fits)) {
    fit <- released$fits[[name]]
    now <- list(
      new = predict(fit, released$new), own = predict(fit),
      interval = predict(fit, released$new, type = "response", target = "average", interval = "confidence"),
      coef = coef(fit), vcov = vcov(fit), confint = confint(fit), fitted = fitted(fit), residuals = residuals(fit),
      quantile = residuals(fit, "quantile"), ranef = ranef(fit), VarCorr = VarCorr(fit), logLik = logLik(fit),
      summary = coef(summary(fit))
    )
    expect_agrees(now, released$answers[[name]], tolerance = 1e-9)
    expect_output(print(summary(fit)), "fhigh, very")
    expect_identical(answer(fit, "means", variables = "f")$means$at.f, c("low", "01", "high, very"))
    expect_true(all(answer(fit, "diagnose")$influence$level %in% letters[1:8]))
  }
})
