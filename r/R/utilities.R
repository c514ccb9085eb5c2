`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

is_labelled <- function(x) is.factor(x) || is.character(x)

as_factor <- function(x) if (is.factor(x)) x else factor(as.character(x))

# In the C locale R would spell the bytes of unmarked UTF-8 as <c3><a9>.
as_utf8 <- function(text) {
  if (l10n_info()[["UTF-8"]]) return(enc2utf8(text))
  unmarked <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(unmarked)) Encoding(text[unmarked]) <- "UTF-8"
  enc2utf8(text)
}

# data.frame() takes longer than a small fit. `rows` is their number, or their names as R stores them.
new_frame <- function(columns, rows = length(columns[[1]]), row_names = .set_row_names(rows)) {
  attributes(columns) <- list(names = as.character(names(columns)), class = "data.frame", row.names = row_names)
  columns
}

take_rows <- function(x, rows) {
  if (is.null(rows)) x else if (length(dim(x)) == 2) x[rows, , drop = FALSE] else x[rows]
}

# Tables with the same columns, one below another.
stack_frames <- function(frames) {
  frames <- frames[!vapply(frames, is.null, NA)]
  if (length(frames) < 2) return(if (length(frames)) frames[[1]])
  new_frame(do.call(Map, c(list(c), lapply(unname(frames), unclass))))
}

# One field of some JSON objects. `type` shows its type, and null becomes NA.
field <- function(objects, name, type = "") {
  values <- rep(type[NA], length(objects))
  for (i in seq_along(objects)) if (!is.null(value <- objects[[i]][[name]])) values[i] <- value
  values
}

keeping_seed <- function(value) {
  seed <- globalenv()$.Random.seed
  on.exit(if (!is.null(seed)) assign(".Random.seed", seed, globalenv()))
  value
}

muffling <- function(value, classes) suppressWarnings(value, classes = classes)

percent <- function(shares) paste(format(100 * shares, trim = TRUE, scientific = FALSE, digits = 3), "%")
