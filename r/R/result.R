# What `cimc fit --format json --out DIR` wrote, as plain R values that outlive the files.
read_fit <- function(output, folder, coding) {
  json <- jsonlite::read_json(output)
  responses <- records(json$responses, name = "", family = "", link = "", observations = 0, dropped = 0, success = "", dispersion = 0)
  fixed <- stack(json$responses, function(own) cbind(response = rep(own$name, length(own$fixed)), estimates(own$fixed, term = "", df = 0, p = 0)))
  full_name <- function(response, term) decode(if (nrow(responses) > 1) paste0(response, ":", term, recycle0 = TRUE) else term, coding)
  names <- full_name(fixed$response, fixed$term)
  levels <- read_table(file.path(folder, "levels.csv"), c(level = "character", shrunken = "numeric", shrunken_variance = "numeric"))
  cluster_of_level <- rep(seq_along(json$random), vapply(json$random, function(own) own$levels * length(own$terms), 0))
  clusters <- lapply(seq_along(json$random), function(i) read_cluster(json$random[[i]], levels[cluster_of_level == i, ], full_name, coding))

  list(
    method = json$method, reason = decode(as.character(json$reason), coding), converged = json$converged, reml = json$reml, intervals = json$intervals,
    likelihood = records(list(json), log_likelihood = 0, aic = 0, bic = 0, parameters = 0),
    responses = decode_table(responses, coding), coded_responses = responses$name, coded_terms = fixed$term,
    coefficients = cbind(name = names, decode_table(fixed, coding)),
    corrected = isTRUE(json$corrected), within = decode_table(stack(json$responses, read_within), coding),
    vcov = read_vcov(json, fixed, folder, names),
    parameters = decode_table(stack(c(json$responses, json$random), own_parameters), coding),
    clusters = setNames(clusters, vapply(json$random, `[[`, "", "cluster")),
    rows = read_rows(file.path(folder, "fitted.csv")),
    saved = read_bytes(file.path(folder, "fit.json"))
  )
}

# Both estimates of each coefficient, for a response whose effects within levels differ from the pooled ones.
read_within <- function(response) {
  effects <- if (isTRUE(response$within_test$p < 0.01)) response$within_test$effects
  side <- function(name) records(lapply(effects, `[[`, name), estimate = 0, se = 0)
  columns <- setNames(cbind(side("within"), side("pooled")), c("within", "within_se", "pooled", "pooled_se"))
  cbind(response = rep(response$name, length(effects)), records(effects, term = ""), columns)
}

# A data frame from JSON objects. Each further argument names a field, and shows its type. null becomes NA.
records <- function(objects, ...) {
  types <- list(...)
  column <- function(field) vapply(objects, function(object) c(object[[field]], types[[field]][NA])[1], types[[field]])
  data.frame(lapply(setNames(nm = names(types)), column))
}

estimates <- function(objects, ...) records(objects, ..., estimate = 0, se = 0, lower = 0, upper = 0)

stack <- function(objects, table_of) do.call(rbind, lapply(objects, table_of))

own_parameters <- function(owner) {
  cbind(of = rep(c(owner[["name"]], owner[["cluster"]]), length(owner$parameters)), estimates(owner$parameters, name = "", estimated = NA))
}

decode_table <- function(table, coding) {
  table[] <- lapply(table, function(column) if (is.character(column)) decode(column, coding) else column)
  table
}

read_table <- function(path, classes) {
  header <- strsplit(readLines(path, 1), ",", fixed = TRUE)[[1]]
  wanted <- unname(ifelse(header %in% names(classes), classes[header], "NULL"))
  utils::read.csv(path, colClasses = wanted, na.strings = character(), encoding = "UTF-8")
}

square <- function(rows, names) {
  values <- lapply(unlist(rows, recursive = FALSE), function(value) c(value, NA_real_)[1])
  matrix(as.numeric(values), length(names), length(names), dimnames = list(names, names))
}

# The covariances across responses are not known for conditional and Monte Carlo standard errors.
read_vcov <- function(json, fixed, folder, names) {
  across <- if (!json$standard_errors %in% c("conditional", "monte_carlo")) read_table(file.path(folder, "coefficient_covariances.csv"), c(covariance = "numeric"))$covariance else NA_real_
  covariance <- matrix(across, length(names), length(names), dimnames = list(names, names))
  for (response in json$responses) {
    own <- fixed$response == response$name
    covariance[own, own] <- square(response$fixed_covariance, names[own])
  }
  covariance
}

read_cluster <- function(json, levels, full_name, coding) {
  terms <- records(json$terms, response = "", term = "")
  names <- full_name(terms$response, terms$term)
  pairs <- estimates(json$correlations, first = 0, second = 0)
  # The apostrophe is cimc's guard against spreadsheets.
  labels <- decode(sub("^'('*[-=+@])", "\\1", levels$level[seq(1, nrow(levels), by = length(names))]), coding)
  by_level <- function(values) matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(make.unique(labels), names))
  list(
    levels = json$levels, distribution = json$distribution, covariance = square(json$covariance, names),
    estimates = rbind(
      cbind(name = paste("sd", names), estimates(json$standard_deviations)),
      cbind(name = paste0("cor ", names[pairs$first + 1], ", ", names[pairs$second + 1], recycle0 = TRUE), pairs[-(1:2)])
    ),
    effects = by_level(levels$shrunken), variances = by_level(levels$shrunken_variance)
  )
}

# Responses follow each other, and each has every row of the data: a survival response has one for each period.
read_rows <- function(path) {
  rows <- read_table(path, c(response = "factor", row = "integer", period = "numeric", observed = "numeric", fitted = "numeric", pearson_residual = "numeric", quantile_residual = "numeric"))
  rows$response <- match(rows$response, unique(rows$response))
  rows
}
