condinf <- function(model, data, family = NULL, method = NULL, threads = NULL) {
  if (missing(data) || !is.data.frame(data)) refuse("`data` must be a data frame")
  source <- model_source(model, family)
  tokens <- tokenise(source$text)
  tokens$column <- columns_named(tokens, names(data))
  frame <- used_columns(data, tokens$column)
  coding <- new_coding(frame, plain = related_columns(tokens))

  folder <- scratch_folder()
  on.exit(unlink(folder, recursive = TRUE))
  write_frame(frame, coding, file.path(folder, "data.csv"), unused = setdiff(names(data), names(frame)))
  write_utf8(rewrite_model(tokens, coding, source$folder), file.path(folder, "model.cim"))
  run <- run_cimc(
    c("fit", file.path(folder, "model.cim"), "--format=json", flag("out", file.path(folder, "fit")), flag("method", method), flag("threads", threads)),
    folder, coding, source
  )

  fit <- read_fit(run$output, file.path(folder, "fit"), coding)
  fit[c("call", "model", "data", "coding", "warnings")] <- list(match.call(), source$text, frame, coding, run$warnings)
  class(fit) <- "condinf"
  if (!fit$converged) warn_not_converged()
  signal_warnings(fit$warnings)
  warn_of_contrasts(frame, coding, fit$coded_terms)
  fit
}

used_columns <- function(data, columns) {
  used <- which(names(data) %in% stats::na.omit(columns))
  repeated <- names(data)[used][duplicated(names(data)[used])]
  if (length(repeated)) refuse("the data has two columns named `", repeated[1], "`")
  structure(.subset(data, used), class = "data.frame", row.names = .row_names_info(data, 0L))
}

# R would code these factors otherwise, and so report other coefficients.
warn_of_contrasts <- function(frame, coding, terms) {
  coded <- unlist(regmatches(terms, gregexpr(code_pattern, terms)))
  for (name in unique(coding$column[code_number(coded)])) {
    x <- frame[[name]]
    own <- attr(x, "contrasts")
    if (is.null(own)) own <- getOption("contrasts")[[1 + is.ordered(x)]]
    if (!identical(own, "contr.treatment")) {
      caution("`", name, "` has treatment contrasts here, unlike in lm() or lmer()", class = "condinf_contrasts")
    }
  }
}
