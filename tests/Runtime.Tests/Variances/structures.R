# Prints the reference values of DoubleBarTests and StructureTests. Run it from the repository's root.
# panel.csv is simulated: 150 levels, each seen in five years.
library(glmmTMB)
options(digits = 10)

oats <- read.csv("examples/data/oats.csv")
for (random in c("diag(0 + V | B)", "diag(V | B)"))
  print(logLik(glmmTMB(as.formula(paste("Y ~ N + V +", random)), oats)))
print(logLik(glmmTMB(Reaction ~ Days + diag(poly(Days, 2) | Subject), read.csv("examples/data/sleepstudy.csv"))))

# glmmTMB's ar1 has one variance for all times, so this likelihood is written out.
panel <- read.csv("tests/Runtime.Tests/Variances/panel.csv")
y <- matrix(panel$y[order(panel$id, panel$year)], 5)
deviance <- function(p, reml) {
  sd <- exp(p[1:5])
  w <- solve(outer(sd, sd) * tanh(p[6])^abs(outer(1:5, 1:5, "-")) + p[7]^2 + diag(p[8]^2, 5))
  information <- ncol(y) * sum(w)
  r <- y - sum(w %*% y) / information
  -ncol(y) * log(det(w)) + sum(r * (w %*% r)) + (length(y) - reml) * log(2 * pi) + reml * log(information)
}
for (reml in 0:1)
  print(-optim(c(rep(0.2, 5), 0.7, 0.7, 0.6), deviance, reml = reml, method = "BFGS",
               control = list(reltol = 1e-14, fnscale = 100, maxit = 1000))$value / 2)
