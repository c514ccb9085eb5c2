needs_cimc()
skip_if_not_installed("lme4")

test_that("a balanced Gaussian fit is lmer's", {
  fit <- condinf(Reaction ~ Days + (Days | Subject), lme4::sleepstudy)
  peer <- lme4::lmer(Reaction ~ Days + (Days | Subject), lme4::sleepstudy, control = lme4::lmerControl(optimizer = "bobyqa"))
  expect_equal(coef(fit), lme4::fixef(peer), tolerance = 1e-8)
  expect_equal(vcov(fit), as.matrix(vcov(peer)), tolerance = 1e-4)
  expect_equal(VarCorr(fit)$Subject, lme4::VarCorr(peer)$Subject, tolerance = 1e-4)
  expect_equal(sigma(fit), sigma(peer), tolerance = 1e-5)
  expect_equal(as.matrix(lme4::ranef(fit)$Subject), as.matrix(lme4::ranef(peer)$Subject), tolerance = 1e-4)
  expect_equal(predict(fit), predict(peer), tolerance = 1e-5)
  expect_equal(fitted(fit), fitted(peer), tolerance = 1e-5)
  expect_equal(residuals(fit, "response"), residuals(peer), tolerance = 1e-4)
  expect_identical(nobs(fit), nobs(peer))

  # With 18 subjects there are 17 degrees of freedom.
  for (level in c(0.95, 0.8)) {
    limits <- lme4::fixef(peer) + outer(sqrt(diag(as.matrix(vcov(peer)))), qt(c(1 - level, 1 + level) / 2, 17))
    expect_equal(unname(confint(fit, level = level)), unname(limits), tolerance = 1e-4)
  }
  expect_identical(dimnames(confint(fit, "Days")), list("Days", c("2.5 %", "97.5 %")))
  expect_equal(coef(summary(fit))["Days", "df"], 17, tolerance = 1e-3)
  expect_equal(c(logLik(fit)), c(logLik(peer)), tolerance = 1e-7)
  expect_error(logLik(condinf(Reaction ~ Days + (Days | Subject), lme4::sleepstudy, method = "conditional")), class = "condinf_no_likelihood")

  new <- data.frame(Days = c(3, NA, 12), Subject = c("372", "308", "nobody"))
  expect_warning(expect_warning(ours <- predict(fit, new), "`nobody`", class = "CIM4312"), class = "CIM4314")
  expect_equal(ours, predict(peer, new, allow.new.levels = TRUE), tolerance = 1e-5)
  typical <- predict(fit, data.frame(Days = 0), target = "typical", interval = "confidence")
  expect_equal(c(typical$lower, typical$upper), unname(confint(fit)[1, ]), tolerance = 1e-6)
  expect_error(predict(fit, new, reform = NA), "reform", class = "condinf_error")
})

test_that("a binomial fit is glmer's", {
  model <- cbind(incidence, size - incidence) ~ period + (1 | herd)
  fit <- suppressWarnings(condinf(model, lme4::cbpp, binomial, method = "laplace"))
  peer <- lme4::glmer(model, lme4::cbpp, binomial, control = lme4::glmerControl(tolPwrss = 1e-12))
  expect_equal(fixef(fit), lme4::fixef(peer), tolerance = 1e-4)
  expect_equal(vcov(fit), as.matrix(vcov(peer)), tolerance = 1e-3)
  expect_equal(c(logLik(fit), AIC(fit), BIC(fit)), c(logLik(peer), AIC(peer), BIC(peer)), tolerance = 1e-6)
  expect_equal(predict(fit, lme4::cbpp, type = "response"), predict(peer, type = "response"), tolerance = 1e-3)
  expect_equal(residuals(fit), residuals(peer, "pearson"), tolerance = 1e-3)
})

test_that("two independent responses are two of lmer's fits, each on its own rows", {
  data <- transform(trial(), z = replace(x + rnorm(216) + rnorm(12)[g], 2:9, NA))
  data[1, ] <- NA
  data <- data[sample(216), ]
  fit <- condinf(c("response y ~ x + (1 | g)", "response z ~ x + (1 | g)", "random g ~ normal(covariance = diagonal)", "method laplace(reml = true)"), data)
  peers <- lapply(c(y = y ~ x + (1 | g), z = z ~ x + (1 | g)), lme4::lmer, data, na.action = na.exclude)
  expect_named(coef(fit), c("y:(Intercept)", "y:x", "z:(Intercept)", "z:x"))
  expect_equal(unname(vcov(fit)), unname(as.matrix(Matrix::bdiag(lapply(peers, vcov)))), tolerance = 1e-4)
  expect_equal(ranef(fit)$g$`z:(Intercept)`, lme4::ranef(peers$z)$g[[1]], tolerance = 1e-4)
  expect_equal(fitted(fit), sapply(peers, fitted), tolerance = 1e-4)
  expect_equal(predict(fit), sapply(peers, fitted), tolerance = 1e-4)
  expect_equal(c(logLik(fit)), sum(sapply(peers, logLik)), tolerance = 1e-7)
})

test_that("profile intervals, and predictions from some clusters, are lmer's", {
  model <- diameter ~ 1 + (1 | plate) + (1 | sample)
  fit <- condinf(model, lme4::Penicillin)
  peer <- lme4::lmer(model, lme4::Penicillin)
  expect_agrees(predict(fit, re.form = ~ (1 | sample)), predict(peer, re.form = ~ (1 | sample)), 1e-5)
  expect_error(predict(fit, re.form = ~ (1 | other)), "must repeat", class = "condinf_error")

  fit <- condinf(Yield ~ 1 + (1 | Batch), lme4::Dyestuff)
  limits <- confint(lme4::lmer(Yield ~ 1 + (1 | Batch), lme4::Dyestuff), quiet = TRUE)
  expect_agrees(confint(fit, method = "profile"), limits, 1e-4)
  set.seed(1)
  expect_agrees(confint(fit, method = "boot", nsim = 100)[-1, ], limits[-1, ], 0.02)
})
