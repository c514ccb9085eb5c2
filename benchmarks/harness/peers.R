# A peer has a title, the package to load before the clock starts, and a fit that goes from the table to the standard errors.
# Each runs with its default settings. `build` and `load`, where a peer has them, are not timed.

lme4_estimates <- function(fit, with_likelihood) {
  estimates_of_one_response(fit, fixef(fit), vcov(fit), VarCorr(fit), if (with_likelihood) c(total = logLik(fit)[1]))
}

lmer_peer <- function(formula, reml) list(
  title = if (reml) "lmer, REML" else "lmer, ML", package = "lme4",
  fit = function(data) lme4_estimates(lmer(as.formula(formula), data, REML = reml), with_likelihood = !reml)
)

glmer_peer <- function(formula, family, nodes = 1) list(
  title = if (nodes == 1) "glmer" else paste("glmer, nAGQ =", nodes), package = "lme4",
  fit = function(data) lme4_estimates(glmer(as.formula(formula), data, family, nAGQ = nodes), with_likelihood = nodes > 1)
)

glmmtmb_peer <- function(formula, family) list(
  title = "glmmTMB", package = "glmmTMB",
  fit = function(data) {
    fit <- glmmTMB(as.formula(formula), data, family)
    estimates_of_one_response(fit, fixef(fit)$cond, vcov(fit)$cond, VarCorr(fit)$cond, c(total = logLik(fit)[1]))
  }
)

# The cluster is mgcv's last smooth, whose penalty is the identity.
gam_peer <- function(formula, cluster) list(
  title = "gam, REML", package = "mgcv",
  fit = function(data) {
    fit <- gam(as.formula(sprintf("%s + s(%s, bs = 're')", formula, cluster)), data = data, method = "REML")
    y <- all.vars(formula(fit))[1]
    parametric <- seq_len(fit$nsdf)
    sd <- sqrt(fit$sig2 * c(tail(fit$smooth, 1)[[1]]$S.scale / tail(fit$sp, 1), 1))
    estimates(prefixed(y, coef(fit)[parametric]), sqrt(diag(fit$Vp))[parametric], setNames(sd, paste(c(cluster, "residual"), y)))
  }
)

# An unstructured covariance of the visits of an `id`. The intervals of its parameters are not asked for, which saves gls a Hessian.
gls_peer <- function(formula) list(
  title = "gls, REML", package = "nlme",
  fit = function(data) {
    fit <- gls(as.formula(formula), data, corSymm(form = ~ visit | id), varIdent(form = ~ 1 | visit), control = glsControl(apVar = FALSE))
    estimates(prefixed("y", coef(fit)), sqrt(diag(vcov(fit))), NULL, log_likelihood = c(total = logLik(fit)[1]))
  }
)

# For a family whose `sigma` is no residual standard deviation.
without_residual <- function(found) {
  found$sd <- found$sd[!startsWith(names(found$sd), "residual")]
  found
}

zeros_peer <- function(formula, zeros) list(
  title = "glmmTMB", package = "glmmTMB",
  fit = function(data) {
    fit <- glmmTMB(as.formula(formula), data, nbinom2, ziformula = as.formula(zeros))
    coefficient <- c(fixef(fit)$cond, prefixed("zero_inflation", fixef(fit)$zi))
    covariance <- Matrix::bdiag(vcov(fit)$cond, vcov(fit)$zi)
    without_residual(estimates_of_one_response(fit, coefficient, covariance, VarCorr(fit)$cond, c(total = logLik(fit)[1])))
  }
)

clmm_peer <- function(formula) list(
  title = "clmm", package = "ordinal",
  fit = function(data) {
    fit <- clmm(as.formula(formula), data = transform(data, y = ordered(y)))
    table <- coef(summary(fit))
    estimates(prefixed("y", table[, 1]), table[, 2], c("g y" = sqrt(VarCorr(fit)$g[1, 1])), log_likelihood = c(total = logLik(fit)[1]))
  }
)

# Fits each replicate with each of the peers.
replicates_peer <- function(title, ...) list(
  title = title, package = "lme4",
  fit = function(data) join_estimates(lapply(split(data, data$replicate), function(rows) {
    both <- join_estimates(lapply(list(...), function(peer) peer$fit(rows)))
    estimates(prefixed(rows$replicate[1], both$coefficient), both$se, prefixed(rows$replicate[1], both$sd[startsWith(names(both$sd), "unit")]))
  }))
)

TMB_LIBRARY <- file.path("artifacts", "tmb", "three_families")

# TMBad is the faster of TMB's two frameworks, and the one that glmmTMB uses.
compile_tmb_model <- function() {
  source <- paste0(TMB_LIBRARY, ".cpp")
  dir.create(dirname(source), recursive = TRUE, showWarnings = FALSE)
  file.copy(file.path("benchmarks", "harness", basename(source)), source, overwrite = TRUE, copy.date = TRUE)
  system2("Rscript", c("-e", shQuote(sprintf("TMB::compile('%s', '-O2', framework = 'TMBad')", source))), stdout = FALSE, stderr = FALSE)
  if (!file.exists(TMB::dynlib(TMB_LIBRARY))) stop("the TMB model did not compile: it needs g++ and r-cran-rcppeigen")
}

# The coefficients start from those of the GLMs without clusters, which saves many steps.
fit_tmb_model <- function(data) {
  x <- model.matrix(~ x1 + x2 + x3 + x4 + x5, data)
  responses <- c("y1", "y2", "y3")
  start <- mapply(function(y, family) glm.fit(x, y, family = family)$coefficients, data[responses], list(gaussian(), poisson(), Gamma("log")))
  parameters <- list(beta = start, log_dispersion = c(0, 0), log_sd = c(0, 0, 0), theta = c(0, 0, 0), b = matrix(0, 3, nlevels(data$g)))
  model <- MakeADFun(c(list(X = x, level = as.integer(data$g) - 1L), data[responses]), parameters, random = "b", DLL = basename(TMB_LIBRARY), silent = TRUE)
  optimum <- nlminb(model$par, model$fn, model$gr, control = list(iter.max = 300, eval.max = 400))
  errors <- sqrt(diag(sdreport(model, optimum$par)$cov.fixed))

  part <- function(name, values = optimum$par) values[names(optimum$par) == name]
  correlation <- model$report(model$env$last.par.best)$correlation
  estimates(
    setNames(part("beta"), paste(rep(responses, each = ncol(x)), colnames(x))), part("beta", errors),
    setNames(exp(c(part("log_sd"), part("log_dispersion") / 2)), c(paste("g", responses), "residual y1", "residual y3")),
    setNames(correlation[lower.tri(correlation)], c("y1 y2", "y1 y3", "y2 y3")), c(total = -optimum$objective)
  )
}

tmb_peer <- list(
  title = "a hand-written TMB model", package = "TMB", fit = fit_tmb_model,
  build = compile_tmb_model, load = function() dyn.load(dynlib(TMB_LIBRARY))
)
