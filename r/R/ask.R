# Questions to a fit. The server holds only its latest fits, so one that it lacks is loaded, or fitted again.

questions_of_rows <- c("tables", "diagnose", "graph", "report", "simulate")

ask <- function(fit, question, options = list(), data = NULL) {
  needs_rows <- question %in% questions_of_rows
  naming <- if (needs_rows) fit["renames"] else fit
  failures <- attr(data, "failures")
  if (!is.null(data) && !is.null(naming$coding)) data <- encode_labels(data, naming$coding)
  put <- function(name) exchange(c(list(ask = question, fit = name), options), if (!is.null(data)) list(data = data))
  is_forgotten <- function(reply) "CIM5703" %in% field(reply$diagnostics, "code")

  reply <- if (!is.null(fit$held$name)) put(fit$held$name)
  if (is.null(reply) || is_forgotten(reply)) {
    name <- if (needs_rows) fit_again(fit) else load_fit(fit)
    if (!is.null(fit$held)) assign("name", name, fit$held)
    reply <- put(name)
  }
  for (key in names(if (!reply$ok) failures)) {
    is_named <- grepl(paste0("`", key, "`"), field(reply$diagnostics, "message"), fixed = TRUE)
    if (any(is_named & field(reply$diagnostics, "code") == "CIM3001")) stop(failures[[key]])
  }
  warnings <- checked_reply(reply, naming)
  signal_warnings(warnings[!warnings$message %in% fit$warnings$message, ])
  reply$tables <- lapply(reply$tables, restore_table, naming)
  reply
}

load_fit <- function(fit) {
  reply <- exchange(list(ask = "load", threads = fit$options$threads), document = fit$saved)
  checked_reply(reply, fit)
  reply$fit
}

# The model with its imports written out. Version 0.1.0 saved it with codes for labels.
whole_model <- function(fit) {
  if (!is.null(fit$coding) || !is.null(fit$specification)) return(fit$model)
  jsonlite::parse_json(as_utf8(rawToChar(fit$saved)))$saved$model
}

fit_again <- function(fit) {
  options <- fit$options %||% list(method = if (!length(fit$reason)) fit$method)
  reply <- exchange(c(list(ask = "fit", model = whole_model(fit), path = fit$path), options), list(data = fit$data))
  checked_reply(reply, fit["renames"])
  again <- unlist(lapply(reply$result$responses, function(response) field(response$fixed, "estimate", 0)))
  table <- fit$coefficients
  if (length(again) != nrow(table) || any(abs(again - table$estimate) > 1e-3 * table$se, na.rm = TRUE)) {
    refuse("this needs the model to be fitted again, and this cimc gives other estimates\n  help: use update(fit)")
  }
  reply$fit
}

answer <- function(fit, question, ..., data = NULL) {
  if (!inherits(fit, "condinf")) refuse("`fit` must be a fit from condinf()")
  if (!is_string(question)) refuse("`question` must be one name")
  options <- list(...)
  if (length(options) && (is.null(names(options)) || !all(nzchar(names(options))))) refuse("every option needs a name")
  if (!is.null(options[["response"]])) options$response <- fit$coded_responses[one_response(fit, options$response)]
  reply <- ask(checked(fit), question, options, if (!is.null(data)) new_columns(fit, data))
  reply$text %||% reply$tables
}

report <- function(fit, file = tempfile("report", fileext = ".html"), title = NULL, browse = interactive()) {
  if (!inherits(fit, "condinf")) refuse("`fit` must be a fit from condinf()")
  if (!is_string(file)) refuse("`file` must be one path")
  extension <- tolower(sub(".*\\.", "", basename(file)))
  format <- switch(extension, md = "markdown", tex = "latex", "html")
  text <- answer(fit, "report", format = format, title = title %||% paste(fit$responses$name, collapse = ", "))
  partial <- tempfile("report", dirname(file))
  on.exit(unlink(partial))
  if (!dir.exists(dirname(file)) || dir.exists(file)) refuse("`", file, "` cannot be written")
  writeBin(charToRaw(text), partial)
  if (!file.rename(partial, file)) refuse("`", file, "` cannot be written")
  if (browse && format == "html") getOption("viewer", utils::browseURL)(file)
  invisible(file)
}
