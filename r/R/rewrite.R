# The model as cimc gets it: on our file, with imports and pedigrees that it can find, and with codes for labels. Every line keeps its number.
rewrite_model <- function(tokens, coding, folder) {
  text <- tokens$text
  if (any(tokens$statement == "reshape")) refuse("`reshape` does not apply to a data frame\n  help: make it long in R, with reshape() or pivot_longer()")
  for (at in which(tokens$column %in% coding$column)) text <- encode_labels(text, tokens, at, coding)

  for (at in c(which(tokens$statement == "import" & tokens$kind == "string"), relation_paths(tokens))) {
    if (!grepl("^([A-Za-z]:)?[/\\\\]", tokens$value[at])) text[at] <- quoted(file.path(as_utf8(folder), tokens$value[at]))
  }

  own_data <- tokens$statement == "data" & text != "\n"
  if (any(own_data & text == "missing")) caution("the model's `missing` codes do not apply to a data frame: set those values to NA", class = "condinf_missing_codes")
  text[own_data] <- ""
  paste0(paste0(tokens$before, text, collapse = ""), "data \"data.csv\" (separator = \",\", decimal = \".\", skip = 0)")
}

quoted <- function(text) if (grepl("\"", text, fixed = TRUE)) paste0("'", text, "'") else paste0("\"", text, "\"")

# Encodes the labels that go with the factor at a token. Where they cannot be told, its codes would meet plain labels, so that is refused.
encode_labels <- function(text, tokens, at, coding) {
  column <- tokens$column[at]
  labels <- labels_beside(tokens, at)
  statement <- tokens$statement[at]
  in_expression <- statement %in% c("let", "where") || (statement == "response" && tokens$calculated[at]) || any(word(tokens, at, c(-1, 1)) %in% c("==", "!="))
  own <- cumsum(tokens$keyword) == cumsum(tokens$keyword)[at]
  if (statement == "factor" && any(tokens$text[own] == "levels" & is.na(tokens$column[own]))) {
    refuse("the factor `", column, "` has the levels that it has in the data frame\n  help: order them in R, with factor()")
  }
  needs_no_labels <- identical(word(tokens, at, c(-2, -1, 1)), c("is.na", "(", ")")) ||
    (identical(word(tokens, at, c(-2, -1)), c("by", "=")) && word(tokens, at, 1) %in% c(",", ")"))
  if (is.null(labels) && in_expression && !needs_no_labels) {
    refuse(
      "in an expression, the factor `", column, "` can only be compared with labels, or tested with is.na()",
      "\n  help: calculate the value in R, as a column of the data"
    )
  }
  for (place in labels) {
    negative <- tokens$kind[place] == "number" && word(tokens, place, -1) == "-"
    label <- paste0(if (negative) "-", tokens$value[place])
    spellings <- c(label, if (tokens$kind[place] == "number") as.character(as.numeric(sub("L", "", label))))
    text[place] <- quoted(c(stats::na.omit(encode(spellings, column, coding)), label)[1])
    if (negative) text[place - 1] <- ""
  }
  text
}

# The tokens of the labels in `f == "a"`, `"a" != f`, `f %in% c("a", "b")` and `factor f reference "a"`, or NULL.
labels_beside <- function(tokens, at) {
  is_label <- tokens$kind %in% c("string", "number") | tokens$text %in% c("TRUE", "FALSE")
  ahead <- which(seq_along(is_label) > at + 1 & !tokens$text %in% c("\n", "-"))
  operator <- word(tokens, at, 1)
  if (operator == "reference" && tokens$statement[at] == "factor") return(utils::head(ahead, 1))
  if (operator == "%in%" && tokens$text[ahead[1]] %in% "c" && word(tokens, ahead[1], 1) == "(") {
    items <- ahead[-(1:2)][cumsum(tokens$text[ahead[-(1:2)]] == ")") == 0]
    items <- items[tokens$text[items] != ","]
    return(if (all(is_label[items])) items)
  }
  if (operator %in% c("==", "!=", "%in%") && is_label[ahead[1]] %in% TRUE && word(tokens, ahead[1], 1) != ":") return(ahead[1])
  if (word(tokens, at, -1) %in% c("==", "!=") && at > 2 && is_label[at - 2]) return(at - 2)
  NULL
}

# The tokens at some distances from one, with "" beyond the ends.
word <- function(tokens, at, offsets) c("", "", tokens$text, "", "")[at + offsets + 2]
