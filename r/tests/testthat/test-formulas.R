needs_cimc()
skip_if_not_installed("lme4")

uneven <- function() {
  data <- transform(trial(), z = runif(216, 1, 5), w = rep(1:3, 72), arm = gl(3, 6, 216, c("b", "a", "c")))
  data$y[c(4, 50)] <- NA
  data[sample(setdiff(1:216, seq(1, 60, by = 7))), ]
}

# With the arguments of lmer().
expect_lmers <- function(..., new = NULL) {
  call <- sys.call()
  call["new"] <- list(NULL)
  call <- match.call(lme4::lmer, call[names(call) != "new"])
  call[[1]] <- quote(lme4::lmer)
  peer <- eval(call, parent.frame())
  call[[1]] <- quote(condinf)
  call$REML <- lme4::isREML(peer)
  fit <- eval(call, parent.frame())
  expect_agrees(fixef(fit), lme4::fixef(peer), 1e-4)
  expect_agrees(c(logLik(fit)), c(logLik(peer)), 1e-7)
  expect_agrees(model.matrix(fit), model.matrix(peer), 1e-10)
  expect_identical(attr(model.matrix(fit), "assign"), attr(model.matrix(peer), "assign"))
  expect_agrees(model.frame(fit)[names(model.frame(peer))], model.frame(peer), 1e-10)
  if (!is.null(new)) expect_agrees(predict(fit, new), predict(peer, new), 1e-4)
  invisible(list(fit = fit, peer = peer))
}

test_that("lmer's arguments mean the same", {
  data <- uneven()
  limit <- 4.5
  expect_lmers(formula = y ~ x + arm + (1 | g), data = data, subset = z < limit & arm != "a", weights = w, REML = FALSE)
  expect_lmers(y ~ x + (1 | g), data, offset = log(z), subset = -(1:20), control = lme4::lmerControl("bobyqa"))
  both <- expect_lmers(y ~ x + offset(z) + (1 | g), data, na.action = na.omit, new = data[1:3, ])
  expect_agrees(fitted(both$fit), fitted(both$peer))
  expect_agrees(fitted(update(both$fit, na.action = na.exclude)), fitted(update(both$peer, na.action = na.exclude)))
  expect_error(condinf(y ~ x + (1 | g), data, na.action = na.fail), "missing values")
  expect_identical(fixef(with(data, condinf("y ~ x + offset(z) + (1 | g)", REML = TRUE))), fixef(both$fit))
  expect_named(fixef(condinf(y ~ . - g + (1 | g), data[c("y", "x", "z", "g")])), c("(Intercept)", "x", "z"))

  by_quadrature <- condinf(y > 2 ~ x + (1 | g), data, binomial, nAGQ = 7)
  expect_agrees(fixef(by_quadrature), lme4::fixef(lme4::glmer(y > 2 ~ x + (1 | g), data, binomial, nAGQ = 7)))
  shares <- suppressWarnings(condinf(incidence / size ~ period + (1 | herd), lme4::cbpp, binomial, weights = size, nAGQ = 1))
  counts <- suppressWarnings(update(shares, cbind(incidence, size - incidence) ~ ., weights = NULL))
  expect_agrees(list(fixef(shares), logLik(shares)), list(fixef(counts), logLik(counts)), 1e-7)
  expect_error(condinf("response y ~ x", data, subset = z > 2), "`subset` goes with a formula")
})

test_that("any contrasts are R's, and change no test of type III", {
  skip_if_not_installed("lmerTest")
  like("lme4")
  data <- transform(uneven(), dose = ordered(w), old = z > 3)
  own <- cbind(first = c(2, -1, -1), second = c(0, 1, -1))
  plain <- condinf(y ~ arm * dose + old + (1 | g), data, REML = TRUE)
  for (codings in list(NULL, list(arm = "contr.sum"), list(arm = own, old = "contr.sum", dose = contr.SAS))) {
    both <- expect_lmers(y ~ arm * dose + old + (1 | g), data, contrasts = codings, new = data[c(9, 30), ])
    expect_agrees(anova(both$fit)$`F value`, anova(plain)$`F value`, 1e-4)
  }
  peer <- lmerTest::lmer(y ~ arm * dose + old + (1 | g), data)
  for (type in 1:3) expect_agrees(anova(plain, type = type)[-4], anova(peer, type = type)[-4], 0.01)
  expect_error(predict(both$fit, transform(data, arm = "d")), "`d`", class = "CIM4311")
})

test_that("R calculates the functions of a formula, and new rows get the constants of the fit", {
  data <- uneven()
  new <- data.frame(x = c(-1, 0.5), z = c(2, 7), arm = c("c", "c"), g = c(2, 3))
  power <- 1.5
  hinge <- function(x, at) pmax(x - at, 0)
  expect_lmers(y ~ splines::ns(z, 3) * arm + poly(x, 2) + (1 | g), data, new = new)
  expect_lmers(log(y + 50) ~ I(z^power) + hinge(x, 0.2):arm + scale(x) + (1 | g), data, new = new)

  # lme4 itself would take these constants from the new rows.
  fit <- condinf(y ~ I(x - mean(x)) + I(scale(z)^2) + cut(x, 3) + as.numeric(arm) + (1 | factor(g)), data)
  rows <- c(20, 21)
  expect_agrees(predict(fit, droplevels(data[rows, ])), fitted(fit)[rows], 1e-8)
  power <- 3
  centre <- function(x) x - mean(x)
  hidden <- condinf(y ~ centre(z) + (1 | g), data)
  expect_agrees(predict(hidden, data[rows, ]), fitted(hidden)[rows], 1e-8)
  expect_error(predict(hidden, new), "depend on the other rows", class = "condinf_error")
  expect_error(predict(fit, new["x"]), "no column", class = "CIM3001")
  expect_error(condinf(y ~ nothing(x), data), "could not find function", class = "condinf_error")
  expect_error(condinf(y ~ amr + (1 | g), data), "did you mean `arm`", class = "CIM3001")
})

test_that("what only cimc can calculate is left to it", {
  data <- uneven()
  data$x[9] <- NA
  right <- "I(x - mean(x)) + mean(z, by = g) + Arm + (1 | g)"
  expect_identical(coef(condinf(as.formula(paste("y ~", right)), data)), coef(condinf(paste("response y ~", right), data)))
})

test_that("a list of formulas is a joint model", {
  data <- transform(uneven(), k = rpois(207, exp(0.3 * x + sin(g))))
  fit <- condinf(list(y ~ log(z) + (1 | g), k ~ x + (1 | g)), data, list(gaussian, poisson), method = "laplace")
  text <- condinf("response y ~ log(z) + (1 | g)\nresponse k ~ x + (1 | g) { family poisson }", data, method = "laplace")
  for (part in c(coef, vcov, VarCorr, logLik, fitted, anova)) expect_equal(part(fit), part(text))
  expect_equal(predict(fit, data[1:2, ]), predict(text, data[1:2, ]))
  expect_error(model.matrix(fit), "name one of the responses")
  expect_match(paste(readLines(report(fit, browse = FALSE)), collapse = ""), "<html.*Coefficients of k")
})

test_that("marginal means hold an offset as they do for glmer", {
  skip_if_not_installed("emmeans")
  means <- function(fit, ...) summary(emmeans::emmeans(fit, "period", ...))[c("emmean", "SE")]
  for (call in expression(
    lme4::glmer(incidence ~ period + offset(log(size)) + (1 | herd), lme4::cbpp, poisson),
    lme4::glmer(incidence ~ period + (1 | herd), lme4::cbpp, poisson, offset = log(size))
  )) {
    call$control <- lme4::glmerControl(tolPwrss = 1e-12)
    peer <- eval(call)
    call[[1]] <- quote(condinf)
    call$nAGQ <- 1
    fit <- eval(call)
    expect_agrees(means(fit), means(peer))
    expect_agrees(means(fit, offset = 0), means(peer, offset = 0))
  }
})

test_that("a fit is updated where its data is, and restricted likelihoods are not compared in silence", {
  fit <- (function(rows) condinf(y ~ x + z + (1 | g), rows))(uneven())
  smaller <- update(fit, . ~ . - z)
  expect_named(fixef(smaller), c("(Intercept)", "x"))
  expect_warning(table <- AIC(fit, smaller), class = "condinf_restricted")
  expect_identical(rownames(table), c("fit", "smaller"))
  expect_silent(BIC(fit, update(fit, . ~ . + (1 | f))))
})
