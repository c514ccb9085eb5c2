# Writes the SPSS, Stata and R files beside it, from simulated data. Run it in this folder, with haven, foreign, openxlsx,
# bit64 and data.table installed. The tests need only the files.
library(haven)
set.seed(1)

# One data set in every format. SameDataTests writes its Parquet form.
diets <- data.frame(
  animal = rep(sprintf("A%02d", 1:8), each = 4),
  diet = factor(rep_len(c("control", "high fat", "low fat"), 32)),
  day = as.Date("2024-03-04") + rep(0:3 * 7, 8) + rep(0:7, each = 4),
  dose = round(runif(32, 0.5, 4), 2)
)
diets$weight <- round(20 + 2 * (diets$diet == "high fat") + diets$dose + rep(rnorm(8, 0, 2), each = 4) + rnorm(32), 1)
diets$dose[7] <- NA
write.csv(diets, "diets.csv", row.names = FALSE)
openxlsx::write.xlsx(list(Weights = diets), "diets.xlsx")
write_sav(diets, "diets.sav")
write_dta(diets, "diets.dta")
saveRDS(diets, "diets.rds")

# What each format can say about a column.
kinds <- tibble::tibble(
  pain = factor(c("severe", "none", NA, "mild"), c("none", "mild", "severe")),
  number = c(0.1, -3, NA, 1e10),
  small = c(1L, 100L, -99L, NA),
  text = c("NA", "Zürich", "", "01"),
  day = as.Date(c("2024-02-29", "1959-12-31", NA, "1970-01-01")),
  moment = as.POSIXct(c("2024-01-31 06:00:00", "1969-12-31 18:00:00", NA, "1970-01-01 00:00:00"), tz = "UTC"),
  partly = labelled(c(31, 45, 99, 52), c(refused = 99)),
  twins = labelled(c(9, 1, 8, 1), c(yes = 1, other = 8, other = 9))
)
essay <- paste0(strrep("abcdefghij", 300), c("x", "y", "x", "é"))

spss <- kinds
spss$time <- hms::hms(c(21600, 0, NA, 129600))
spss$coded <- labelled_spss(c(2, 9, -1, 1), c(no = 1, yes = 2, unsure = 9), na_values = 9, na_range = c(-Inf, 0))
spss$sex <- labelled_spss(c("m", "f", "x", "m"), c(woman = "f", man = "m"), na_values = "x")
spss$essay <- essay
spss$a_name_of_more_than_eight_letters <- 1:4
write_sav(spss, "kinds-plain.sav", compress = "none")
write_sav(spss, "kinds.sav", compress = "byte")
write_sav(spss, "kinds.zsav", compress = "zsav")

stata <- kinds
stata$coded <- labelled(c(2, tagged_na("a"), tagged_na("z"), 1), c(no = 1, yes = 2, unsure = tagged_na("a")))
for (version in c(8, 12)) write_dta(stata, sprintf("kinds-%d.dta", version), version = version)
stata$essay <- essay
for (version in 13:15) write_dta(stata, sprintf("kinds-%d.dta", version), version = version)
foreign::write.dta(data.frame(kinds[c("pain", "number", "small")]), "kinds-7.dta")

r <- as.data.frame(spss)
r$cured <- c(TRUE, FALSE, NA, TRUE)
r$grade <- ordered(c("b", "a", "b", "b"), c("c", "b", "a"))
r$sequence <- 4:1
r$spelt <- as.character(c(1e5, 0.5, 12, NA))
r$sorted <- sort(c(4, 2, 3, 1))
r$scaled <- scale(c(-1, 0, 1, NA))
r$big <- bit64::as.integer64(c("9007199254740993", "9007199254740992", NA, "-1"))
r$weeks <- as.difftime(c(1, 2, 3, 4), units = "weeks")
r$latin <- iconv(c("é", "a", "a", "a"), "UTF-8", "latin1")
r$lists <- list(1, "a", NULL, list(2))
r$pairs <- matrix(1:8, 4)
attr(r$number, "made by") <- list(compiler::cmpfun(function(x, n = 2) if (x > n) sum(x) else stats::sd), y ~ x, new.env(), sum)
saveRDS(r, "kinds.rds")
saveRDS(r, "kinds-plain.rds", compress = FALSE)
saveRDS(r, "kinds-2.rds", version = 2)
saveRDS(data.table::data.table(x = c(1.5, 2.5), g = c("a", "b")), "table.rds")
saveRDS(data.frame(x = 1), "bzip2.rds", compress = "bzip2")
saveRDS(data.frame(x = 1), "xz.rds", compress = "xz")
saveRDS(matrix(1:4, 2), "matrix.rds")
