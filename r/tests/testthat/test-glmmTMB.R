needs_cimc()
skip_if_not_installed("glmmTMB")

set.seed(3)
counts <- within(data.frame(g = gl(25, 16), x = rnorm(400), z = runif(400)), {
  eta <- 1.5 + 0.3 * x + rnorm(25, sd = 0.5)[g] + rnorm(25, sd = 0.3)[g] * x
  y <- rnbinom(400, exp(1 + z), mu = exp(eta)) * rbinom(400, 1, plogis(1 + rnorm(25)[g]))
  size <- eta + rnorm(400, sd = exp(z))
})

test_that("its families and further formulas give its likelihood and estimates", {
  like("glmmTMB")
  for (call in expression(
    glmmTMB(y ~ x + (1 | g), counts, glmmTMB::nbinom2, ziformula = ~ (1 | g), dispformula = ~ sqrt(z)),
    glmmTMB(y ~ x + (x | g), counts, poisson, ziformula = ~ (1 | g)),
    glmmTMB(y ~ x + (1 | g), counts, glmmTMB::nbinom1, ziformula = ~1),
    glmmTMB(y ~ x + (1 | g), counts, glmmTMB::truncated_poisson, ziformula = ~.),
    glmmTMB(y ~ x + (1 | g), counts[counts$y > 0, ], glmmTMB::truncated_nbinom2)
  )) {
    call <- match.call(glmmTMB::glmmTMB, call)
    call[[1]] <- quote(glmmTMB::glmmTMB)
    peer <- eval(call)
    call[[1]] <- quote(condinf)
    call$REML <- FALSE
    fit <- suppressWarnings(eval(call))
    expect_agrees(logLik(fit), logLik(peer), 1e-6)
    expect_equal(attr(logLik(fit), "df"), attr(logLik(peer), "df"))
    parts <- c("cond", "zi", if (!is.null(call$dispformula)) "disp")
    expect_agrees(fixef(fit)[parts], fixef(peer)[parts])
    expect_agrees(ranef(fit), ranef(peer))
    if (is.null(call$dispformula)) expect_agrees(sigma(fit), sigma(peer))
    new <- counts[1:3, ]
    expect_agrees(unname(predict(fit, new, type = "conditional")), predict(peer, new, type = "conditional"))
  }
})

test_that("what R has no table for is printed by cimc", {
  fit <- suppressWarnings(condinf(size ~ s(z, k = 5) + x + (1 | g), counts))
  expect_output(print(summary(fit)), "s(z", fixed = TRUE)
  expect_agrees(predict(fit, counts[1:3, ]), fitted(fit)[1:3], 1e-8)
  expect_error(model.matrix(fit), class = "CIM5707")
})
