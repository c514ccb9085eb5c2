# Prints the reference values of NestedFactorTests. Run it from the repository's root.
library(lmerTest)
library(emmeans)
emm_options(lmer.df = "satterthwaite", opt.digits = FALSE)
options(digits = 8)

oats <- subset(read.csv("examples/data/oats.csv"), Y > 65)
oats$fed <- ifelse(oats$N == "0.0cwt", "no", "yes")
for (fixed in c("fed / N", "V * (fed / N)")) {
  fit <- lmer(as.formula(paste("Y ~", fixed, "+ (1 | B)")), oats)
  print(as.data.frame(emmeans(fit, "fed"))[1:3])
  print(as.data.frame(emmeans(fit, "N"))[1:4])
  print(joint_tests(fit))
}
print(as.data.frame(emmeans(fit, "V"))[1:3])
