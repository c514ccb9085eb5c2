# The two-trait animal model of a breeding programme.

GENETIC <- matrix(c(0.4, 0.15, 0.15, 0.25), 2)
ENVIRONMENTAL <- matrix(c(0.6, -0.2, -0.2, 0.75), 2)

ANIMAL_MODEL <- c(
  "response y1 ~ x1 + sex + (1 | animal)", "response y2 ~ x1 + sex + (1 | animal)", "correlate y1, y2",
  'random animal ~ normal(pedigree = "pedigree.csv")')

# Ten generations of equal size, each from one in fifty of the last one's males and from any of its females. Every animal
# has one record, and a tenth lack the second trait. The first three columns are the pedigree, so the table serves as both.
simulate_pedigree <- function(animals) {
  size <- 2 * ceiling(animals / 20)
  sires <- max(5, size %/% 100)
  draw <- function(covariance, count = size) matrix(rnorm(2 * count), count) %*% chol(covariance)
  sire <- dam <- integer(10 * size)
  values <- rbind(draw(GENETIC), matrix(0, 9 * size, 2))
  for (generation in 1:9) {
    born <- generation * size + seq_len(size)
    sire[born] <- sample(sample(born[c(TRUE, FALSE)] - size, sires), size, replace = TRUE)
    dam[born] <- sample(born[c(FALSE, TRUE)] - size, size, replace = TRUE)
    # Mendelian sampling, at the parents' expected inbreeding under Wright's rate for unequal numbers of the sexes.
    outbred <- (1 - 1 / (8 * sires) - 1 / (4 * size))^max(0, generation - 2)
    values[born, ] <- (values[sire[born], ] + values[dam[born], ]) / 2 + draw(GENETIC * outbred / 2)
  }
  x1 <- rnorm(10 * size)
  y <- values + draw(ENVIRONMENTAL, 10 * size) + FIRST_SLOPE * x1 + c(0.5, 0)
  y[runif(10 * size) < 0.1, 2] <- NA
  data.frame(animal = seq_along(sire), sire, dam, sex = c("male", "female"), x1, y1 = y[, 1], y2 = y[, 2])
}

# Both genetic standard deviations and their correlation lie within four standard errors of the truth.
finds_genetic_truth <- function(fit) {
  found <- c(fit$random[[1]]$standard_deviations, fit$random[[1]]$correlations)
  truth <- c(sqrt(diag(GENETIC)), cov2cor(GENETIC)[1, 2])
  fit$converged && all(abs(sapply(found, `[[`, "estimate") - truth) < 4 * sapply(found, `[[`, "se"))
}
