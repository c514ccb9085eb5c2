# Writes peers.json from R's splines and mgcv. Run it from the repository's root.
suppressMessages({ library(splines); library(mgcv) })
example <- function(name) read.csv(file.path("examples", "data", paste0(name, ".csv")), stringsAsFactors = TRUE)
csv <- function(rows) paste(capture.output(write.csv(rows, row.names = FALSE)), collapse = "\n")
coefficients_of <- function(table) lapply(rownames(table), function(term) list(term = term, estimate = table[term, 1], se = table[term, 2]))
predictions_of <- function(found) Map(function(estimate, se) list(estimate = estimate, se = se), unname(c(found$fit)), unname(c(found$se.fit)))

owls <- example("owls")
new_owls <- data.frame(ArrivalTime = c(20, 21.71, 24.3, 29.25, 31), SexParent = c("Male", "Female", "Male", "Female", "Male"), BroodSize = 1:5)

regression <- function(right) {
  fit <- suppressWarnings(lm(as.formula(paste("SiblingNegotiation ~", right)), owls))
  list(data = "owls", model = paste("response SiblingNegotiation ~", right), fixed = coefficients_of(coef(summary(fit))),
       rows = csv(new_owls), predictions = predictions_of(suppressWarnings(predict(fit, new_owls, se.fit = TRUE))))
}

# `cluster` gets a random intercept, which the predictions leave out.
smooth <- function(data, left, right, rows, family = "gaussian", cluster = NULL, prepare = identity, extra = NULL) {
  table <- prepare(example(data))
  if (!is.null(cluster)) table[[cluster]] <- factor(table[[cluster]])
  random <- if (!is.null(cluster)) sprintf("s(%s, bs = 're')", cluster)
  fit <- gam(as.formula(paste(left, "~", paste(c(right, random), collapse = " + "))), family, table, method = "REML")
  tests <- summary(fit, re.test = FALSE)
  complete <- rows
  if (!is.null(cluster)) complete[[cluster]] <- table[[cluster]][1]
  list(
    data = data,
    model = paste(c(sprintf("response %s ~ %s { family %s }", left, paste(c(right, sprintf("(1 | %s)", cluster)), collapse = " + "), family),
                    extra, "method laplace(reml = true)"), collapse = "\n"),
    fixed = coefficients_of(tests$p.table), rows = csv(rows),
    predictions = predictions_of(predict(fit, complete, se.fit = TRUE, exclude = sprintf("s(%s)", cluster))),
    curves = lapply(rownames(tests$s.table), function(name) c(list(curve = name), setNames(as.list(tests$s.table[name, ]), c("edf", "df", "f", "p"))))
  )
}

cases <- list(
  ns_line = regression("ns(ArrivalTime)"),
  ns_two = regression("ns(ArrivalTime, 2)"),
  ns_interaction = regression("ns(ArrivalTime, df = 5) * SexParent"),
  ns_knots = regression("0 + ns(ArrivalTime, knots = c(26, 24), intercept = TRUE, Boundary.knots = c(23, 28))"),
  ns_inner_range = regression("ns(ArrivalTime, 4, Boundary.knots = c(22, 28))"),
  bs_cubic = regression("bs(ArrivalTime, 6)"),
  bs_broken_line = regression("bs(ArrivalTime, knots = 24, degree = 1)"),
  bs_double_knot = regression("0 + bs(ArrivalTime, knots = c(24, 24, 26), degree = 2, intercept = TRUE)"),
  alone = smooth("owls", "SiblingNegotiation", 'SexParent + s(ArrivalTime, bs = "cr", k = 20)', new_owls),
  by_factor = smooth("owls", "SiblingNegotiation", 'SexParent + s(ArrivalTime, bs = "cr", by = SexParent)', new_owls),
  by_number = smooth("owls", "SiblingNegotiation", 's(ArrivalTime, bs = "cr", k = 6, by = BroodSize)', new_owls),
  by_ordered = smooth("owls", "SiblingNegotiation", 'SexParent + s(ArrivalTime, bs = "cr") + s(ArrivalTime, bs = "cr", k = 5, by = SexParent)', new_owls,
                      prepare = function(table) transform(table, SexParent = ordered(SexParent)), extra = "factor SexParent contrasts poly"),
  nests = smooth("owls", "SiblingNegotiation", 'SexParent + s(ArrivalTime, bs = "cr") + s(BroodSize, bs = "cr", k = 4)', new_owls, cluster = "Nest"),
  counts = smooth("owls", "SiblingNegotiation", 'SexParent + s(ArrivalTime, bs = "cr")', new_owls, "poisson", "Nest"),
  binary = smooth("contraception", "use", 'urban + s(age, bs = "cr")', data.frame(age = c(-15, 0, 10), urban = c("Y", "N", "N")), "binomial", "district")
)
lines <- sprintf('"%s": %s', names(cases), sapply(cases, jsonlite::toJSON, auto_unbox = TRUE, digits = I(10)))
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), file.path("tests", "Runtime.Tests", "Smooths", "peers.json"))
