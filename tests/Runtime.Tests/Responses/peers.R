# Writes peers.csv. Run it from the repository's root, with glmmTMB 1.1.5, emmeans 1.8.4 and ordinal 2022.11-16.
suppressMessages({ library(glmmTMB); library(ordinal); library(emmeans) })
values <- list()
put <- function(name, x) values[[name]] <<- data.frame(name, value = as.vector(unlist(x)))

owls <- read.csv("examples/data/owls.csv")
fit <- glmmTMB(SiblingNegotiation ~ FoodTreatment + offset(log(BroodSize)) + (1 | Nest), owls, nbinom2,
               ziformula = ~ FoodTreatment, dispformula = ~ SexParent)
for (part in c("zi", "disp")) put(paste("owls", part), t(coef(summary(fit))[[part]][, 1:2]))
rows <- data.frame(FoodTreatment = c("Deprived", "Satiated"), SexParent = "Male", BroodSize = c(4, 2), Nest = c("Oleyes", "Bochet"))
for (type in c("response", "conditional", "zprob")) {
  put(paste("owls typical", type), do.call(rbind, predict(fit, rows, type = type, se.fit = TRUE, re.form = NA)))
  put(paste("owls known", type), do.call(rbind, predict(fit, rows, type = type, se.fit = TRUE)))
}
put("owls zi odds ratio", summary(pairs(emmeans(fit, "FoodTreatment", component = "zi"), type = "response"))[c("odds.ratio", "SE")])
put("owls mu ratio", summary(pairs(emmeans(fit, "FoodTreatment"), type = "response"))[c("ratio", "SE")])

wine <- transform(read.csv("examples/data/wine.csv"), rating = ordered(rating), judge = factor(judge))
for (link in c("logit", "probit")) {
  fit <- clmm(rating ~ temp + contact + (1 | judge), data = wine, link = link)
  put(paste("wine", link), c(logLik(fit), t(coef(summary(fit))[, 1:2])))
}

# What this clmm calls cloglog is the log-log link, unlike in clm. So here is Laplace's approximation written out.
cloglog <- function(p) {
  thresholds <- c(-Inf, p[1:4], Inf)
  y <- as.integer(wine$rating)
  eta <- p[5] * (wine$temp == "warm") + p[6] * (wine$contact == "yes")
  sum(sapply(split(seq_along(y), wine$judge), function(i) {
    above <- function(k, u) exp(-exp(thresholds[k] - eta[i] - p[7] * u))
    h <- function(u) sum(log(pmax(1e-300, above(y[i], u) - above(y[i] + 1, u)))) - u^2 / 2
    u <- optimize(h, c(-3, 3), maximum = TRUE, tol = 1e-10)$maximum
    u <- u - 5e-4 * (h(u + 1e-3) - h(u - 1e-3)) / (h(u + 1e-3) + h(u - 1e-3) - 2 * h(u))
    h(u) - log((2 * h(u) - h(u + 2e-3) - h(u - 2e-3)) / 4e-6) / 2
  }))
}
best <- optim(c(-1.8, 0.5, 2.4, 3.5, 2, 1.2, 0.8), cloglog, method = "BFGS", control = list(fnscale = -1, reltol = 1e-12))
errors <- sqrt(diag(solve(-optimHess(best$par, cloglog, control = list(ndeps = rep(0.01, 7))))))
put("wine cloglog", c(best$value, rbind(best$par, errors)[, 1:6]))

fit <- clmm(rating ~ temp + contact + (1 | judge), data = wine, threshold = "equidistant")
put("wine equidistant", c(logLik(fit), fit$Theta))
fit <- clmm(rating ~ temp + contact + (1 | judge), data = wine)
put("wine latent", t(summary(emmeans(fit, "temp"))[c("emmean", "SE")]))
grid <- emmeans(fit, "rating", mode = "prob", at = list(temp = "warm", contact = "no"))
put("wine probabilities", t(summary(grid)[c("prob", "SE")]))

write.csv(do.call(rbind, values), "tests/Runtime.Tests/Responses/peers.csv", row.names = FALSE, quote = FALSE)
