# A model in cimc's own language, which then does all the calculating.
fit_text <- function(model, data, method, threads) {
  if (is.null(data)) refuse("`data` must be a data frame")
  if (!length(model) || anyNA(model)) refuse("`model` must be a formula, a model's text, or the path of a .cim file")
  is_path <- length(model) == 1 && !grepl("\n|response[^/\\\\]*~", model) &&
    (grepl("\\.cim$", model, ignore.case = TRUE) || file.exists(model))
  if (is_path && !utils::file_test("-f", model)) refuse("there is no file `", model, "`")
  source <- if (is_path) {
    list(name = model, path = file.path(normalizePath(dirname(model), winslash = "/"), basename(model)))
  } else {
    list(name = "the model", path = file.path(getwd(), "text"), text = paste(as_utf8(model), collapse = "\n"))
  }
  needs <- columns_needed(source, names(data))
  if (needs$reshapes) {
    refuse("`reshape` does not apply to a data frame\n  help: make it long in R, with reshape() or pivot_longer()")
  }
  source$text <- needs$model
  frame <- used_columns(data, needs$columns)
  attr(frame, "unused") <- setdiff(names(data), c(names(frame), NA))
  run_fit(source, frame, list(method = method, threads = threads))
}

columns_needed <- function(source, names) {
  names <- unique(names[!is.na(names)])
  reply <- exchange(list(ask = "columns", model = source$text, path = source$path, names = names))
  checked_reply(reply, NULL, source)
  replace(reply$result, "columns", list(names[unlist(reply$result$columns) + 1]))
}

used_columns <- function(data, columns) {
  used <- which(names(data) %in% columns)
  repeated <- names(data)[used][duplicated(names(data)[used])]
  if (length(repeated)) refuse("the data has two columns named `", repeated[1], "`")
  new_frame(.subset(data, used), row_names = .row_names_info(data, 0L))
}

# R would code these factors otherwise, and so report other coefficients.
warn_of_contrasts <- function(fit) {
  for (name in intersect(fit$treatment_coded, names(Filter(is_labelled, fit$data)))) {
    if (!identical(contrasts_of(fit$data[[name]]), "contr.treatment")) warn_of_treatment(name)
  }
}

warn_of_treatment <- function(name, help = "") {
  caution("`", name, "` has treatment contrasts here, unlike in lm() or lmer()", help, class = "condinf_contrasts")
}
