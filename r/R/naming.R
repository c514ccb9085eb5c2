# How cimc's names and labels become the user's. A fit is its own naming, with the fields `renames` and `coding`.

# A value that R calculated travels as a column, whose name cimc puts in backticks.
restore_names <- function(text, naming) {
  renames <- naming$renames
  if (!length(renames)) return(restore_labels(text, naming))
  whole <- match(text, names(renames))
  text[!is.na(whole)] <- renames[whole[!is.na(whole)]]
  mixed <- is.na(whole) & grepl("`", text, fixed = TRUE)
  for (i in seq_along(if (any(mixed)) renames)) {
    text[mixed] <- gsub(names(renames)[i], renames[[i]], text[mixed], fixed = TRUE)
  }
  restore_labels(text, naming)
}

restore_labels <- function(text, naming) {
  if (!is.null(naming$coding)) return(decode_labels(text, naming$coding))
  marked <- grepl(missing_level, text, fixed = TRUE, useBytes = TRUE)
  if (any(marked)) text[marked] <- gsub(missing_level, "NA", text[marked], fixed = TRUE)
  text
}

restore_table <- function(table, naming) {
  for (i in which(vapply(table, is.character, NA))) table[[i]] <- restore_names(table[[i]], naming)
  table
}

# In a fit of version 0.1.0 each level is a code, such as {L000000012}: its row in the fit's `coding`.
code_pattern <- "\\{L[0-9]{9}\\}"

decode_labels <- function(text, coding) {
  coded <- which(grepl(code_pattern, text))
  places <- gregexpr(code_pattern, text[coded])
  label <- function(codes) paste(coding$label[as.integer(substr(codes, 3, 11))])
  regmatches(text[coded], places) <- lapply(regmatches(text[coded], places), label)
  text
}

# A label that the fit has not seen stays as it is.
encode_labels <- function(frame, coding) {
  for (name in intersect(names(frame), coding$column)) {
    x <- as_factor(frame[[name]])
    own <- which(coding$column == name)
    number <- own[match(as_utf8(levels(x)), coding$label[own])]
    attr(x, "levels") <- ifelse(is.na(number), levels(x), sprintf("{L%09d}", number))
    frame[[name]] <- x
  }
  frame
}
