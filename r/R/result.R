# The reply to a fit, as plain R values that outlive the server.
read_fit <- function(reply, naming) {
  json <- reply$result
  responses <- records(
    json$responses, name = "", family = "", link = "", observations = 0, dropped = 0, success = "", dispersion = 0
  )
  coded <- responses$name
  response_name <- function(name) {
    quoted <- paste0("`", name, "`", recycle0 = TRUE)
    renamed <- unname(naming$renames[quoted] %||% rep(NA_character_, length(name)))
    ifelse(is.na(renamed), restore_names(name, naming), renamed)
  }
  responses$name <- response_name(coded)
  responses$success <- restore_labels(responses$success, naming)
  full_name <- function(response, term) if (length(coded) > 1) paste0(response, ":", term, recycle0 = TRUE) else term

  coefficients <- function(own, response) {
    table <- estimates(own$fixed, term = "", df = 0, p = 0)
    table$term <- restore_names(table$term, naming)
    new_frame(c(list(name = full_name(response, table$term), response = rep(response, length(table$term))), table))
  }
  fixed <- stack_frames(Map(coefficients, json$responses, responses$name))
  further <- unlist(recursive = FALSE, Map(json$responses, responses$name, f = function(own, response) {
    lapply(own$predictors, function(predictor) {
      table <- coefficients(predictor, response)
      table$predictor <- rep(predictor$name, nrow(table))
      list(table = table, covariance = square(predictor$fixed_covariance, table$name))
    })
  }))

  levels <- reply$tables$levels
  clusters <- lapply(json$random, function(own) {
    rows <- which(levels$cluster == own$cluster)
    term_names <- function(terms) full_name(response_name(terms$response), terms$term)
    read_cluster(own, lapply(levels, `[`, rows), term_names, naming)
  })
  cluster_names <- response_name(field(json$random, "cluster"))
  parameters <- Map(read_parameters, c(json$responses, json$random), c(responses$name, cluster_names))
  list(
    method = json$method, reason = restore_names(as.character(json$reason), naming), converged = json$converged,
    reml = json$reml, intervals = json$intervals, corrected = isTRUE(json$corrected), nodes = json$nodes,
    likelihood = new_frame(records(list(json), log_likelihood = 0, aic = 0, bic = 0, parameters = 0)),
    responses = new_frame(responses), coded_responses = coded, coefficients = fixed,
    predictors = stack_frames(lapply(further, `[[`, "table")),
    predictor_covariances = lapply(further, `[[`, "covariance"),
    within = stack_frames(Map(read_within, json$responses, responses$name, list(naming))),
    vcov = read_vcov(json, fixed, responses$name, reply$tables$coefficient_covariances),
    treatment_coded = unlist(lapply(json$responses, function(own) field(own$references, "factor"))),
    parameters = stack_frames(parameters), clusters = setNames(clusters, cluster_names),
    rows = read_rows(reply$tables$fitted), saved = reply$document, result = json,
    printed = if (!is.null(reply$text) && has_further_parts(json)) restore_labels(reply$text, naming)
  )
}

# Smooths, thresholds, correlated residuals and whatever a later cimc adds are not in the tables above.
has_further_parts <- function(json) {
  of_fit <- c("responses", "random", "warnings")
  of_response <- c(
    "name", "family", "link", "observations", "dropped", "success", "dispersion", "parameters", "fixed", "predictors",
    "references", "contrasts", "fixed_covariance", "aliased", "within_test"
  )
  !all(names(Filter(is.list, json)) %in% of_fit) || !all(unlist(lapply(json$responses, names)) %in% of_response) ||
    "related_by" %in% unlist(lapply(json$random, names))
}

# Both estimates of each coefficient, for a response whose effects within levels differ from the pooled ones.
read_within <- function(response, name, naming) {
  if (!isTRUE(response$within_test$p < 0.01)) return(NULL)
  effects <- response$within_test$effects
  side <- function(name) {
    setNames(records(lapply(effects, `[[`, name), estimate = 0, se = 0), paste0(name, c("", "_se")))
  }
  terms <- restore_names(field(effects, "term"), naming)
  new_frame(c(list(response = rep(name, length(terms)), term = terms), side("within"), side("pooled")))
}

# Columns from JSON objects. Each further argument names a field, and shows its type.
records <- function(objects, ...) {
  types <- list(...)
  for (name in names(types)) types[[name]] <- field(objects, name, types[[name]])
  types
}

estimates <- function(objects, ...) records(objects, ..., estimate = 0, se = 0, lower = 0, upper = 0)

read_parameters <- function(owner, name) {
  new_frame(c(list(of = rep(name, length(owner$parameters))), estimates(owner$parameters, name = "", estimated = NA)))
}

square <- function(rows, names) {
  values <- vapply(unlist(rows, recursive = FALSE), `%||%`, 0, NA_real_)
  matrix(if (length(values)) values else NA_real_, length(names), length(names), dimnames = list(names, names))
}

# The covariances across responses are not known for conditional and Monte Carlo standard errors.
read_vcov <- function(json, fixed, responses, table) {
  is_known <- length(responses) > 1 && !json$standard_errors %in% c("conditional", "monte_carlo")
  covariance <- square(NULL, fixed$name)
  if (is_known) covariance[] <- table$covariance
  for (r in seq_along(responses)) {
    own <- fixed$response == responses[r]
    covariance[own, own] <- square(json$responses[[r]]$fixed_covariance, fixed$name[own])
  }
  covariance
}

read_cluster <- function(json, levels, full_name, naming) {
  terms <- records(json$terms, response = "", term = "", predictor = "")
  # Such a term starts with the name of its predictor.
  other <- !is.na(terms$predictor)
  if (any(other)) terms$term[other] <- substring(terms$term[other], nchar(terms$predictor[other]) + 2)
  terms$term <- restore_names(terms$term, naming)
  names <- full_name(terms)
  shown <- ifelse(is.na(terms$predictor), names, paste0(terms$predictor, ":", names))
  pairs <- estimates(json$correlations, first = 0, second = 0)
  labels <- make.unique(restore_labels(levels$level[seq.int(1, length(levels$level), by = length(names))], naming))
  by_level <- function(values) matrix(values, ncol = length(names), byrow = TRUE, dimnames = list(labels, shown))
  figures <- c(paste("sd", shown), sprintf("cor %s, %s", shown[pairs$first + 1], shown[pairs$second + 1]))
  list(
    levels = json$levels, distribution = json$distribution, singular = json$singular,
    covariance = square(json$covariance, shown), terms = names, components = component_of(terms$predictor),
    estimates = new_frame(c(list(name = figures), Map(c, estimates(json$standard_deviations), pairs[-(1:2)]))),
    pairs = cbind(pairs$first, pairs$second) + 1,
    effects = by_level(levels$shrunken), variances = by_level(levels$shrunken_variance)
  )
}

# Responses follow each other, and each has every row of the data: a survival response has one for each period.
read_rows <- function(rows) {
  if (is.null(rows)) return(NULL)
  rows <- unclass(rows)
  rows[c("response", "row")] <- list(match(rows$response, unique(rows$response)), as.integer(rows$row))
  new_frame(rows)
}

rows_of <- function(fit) {
  if (!is.null(fit[["rows"]])) return(fit[["rows"]])
  held <- fit$held
  if (is.null(held$rows)) held$rows <- read_rows(ask(fit, "tables", list(with = "fitted"))$tables$fitted)
  fit$held$rows
}

# The rows of the data that some responses used.
used_rows <- function(fit, responses = seq_len(nrow(fit$responses))) {
  if (!is.null(fit$specification) && any(fit$responses$dropped[responses] == 0)) return(seq_len(nrow(fit$data)))
  rows <- rows_of(fit)
  sort(unique(rows$row[rows$response %in% responses & !is.na(rows$observed)]))
}
