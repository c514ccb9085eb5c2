needs_cimc()

awkward <- c("z, \"last\"", "NA", "", "01", "1", " 1", "=\u00c5s\u4e2d", "Total\nsum", NA)

test_that("factors keep their labels and their order", {
  data <- trial()
  attr(data$f, "levels") <- awkward
  data$y[3] <- NA
  is.na(data$f) <- 5
  fit <- condinf(y ~ x + f, data)
  peer <- lm(y ~ x + f, data)
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-9)
  expect_named(coef(fit), c("(Intercept)", "x", paste0("f", awkward[-1])))
  expect_identical(nobs(fit), 214L)

  new <- data.frame(x = 0, f = factor(awkward[c(4, 2, 3, 9)], exclude = NULL))
  expect_equal(unname(predict(fit, new)), unname(coef(peer)[1] + coef(peer)[c(5, 3, 4, 10)]), tolerance = 1e-9)
  expect_error(predict(fit, data.frame(x = 0, f = "other")), "`other`", class = "CIM4311")
  expect_error(predict(fit, data.frame(x = "0", f = "1")), "`x` holds labels", class = "condinf_error")
})

test_that("the levels of clusters keep their labels", {
  data <- trial()
  levels(data$f) <- c(awkward[-9], "-a")
  fit <- condinf(y ~ x + (1 | f) + (1 | g), data)
  expect_identical(rownames(ranef(fit)$f), levels(data$f))
  expect_identical(rownames(ranef(fit)$g), as.character(1:12))
})

test_that("the labels in a model mean those of the data", {
  data <- transform(trial(), arm = factor(g %% 2, 1:0, c("yes", "no")), dose = factor(g %% 3 - 1, 1:-1), site = letters[1 + g %% 4], old = "unused")
  fit <- condinf("
    where site %in% c('a', \"b\",
      'c') & '9' != f & !is.na(arm) # arm == site
    let old = ifelse(f == 2, 'yes', 'no')
    factor dose reference -1
    response y ~ old + dose + I(arm == 'no')
  ", data)
  peer <- lm(y ~ I(f == 2) + relevel(dose, "-1") + I(arm == "no"), data, subset = site != "d" & f != 9)
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-9)
  expect_named(coef(fit), c("(Intercept)", "oldyes", "dose1", "dose0", "I(arm == \"no\")TRUE"))

  expect_warning(condinf("where site != 'e'; response y ~ x", data), "`e`", class = "CIM3016")
  expect_equal(unname(coef(condinf("let h = arm; response y ~ h", data))), unname(coef(lm(y ~ arm, data))))
})

test_that("a factor takes contrasts, groups a statistic and stands in a term of glmmTMB", {
  needs_cimc()
  data <- transform(trial(), g = factor(g), t = gl(3, 6, 216))
  fit <- condinf("factor f contrasts sum; response y ~ f + mean(x, by = g); method laplace", data)
  peer <- lm(y ~ f + ave(x, g), data, contrasts = list(f = "contr.sum"))
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-6)

  serial <- function(model) logLik(suppressWarnings(condinf(model, data, method = "laplace")))
  expect_equal(serial("response y ~ cs(0 + t | g)"), serial("response y ~ (0 + t | g); random g ~ normal(covariance = exchangeable)"))
  expect_named(coef(condinf("factor t levels (3, 2, 1); response y ~ t", data)), c("(Intercept)", "t2", "t1"))
  expect_error(condinf("reshape v = (x, y) by k; response v ~ k", data), "make it long in R", class = "condinf_error")
})

test_that("the second level of a response is the success", {
  data <- transform(trial(), ill = factor(y > 2, c(TRUE, FALSE), c("yes", "no")))
  fit <- condinf(ill ~ x, data, binomial("probit"))
  expect_equal(coef(fit), coef(glm(ill ~ x, binomial("probit"), data, epsilon = 1e-12)), tolerance = 1e-5)
  expect_output(print(fit), "success is `no`")
})

test_that("contrasts that are not kept get a warning", {
  data <- transform(trial(), f = ordered(f), g = ordered(g))
  expect_warning(fit <- condinf(y ~ f + (1 | g), data), "`f`", class = "condinf_contrasts")
  expect_equal(coef(fit), coef(condinf(y ~ f + (1 | g), transform(data, f = factor(f, ordered = FALSE)))))
  expect_silent(condinf(y ~ f + (1 | g), data[sample(216), ], contrasts = list(f = "contr.poly")))
  expect_warning(condinf("response y ~ f + (1 | g)", data), "`f`", class = "condinf_contrasts")
  expect_silent(condinf("response y ~ x + (1 | g)", data[sample(216), ]))
})

test_that("numbers keep every digit", {
  # The whole effect lies beyond the 15th digit.
  data <- transform(trial(), close = 1 + (g %% 2) * 2^-52)
  expect_equal(coef(condinf(y ~ I((close - 1) * 2^52), data))[[2]], coef(lm(y ~ I(g %% 2), data))[[2]], tolerance = 1e-9)
  expect_error(condinf(y ~ x, transform(data, x = 1 / (g - 1))), class = "CIM2012")
})

test_that("logicals, dates, times and odd names arrive", {
  data <- trial()
  data[["gr\u00f6\u00dfe, \"cm\""]] <- scale(data$x)
  data$`is old` <- replace(data$g > 6, 1, NA)
  data$day <- replace(as.Date("2024-01-02") + as.integer(data$f)^2, 2, NA)
  data$time <- as.POSIXct("2024-03-30 23:00:00", "Europe/Copenhagen") + (1:216)^2 * 7.25
  data$family <- as.list(data$y)
  fit <- condinf("where day >= \"2024-01-04\"\nresponse y ~ `gr\u00f6\u00dfe, \"cm\"` + `is old` + day + time { family gaussian }", data)
  peer <- lm(y ~ scale(x) + `is old` + day + I(as.numeric(time) / 86400), data, subset = day >= "2024-01-04")
  expect_equal(unname(coef(fit)), unname(coef(peer)), tolerance = 1e-7)
  expect_error(condinf(y ~ family, data), "`family` must hold one", class = "condinf_error")
})

test_that("a survival response has a row for each period", {
  data <- transform(trial(), week = 1 + as.integer(f) %% 3, died = y > 3)
  hazards <- predict(condinf(Surv(week, died) ~ 1, data), data.frame(id = 1), type = "response")
  expect_equal(hazards$fit, sapply(1:3, function(t) with(data, sum(died & week == t) / sum(week >= t))), tolerance = 1e-6)
})
