# A case is a model and the table that it is fitted to.

SLOPES <- "x1 + x2 + x3 + x4 + x5"

response <- function(formula, family) sprintf("response %s { family %s }", formula, family)

example_table <- function(name) function(scale) data.table::fread(file.path("examples", "data", paste0(name, ".csv")))

# Writes NAME.csv and NAME.cim, and gives the model's path. R evaluates `table` only here, after the seed is set.
write_case <- function(name, model, table, folder) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  set.seed(1)
  data.table::fwrite(table, file.path(folder, paste0(name, ".csv")), scipen = 99)
  path <- file.path(folder, paste0(name, ".cim"))
  writeLines(c(sprintf('data "%s.csv"', name), model), path)
  path
}

table_of <- function(model) sub("cim$", "csv", model)
