# Writes peers.txt: what lme4, lmerTest, emmeans and glmmTMB answer for the example data.
# Run from the repository's root: Rscript tests/Cli.Tests/Answers/peers.R
suppressMessages({ library(lmerTest); library(emmeans); library(glmmTMB) })
emm_options(lmer.df = "satterthwaite", lmerTest.limit = 1e6, msg.interaction = FALSE)
sink("tests/Cli.Tests/Answers/peers.txt")

tight <- list(xtol_abs = 1e-12, ftol_abs = 1e-14, xtol_rel = 1e-12, ftol_rel = 1e-15)
exact <- glmerControl("bobyqa", tolPwrss = 1e-13, optCtrl = list(rhoend = 1e-10))
reml <- function(formula, data) eval(bquote(lmer(.(formula), .(substitute(data)), control = lmerControl(optCtrl = tight))), globalenv())
laplace <- function(formula, data, family) eval(bquote(glmer(.(formula), .(substitute(data)), .(substitute(family)), control = exact)), globalenv())
example <- function(name) read.csv(sprintf("examples/data/%s.csv", name), stringsAsFactors = TRUE)
line <- function(...) cat(paste(...), "\n", sep = "")
field <- function(name, values) line(" ", name, paste(signif(as.numeric(values), 8), collapse = " "))
coefs <- function(fit) if (is(fit, "glmmTMB")) fixef(fit)$cond else fixef(fit)
covariance <- function(fit) as.matrix(if (is(fit, "glmmTMB")) vcov(fit)$cond else vcov(fit))

terms_of <- function(fit, data) {
  line("run anova")
  if (is(fit, "lmerMod")) {
    table <- anova(fit)
    field("terms.f", table$`F value`); field("terms.df", table$NumDF); field("terms.denominator_df", table$DenDF); field("terms.p", table$`Pr(>F)`)
  } else {
    hypotheses <- lmerTest:::get_contrasts_type3(lm(update(lme4::nobars(formula(fit)), seq_len(nrow(data)) ~ .) |> `environment<-`(environment()), data))
    field("terms.chi_squared", sapply(hypotheses, function(l) { v <- l %*% coefs(fit); t(v) %*% solve(l %*% covariance(fit) %*% t(l), v) }))
  }
}

means_of <- function(fit, arguments, specs, adjust = "tukey", ...) {
  line("run means", arguments)
  grid <- emmeans(fit, specs, ...)
  link <- as.data.frame(summary(grid)); response <- as.data.frame(summary(grid, type = "response")); n <- ncol(link)
  field("means.link", link$emmean); field("means.link_se", link$SE); field("means.df", link$df)
  field("means.mean", response[[n - 4]]); field("means.mean_se", response$SE); field("means.mean_upper", response[[n]])
  pairs <- as.data.frame(summary(pairs(grid, adjust = adjust), infer = TRUE, type = "response"))
  at <- match("SE", names(pairs))
  if (names(pairs)[at - 1] == "estimate") { field("contrasts.estimate", pairs$estimate); field("contrasts.se", pairs$SE); field("contrasts.lower", pairs[[at + 2]]) }
  else { field("contrasts.ratio", pairs[[at - 1]]); field("contrasts.ratio_se", pairs$SE); field("contrasts.ratio_lower", pairs[[at + 2]]) }
  field("contrasts.df", pairs$df); field("contrasts.p", pairs$p.value)
}

# A few rows by themselves, so that scale() and poly() must keep their constants, and factors their levels.
predictions_of <- function(fit, rows, data) {
  new <- data[rows, ]
  line("rows", paste(rows, collapse = " "))
  line("run predict --for known")
  field("predictions.link", predict(fit, new)); field("predictions.mean", predict(fit, new, type = "response"))
  line("run predict --for typical")
  field("predictions.link", predict(fit, new, re.form = NA))
  x <- model.matrix(delete.response(terms(fit)), model.frame(delete.response(terms(fit)), new, xlev = lapply(Filter(is.factor, data), levels)) |> suppressWarnings())
  field("predictions.link_se", sqrt(rowSums((x %*% covariance(fit)) * x)))
}

sleep <- example("sleepstudy")
line("case sleep_slopes sleepstudy 2e-4 response Reaction ~ Days + (Days | Subject) { family gaussian }; method conditional")
fit <- reml(Reaction ~ Days + (Days | Subject), sleep)
terms_of(fit); means_of(fit, "Days --at Days=0,4.5,9", ~Days, at = list(Days = c(0, 4.5, 9))); predictions_of(fit, c(1, 25, 180), sleep)

oats <- example("oats")
line("case oats_split_plot oats 2e-4 response Y ~ N * V + (1 | B/V) { family gaussian }; method conditional")
fit <- reml(Y ~ N * V + (1 | B / V), oats)
terms_of(fit); means_of(fit, "V", ~V); means_of(fit, "N V", ~ N * V); predictions_of(fit, c(2, 30, 72), oats)

high <- subset(oats, Y > 72)
line("case oats_unbalanced oats 2e-4 where Y > 72; response Y ~ N * V + (1 | B/V) { family gaussian }; method laplace(reml = true)")
fit <- reml(Y ~ N * V + (1 | B / V), high)
terms_of(fit); means_of(fit, "V --by N --adjust holm", ~ V | N, "holm"); means_of(fit, "N", ~N); predictions_of(fit, c(2, 30, 72), oats)

gap <- subset(oats, N != "0.2cwt" | V != "Victory")
line("case oats_empty_cell oats 2e-4 where N != \"0.2cwt\" | V != \"Victory\"; response Y ~ N * V + (1 | B/V) { family gaussian }; method laplace(reml = true)")
fit <- suppressMessages(reml(Y ~ N * V + (1 | B / V), gap))
means_of(fit, "N --adjust none", ~N, "none")

schools <- example("scotssec")
line("case schools_crossed scotssec 2e-4 response attain ~ poly(verbal, 2) * sex + scale(social) + (1 | primary) + (1 | second) { family gaussian }; method laplace(reml = true)")
fit <- reml(attain ~ poly(verbal, 2) * sex + scale(social) + (1 | primary) + (1 | second), schools)
terms_of(fit); means_of(fit, "sex", ~sex); means_of(fit, "sex --by verbal --at verbal=-20,20", ~ sex | verbal, at = list(verbal = c(-20, 20))); predictions_of(fit, c(1, 900, 3000), schools)

herds <- transform(example("cbpp"), period = factor(period))
line("case herds_binomial cbpp 2e-3 factor period; response cbind(incidence, size - incidence) ~ period + (1 | herd) { family binomial }; method laplace")
fit <- laplace(cbind(incidence, size - incidence) ~ period + (1 | herd), herds, binomial)
terms_of(fit, herds); means_of(fit, "period", ~period); predictions_of(fit, c(3, 20, 56), herds)

seizures <- example("epil")
line("case seizures epil 2e-3 response y ~ lbase * trt + lage + V4 + (1 | subject) { family poisson }; method laplace")
fit <- laplace(y ~ lbase * trt + lage + V4 + (1 | subject), seizures, poisson)
terms_of(fit, seizures); means_of(fit, "trt", ~trt); predictions_of(fit, c(1, 100, 232), seizures)

women <- example("contraception")
line("case contraception contraception 2e-3 response use ~ livch * urban + poly(age, 2) + (1 | district) { family binomial }; method laplace")
# lme4's Hessian, by differences, is 0.5% off for the large coefficients of poly().
fit <- glmmTMB(use ~ livch * urban + poly(age, 2) + (1 | district), women, binomial)
terms_of(fit, women); means_of(fit, "livch --by urban --adjust bonferroni", ~ livch | urban, "bonferroni", df = Inf); predictions_of(fit, c(2, 3), women)

owls <- example("owls")
line("case owls_negative_binomial owls 2e-3 response SiblingNegotiation ~ FoodTreatment * SexParent + offset(log(BroodSize)) + (1 | Nest) { family negative_binomial }; method laplace")
fit <- glmmTMB(SiblingNegotiation ~ FoodTreatment * SexParent + offset(log(BroodSize)) + (1 | Nest), owls, nbinom2)
terms_of(fit, owls); means_of(fit, "FoodTreatment SexParent", ~ FoodTreatment * SexParent, df = Inf)
means_of(fit, "FoodTreatment --at BroodSize=1", ~FoodTreatment, offset = 0, df = Inf); predictions_of(fit, c(1, 300, 599), owls)
