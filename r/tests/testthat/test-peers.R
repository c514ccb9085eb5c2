# Each generic and package gives on our fit what it gives on the peer's.
needs_cimc()
for (name in c("lme4", "glmmTMB", "emmeans", "broom.mixed", "car", "performance", "mice")) skip_if_not_installed(name)

# lme4 draws its plot at once.
grDevices::pdf(NULL)
set.seed(4)
study <- data.frame(g = gl(30, 12), x = rnorm(360), arm = gl(3, 1, 360, c("b", "a", "c")))[-(1:5), ]
study <- within(study, {
  eta <- 0.5 * x + 0.3 * (arm == "a") + rnorm(30, sd = 0.8)[g]
  amount <- eta + rnorm(30, sd = 0.5)[g] * x + rnorm(355)
  ill <- rbinom(355, 1, plogis(eta))
  count <- rpois(355, exp(2 + eta / 2)) * rbinom(355, 1, plogis(1 - x / 2))
})
exact <- lme4::glmerControl("bobyqa", tolPwrss = 1e-12)
cases <- list(
  gaussian = list(style = "lme4", peer = quote(lme4::lmer(amount ~ x + arm + (x | g), study, REML = TRUE))),
  binary = list(style = "lme4", peer = quote(lme4::glmer(ill ~ x + arm + (1 | g), study, binomial, exact, nAGQ = 1))),
  zeros = list(style = "glmmTMB", peer = quote(glmmTMB::glmmTMB(count ~ x + arm + (1 | g), study, poisson, ~x, REML = FALSE)))
)

for (name in names(cases)) {
  # The whole migration.
  call <- match.call(eval(cases[[name]]$peer[[1]]), cases[[name]]$peer)
  # insight fits the peer again, from where `study` cannot be seen.
  call$data <- study
  peer <- eval(call)
  call[[1]] <- quote(condinf)
  fit <- suppressWarnings(eval(call))
  is_lme4 <- cases[[name]]$style == "lme4"
  same <- function(part, tolerance = 2e-3) {
    expect_agrees(suppressWarnings(part(fit)), suppressMessages(suppressWarnings(part(peer))), tolerance)
  }
  mean_of <- function(x) if (is_lme4) x else x$cond

  test_that(paste("the generics agree:", name), {
    like(cases[[name]]$style)
    for (part in c(fixef, ranef, coef, vcov, sigma, logLik, AIC, BIC, nobs, df.residual, extractAIC, model.matrix)) same(part)
    for (part in c(fitted, residuals, predict)) same(function(x) unname(part(x)))
    same(function(x) coef(summary(x))[if (is_lme4) cbind(rep(1:4, 2), rep(1:2, each = 4)) else 1:2])
    same(function(x) lapply(mean_of(VarCorr(x)), function(own) list(own[, ], attr(own, "stddev"))))
    same(function(x) as.data.frame(ranef(x))[c("grpvar", "term", "grp", "condval")])
    same(function(x) model.frame(x)[1:4])
    same(function(x) c(deparse(formula(x)), labels(terms(x)), unlist(family(x)[1:2])))
    same(function(x) unname(residuals(x, "response")))
    new <- data.frame(x = c(0, 1), arm = "c", g = c("3", "new"))
    same(function(x) unname(predict(x, new, type = "response", allow.new.levels = TRUE)))
    same(function(x) unname(predict(x, new, re.form = NA, allow.new.levels = TRUE)))
    expect_error(predict(fit, new, allow.new.levels = FALSE), class = "CIM4312")
    same(function(x) anova(update(x, . ~ . - arm), x)[c("AIC", "logLik", "Chisq", "Pr(>Chisq)")])
    same(function(x) unname(as.list(drop1(x, test = "Chisq"))))
    if (is_lme4) {
      same(function(x) as.data.frame(VarCorr(x)))
      same(function(x) c(lme4::isSingular(x), lme4::ngrps(x), lme4::getME(x, "theta"), use.names = FALSE))
      same(function(x) lapply(plot(x)$panel.args[[1]][c("x", "y")], unname))
      same(function(x) fixef(lme4::refit(x, simulate(peer, seed = 1)[[1]])), 0.01)
      same(function(x) confint(x, parm = "beta_", method = "Wald"), if (name == "gaussian") 0.05 else 2e-3)
      expect_identical(capture.output(print(VarCorr(fit), 3)), capture.output(print(VarCorr(peer), 3)))
    } else {
      for (type in c("conditional", "zprob", "zlink")) same(function(x) unname(predict(x, new[1, ], type = type)))
      same(function(x) lapply(predict(x, new[1, ], re.form = NA, se.fit = TRUE), unname))
    }

    # Both draw from one law, so the moments of their data sets differ only by chance.
    moments <- lapply(list(fit, peer), function(x) {
      sets <- simulate(x, 200, seed = 1)
      expect_identical(dim(sets), c(355L, 200L))
      sapply(sets, function(y) c(mean(y), mean(y <= 0), var(tapply(y, study$g, mean)), cor(y, study$x)))
    })
    for (k in 1:4) expect_gt(t.test(moments[[1]][k, ], moments[[2]][k, ])$p.value, 0.001)
  })

  test_that(paste("other packages agree:", name), {
    columns <- function(table) as.data.frame(table)[intersect(names(table), c("emmean", "prob", "rate", "estimate", "ratio", "odds.ratio", "x.trend", "SE"))]
    means <- function(x, ...) emmeans::emmeans(x, "arm", type = "response", lmer.df = "satterthwaite", ...)
    same(function(x) columns(summary(means(x))))
    same(function(x) columns(summary(pairs(means(x)))))
    same(function(x) columns(summary(emmeans::emtrends(x, ~1, "x", lmer.df = "satterthwaite"))))
    if (name == "gaussian") same(function(x) summary(means(x))$df)
    if (!is_lme4) same(function(x) summary(emmeans::emmeans(x, "x", at = list(x = 0:1), component = "zi"))[2:3])

    same(function(x) broom.mixed::tidy(x)[c("effect", "group", "term", "estimate", "std.error")])
    same(function(x) broom.mixed::tidy(x, "ran_vals")[c("level", "term", "estimate")])
    same(function(x) broom.mixed::glance(x)[c("nobs", "sigma", "logLik", "AIC", "BIC", "df.residual")])
    if (name == "gaussian") same(function(x) lapply(broom.mixed::augment(x)[c(".fitted", ".resid", ".fixed")], unname))

    same(function(x) car::Anova(x))
    same(function(x) car::Anova(x, type = 3))
    # car cannot read glmmTMB's coefficients by itself.
    if (is_lme4) same(function(x) car::linearHypothesis(x, "arma = armc")$Chisq)
    if (!is_lme4) same(function(x) car::Anova(x, component = "zi"))

    for (part in c(insight::find_response, insight::find_predictors, insight::find_random, insight::n_obs)) same(part)
    for (part in c(insight::find_parameters, insight::get_parameters, insight::get_varcov)) same(part)
    same(function(x) insight::get_statistic(x)[1:2])
    same(function(x) insight::get_data(x)[c("x", "arm", "g")])
    same(function(x) insight::model_info(x)[c("is_linear", "is_binomial", "is_count", "is_zero_inflated", "is_mixed")])
    for (part in c(insight::get_variance, performance::r2, performance::icc, performance::rmse)) same(part)
    same(performance::check_singularity)
    same(function(x) performance::check_collinearity(x)$VIF)
    same(function(x) performance::model_performance(x, "common"))

    incomplete <- study[c("x", "arm", "g", all.vars(call$formula)[1])]
    incomplete$x[seq(7, 355, by = 20)] <- NA
    imputed <- mice::mice(incomplete, 3, "norm", maxit = 1, seed = 1, printFlag = FALSE)
    pooled <- function(fitter) {
      call[[1]] <- fitter
      call$data <- NULL
      fits <- suppressWarnings(eval(bquote(with(imputed, .(call)))))
      mice::pool(fits)$pooled[c("term", "estimate", "t", "dfcom")]
    }
    expect_agrees(pooled(quote(condinf)), pooled(cases[[name]]$peer[[1]]))
  })
}
