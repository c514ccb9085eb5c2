# cimc sorts labels, trims them, and reads some as numbers or as missing. So no label is sent: each level travels as a code
# that sorts in the factor's order, and every text that comes back is decoded. A coding has a row for each code.

code_pattern <- "\\{L[0-9]{9}\\}"

code_text <- function(number) sprintf("{L%09d}", number)

code_number <- function(text) as.integer(substr(text, 3, 11))

is_labelled <- function(x) is.factor(x) || is.character(x)

as_factor <- function(x) if (is.factor(x)) x else factor(as.character(x))

# The `plain` columns keep their labels, which must meet those of a pedigree, tree or kinship matrix.
new_coding <- function(frame, plain = character()) {
  levels <- lapply(Filter(is_labelled, frame[!names(frame) %in% plain]), function(x) as_utf8(levels(as_factor(x))))
  coding <- data.frame(column = rep(as.character(names(levels)), lengths(levels)), label = as.character(unlist(levels, use.names = FALSE)))
  structure(coding, plain = plain)
}

# New labels get further codes, which cimc then knows as levels that it has not seen.
extend_coding <- function(coding, frame) {
  for (name in intersect(names(frame), coding$column)) {
    new <- setdiff(as_utf8(levels(as_factor(frame[[name]]))), coding$label[coding$column == name])
    coding <- structure(rbind(coding, data.frame(column = rep(name, length(new)), label = new)), plain = attr(coding, "plain"))
  }
  coding
}

# NA for a label that the column does not have.
encode <- function(labels, column, coding) {
  own <- which(coding$column == column)
  number <- own[match(as_utf8(labels), coding$label[own])]
  ifelse(is.na(number), NA_character_, code_text(number))
}

decode <- function(text, coding) {
  label <- function(codes) paste(coding$label[code_number(codes)])
  whole <- grepl(paste0("^", code_pattern, "$"), text)
  mixed <- which(!whole & grepl(code_pattern, text))
  places <- gregexpr(code_pattern, text[mixed])
  regmatches(text[mixed], places) <- lapply(regmatches(text[mixed], places), label)
  text[whole] <- label(text[whole])
  text
}
