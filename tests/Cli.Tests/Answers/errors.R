# Writes errors.txt and uneven.csv: robust and Kenward-Roger answers from clubSandwich, pbkrtest, lmerTest and emmeans.
# Run from the repository's root: Rscript tests/Cli.Tests/Answers/errors.R
suppressMessages({ library(lmerTest); library(emmeans); library(clubSandwich); library(pbkrtest) })
emm_options(lmer.df = "kenward-roger", msg.interaction = FALSE)

# Schools of 1 to 90 rows, with classes, pupils in those, and raters crossed with the classes within a school.
set.seed(7)
school <- rep(1:12, c(1, 2, 3, 5, 8, 10, 12, 16, 20, 25, 40, 90)); n <- length(school)
class <- school * 10 + sample(4, n, TRUE, 4:1); pupil <- class * 10 + sample(3, n, TRUE); rater <- school * 10 + sample(3, n, TRUE)
effect <- function(level, sd) rnorm(max(level), 0, sd)[level]
x <- round(rnorm(n) + effect(school, 0.7), 2); trt <- school %% 2; f <- sample(c("a", "b", "c"), n, TRUE)
y <- x + trt + effect(school, 1.5) + effect(school, 0.8) * x + effect(class, 1) + effect(class, 0.6) * x + effect(pupil, 0.8) + effect(rater, 0.8) + rnorm(n) * (1 + trt / 2)
flat <- rnorm(n); flat <- flat - 0.9 * ave(flat, school)
write.csv(data.frame(school, class, pupil, rater, x, trt, f, y = round(y, 2), flat = round(flat, 2)), "tests/Cli.Tests/Answers/uneven.csv", row.names = FALSE, quote = FALSE)

sink("tests/Cli.Tests/Answers/errors.txt")
tight <- lmerControl("bobyqa", check.conv.singular = "ignore", optCtrl = list(rhoend = 1e-10))
line <- function(...) cat(paste(...), "\n", sep = "")
field <- function(name, values) line(" ", name, paste(signif(as.numeric(values), 8), collapse = " "))
example <- function(name) read.csv(sprintf(if (name == "uneven") "tests/Cli.Tests/Answers/%s.csv" else "examples/data/%s.csv", name), stringsAsFactors = TRUE)

fitted <- function(name, table, formula, method, where = NULL, reml = TRUE) {
  line("case", name, table, "1e-4", paste0(if (length(where)) paste0("where ", where, "; "), "response ", formula, " { family gaussian }; method ", method))
  rows <<- example(table)
  if (length(where)) rows <<- rows[eval(str2lang(where), rows), ]
  eval(bquote(lmer(.(as.formula(formula)), rows, REML = .(reml), control = tight)), globalenv())
}

robust <- function(..., means = NULL) {
  fit <- fitted(...)
  plain <- as(fit, "lmerMod"); v <- vcovCR(plain, type = "CR2"); table <- coef_test(plain, v)
  line("fit"); field("fixed.se", table$SE); field("fixed.df", table$df_Satt)
  tests <- do.call(rbind, lapply(attr(anova(fit), "hypotheses"), function(l) as.data.frame(Wald_test(plain, l, v, test = "HTZ"))))
  line("run anova"); field("terms.f", tests$Fstat); field("terms.denominator_df", tests$df_denom); field("terms.p", tests$p_val)
  if (is.null(means)) return(invisible())
  grid <- emmeans(fit, means, lmer.df = "asymptotic")
  each <- linear_contrast(plain, v, grid@linfct); pairs <- linear_contrast(plain, v, pairs(grid)@linfct)
  line("run means", means); field("means.link_se", each$SE); field("means.df", each$df); field("contrasts.se", pairs$SE); field("contrasts.df", pairs$df)
  picked <- c(2, 30, 60); typical <- linear_contrast(plain, v, model.matrix(fit)[picked, ])
  line("rows", paste(rownames(rows)[picked], collapse = " ")); line("run predict --for typical")
  field("predictions.link_se", typical$SE); field("predictions.mean_upper", typical$CI_U)
}

kenward_roger <- function(..., means = NULL) {
  fit <- fitted(...)
  table <- coef(summary(fit, ddf = "Kenward-Roger"))
  line("fit"); field("fixed.se", table[, "Std. Error"]); field("fixed.df", table[, "df"])
  tests <- anova(fit, ddf = "Kenward-Roger")
  line("run anova"); field("terms.f", tests$`F value`); field("terms.denominator_df", tests$DenDF); field("terms.p", tests$`Pr(>F)`)
  if (is.null(means)) return(invisible())
  grid <- emmeans(fit, means); each <- summary(grid); pairs <- summary(pairs(grid))
  line("run means", means); field("means.link_se", each$SE); field("means.df", each$df); field("contrasts.se", pairs$SE); field("contrasts.df", pairs$df)
}

by <- "laplace(reml = true, se = robust)"
robust("robust_intercepts", "uneven", "y ~ x + trt + f + (1 | school)", by, means = "f")
robust("robust_slopes", "uneven", "y ~ x * trt + f + (x | school)", by)
robust("robust_likelihood", "uneven", "y ~ x + f + (1 | school)", "laplace(se = robust)", reml = FALSE)
robust("robust_nested_slopes", "uneven", "y ~ x + trt + f + (1 | school) + (x | class) + (1 | pupil)", by)
robust("robust_crossed_within", "uneven", "y ~ x + trt + (1 | school) + (1 | class) + (1 | rater)", by)
robust("robust_zero_variance", "uneven", "flat ~ x + trt + (1 | school)", by)
robust("robust_oats", "oats", "Y ~ N + V + (1 | B/V)", by, where = "Y > 72", means = "V")
robust("robust_conditional", "sleepstudy", "Reaction ~ Days + (Days | Subject)", "conditional(se = robust)")

by <- "laplace(reml = true, se = kenward_roger)"
kenward_roger("adjusted_slopes", "uneven", "y ~ x * trt + f + (x | school)", by, means = "f")
kenward_roger("adjusted_nested", "uneven", "y ~ x + trt + f + (1 | school) + (x || class) + (1 | pupil)", by)
kenward_roger("adjusted_zero_variance", "uneven", "flat ~ x + trt + (1 | school)", by)
kenward_roger("adjusted_crossed", "scotssec", "attain ~ verbal * sex + (1 | primary) + (1 | second)", by, where = "social > 20")
kenward_roger("adjusted_oats", "oats", "Y ~ N * V + (1 | B/V)", by, where = "Y > 72", means = "V")
kenward_roger("adjusted_balanced", "oats", "Y ~ N * V + (1 | B/V)", "auto(se = kenward_roger)")
