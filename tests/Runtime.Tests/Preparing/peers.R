# Writes visits.csv, and prints the values that the tests of this folder hold: Rscript peers.R
suppressMessages({library(lme4); library(glmmTMB); library(emmeans)})
options(digits = 9, width = 200)
set.seed(4)
d <- expand.grid(time = 1:4, id = 1:60)
d$arm <- c("placebo", "low", "high")[1 + d$id %% 3]
d$pain <- sample(c("none", "mild", "severe"), nrow(d), TRUE)
d$x <- round(rnorm(60)[d$id] + rnorm(nrow(d)), 2)
serial <- as.vector(replicate(60, arima.sim(list(ar = 0.6), 4)))
d$y <- round(5 + 0.5 * d$x + (d$arm == "high") + 0.7 * (d$pain == "severe") * (d$arm == "low") + serial + rnorm(nrow(d), sd = 0.7), 2)
d$count <- rnbinom(nrow(d), mu = exp(1 + 0.2 * d$x + 0.4 * rnorm(60)[d$id]), size = 4)
d$cost <- round(rgamma(nrow(d), 8, 8 * (0.5 + 0.03 * d$x + 0.06 * rnorm(60)[d$id])), 2)

# Late visits are lost more often, so that the columns of the times differ in size.
d <- d[runif(nrow(d)) > 0.1 * (d$time - 1), ]
d <- rbind(d, transform(d, y = round(y + rnorm(nrow(d), sd = 0.8), 2))[runif(nrow(d)) < 0.5, ])
write.csv(d, "visits.csv", row.names = FALSE, quote = FALSE)

d$pain <- ordered(d$pain, c("none", "mild", "severe"))
d$arm <- factor(d$arm, c("placebo", "low", "high"))
contrasts(d$arm) <- "contr.sum"
coded <- lmer(y ~ arm * pain + x + (1 | id), d)
print(fixef(coded))
print(summary(emmeans(coded, "arm", lmer.df = "asymptotic"))$emmean)
print(joint_tests(coded, lmer.df = "asymptotic")$F.ratio)

d$t <- factor(d$time)
d$between <- ave(d$x, d$id)
print(fixef(lmer(y ~ I(x - between) + between + (1 | id), d)))
show <- function(formula, family = gaussian) {
  fit <- glmmTMB(formula, d, family)
  cat(deparse1(formula), format(logLik(fit)), attr(logLik(fit), "df"), format(sqrt(VarCorr(fit)$cond[[1]][1, 1])), fit$sdr$pdHess, "\n")
}
show(y ~ x + ar1(0 + t | id))
show(y ~ x + ar1(0 + t | id) + diag(0 + x | id))
show(y ~ x + cs(0 + t | id))
show(y ~ x + diag(t | id))
show(y ~ x + us(x | id))
show(count ~ x + (1 | id), nbinom2)
show(cost ~ x + (1 | id), Gamma("log"))

# One variance and one positive correlation, as `homcs` has.
show(y ~ x + (1 | id) + (1 | id:t))
