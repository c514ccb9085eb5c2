predict.condinf <- function(object, newdata = NULL, type = c("link", "response"), target = c("known", "new", "typical", "average"),
                            interval = c("none", "confidence", "prediction"), response = NULL, ...) {
  checked(object, ...)
  scale <- c(link = "link", response = "mean")[[match.arg(type)]]
  target <- match.arg(target)
  interval <- match.arg(interval)
  if (!is.null(newdata) && !is.data.frame(newdata)) refuse("`newdata` must be a data frame")
  if (interval == "prediction" && scale == "link" && !missing(type)) refuse("a prediction interval needs type = \"response\"")
  if (interval == "prediction") scale <- "mean"
  chosen <- if (is.null(response)) seq_len(nrow(object$responses)) else match(response, object$responses$name)
  if (anyNA(chosen)) refuse("there is no response `", response[is.na(chosen)][1], "`")

  long <- do.call(rbind, lapply(seq_along(chosen), function(i) {
    cbind(response = i, predict_response(object, chosen[i], newdata, c(flag("for", target), if (interval == "prediction") "--prediction-intervals")))
  }))
  if (all(is.na(long$period))) long$period <- NULL
  long$fit <- long[[scale]]
  names <- object$responses$name[chosen]
  if (interval == "none") return(by_row(long, "fit", names, row.names(if (is.null(newdata)) object$data else newdata)))
  limits <- paste0(if (interval == "prediction") "prediction" else scale, c("_lower", "_upper"))
  cbind(
    response = names[long$response], long[intersect(c("row", "period", "fit"), names(long))],
    setNames(long[c(paste0(scale, "_se"), limits)], c("se", "lower", "upper"))
  )
}

# Without new data, it predicts the rows that the response used. Others may have levels that it has not seen.
predict_response <- function(object, index, newdata, options) {
  used <- object$rows$response == index & !is.na(object$rows$observed)
  rows <- if (is.null(newdata)) unique(object$rows$row[used]) else seq_len(nrow(newdata))
  frame <- if (is.null(newdata)) object$data[rows, , drop = FALSE] else used_columns(newdata, names(object$data))
  coding <- extend_coding(object$coding, frame)

  folder <- scratch_folder()
  on.exit(unlink(folder, recursive = TRUE))
  writeBin(object$saved, file.path(folder, "fit.json"))
  write_frame(frame, coding, file.path(folder, "data.csv"))
  name <- object$coded_responses[index]
  if (.Platform$OS.type == "unix") Encoding(name) <- "unknown" # cimc takes UTF-8 in any locale
  run <- run_cimc(c("predict", file.path(folder, c("fit.json", "data.csv")), paste0("--response=", name), options), folder, coding)
  signal_warnings(run$warnings[!run$warnings$message %in% object$warnings$message, ])

  fields <- c("row", "period", outer(c("link", "mean"), c("", "_se", "_lower", "_upper"), paste0), "prediction_lower", "prediction_upper")
  table <- read_table(run$output, setNames(rep("numeric", length(fields)), fields))
  table$row <- rows[table$row]
  if (is.null(table[["period"]])) table$period <- NA_real_
  table
}
