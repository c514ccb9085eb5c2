# The model's text, its name in messages, and the folder that its imports are relative to.
model_source <- function(model, family) {
  if (inherits(model, "formula")) {
    if (length(model) != 3) refuse("the formula needs a response on its left")
    model <- paste0("response ", deparse1(model), family_block(family))
  } else if (!is.null(family)) {
    refuse("`family` goes with a formula; in a model's text, write it in the response's block")
  }
  if (!is.character(model) || !length(model) || anyNA(model)) refuse("`model` must be a formula, a model's text, or the path of a .cim file")
  is_path <- length(model) == 1 && !grepl("\n|response[^/\\\\]*~", model) && (grepl("\\.cim$", model, ignore.case = TRUE) || file.exists(model))
  if (is_path && !utils::file_test("-f", model)) refuse("there is no file `", model, "`")
  text <- if (is_path) read_model(model) else paste(as_utf8(model), collapse = "\n")
  list(
    text = gsub("\r\n?", "\n", sub("^\ufeff", "", text)),
    name = if (is_path) model else "the model",
    folder = normalizePath(if (is_path) dirname(model) else ".", winslash = "/")
  )
}

family_block <- function(family) {
  if (is.null(family)) return("")
  if (is.function(family)) family <- family()
  if (inherits(family, "family")) {
    own <- c(gaussian = "gaussian", binomial = "binomial", poisson = "poisson", Gamma = "gamma", inverse.gaussian = "inverse_gaussian")[family$family]
    if (is.na(own)) refuse("R's family `", family$family, "` is not known here\n  help: name one of cimc's, as in family = \"negative_binomial\"")
    family <- paste0(own, "; link `", family$link, "`")
  }
  if (!is_string(family)) refuse("`family` must be one name, or one of R's family objects")
  paste0(" { family ", family, " }")
}

# The encodings that cimc takes.
read_model <- function(path) {
  bytes <- read_bytes(path)
  mark <- paste(utils::head(bytes, 2), collapse = "")
  if (!mark %in% c("fffe", "feff") && any(bytes == 0)) refuse("`", path, "` is not the text of a model")
  from <- if (mark == "fffe") "UTF-16LE" else if (mark == "feff") "UTF-16BE" else if (validUTF8(rawToChar(bytes))) "UTF-8" else "CP1252"
  iconv(list(bytes), from, "UTF-8", sub = "?")
}

token_kinds <- c(
  comment = "#[^\n]*",
  space = "[\\h\\f]+",
  string = "\"[^\"\n]*\"|'[^'\n]*'",
  number = "(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][+-]?[0-9]+)?L?",
  name = "`[^`\n]+`|[\\p{L}_.][\\p{L}\\p{M}\\p{N}_.]*",
  mark = "%[a-z/*]*%|[=!<>]=|\n|."
)

# A row for each token. Pasting `before` and `text` gives the model back.
tokenise <- function(text) {
  text <- paste0(text, "\n")
  places <- gregexpr(paste0("(", token_kinds, ")", collapse = "|"), text, perl = TRUE)
  pieces <- regmatches(text, places)[[1]]
  kind <- names(token_kinds)[max.col(attr(places[[1]], "capture.length") > 0, "first")]
  kept <- !kind %in% c("comment", "space")
  next_token <- factor(cumsum(kept) + !kept, seq_len(sum(kept)))
  tokens <- data.frame(text = pieces[kept], kind = kind[kept], before = vapply(split(pieces[!kept], next_token[!kept]), paste, "", collapse = ""))
  tokens$value <- ifelse(tokens$kind == "string" | startsWith(tokens$text, "`"), substr(tokens$text, 2, nchar(tokens$text) - 1), tokens$text)
  cbind(tokens, token_context(tokens$text, tokens$kind == "name"))
}

# For each token: whether it is the keyword of a statement or a clause, the last such keyword, that of its whole statement,
# and whether it is inside a function that calculates.
token_context <- function(text, is_name) {
  previous <- c("", text)
  calculates <- c(FALSE, is_name) & !previous %in% c("response", "factor", "as.factor", "Surv", "us", "diag", "cs", "homcs", "ar1", "hetar1")
  keyword <- calculated <- logical(length(text))
  brackets <- integer()
  ended <- TRUE
  for (i in seq_along(text)) {
    if (text[i] %in% c("(", "[")) brackets <- c(brackets, i)
    if (text[i] %in% c(")", "]")) brackets <- utils::head(brackets, -1)
    calculated[i] <- any(calculates[brackets])
    keyword[i] <- ended && text[i] != "\n"
    goes_on <- length(brackets) > 0 || grepl("^[-~|&!=<>+*/%:^,\n]", previous[i])
    ended <- text[i] %in% c(";", "{", "}") || (text[i] == "\n" && (ended || !goes_on))
  }
  last <- function(chosen) c("", text[chosen])[cumsum(chosen) + 1]
  data.frame(keyword, clause = last(keyword), statement = last(keyword & cumsum(text == "{") == cumsum(text == "}")), calculated)
}

# The column that each token names, or NA. A `let` hides a column of its name.
columns_named <- function(tokens, columns) {
  lets <- tokens$value[which(tokens$keyword & tokens$text == "let" & tokens$statement == "let") + 1]
  reads_data <- tokens$statement %in% c("let", "where", "factor", "cluster", "response", "random", "correlate") & !tokens$clause %in% c("family", "link", "unit")
  named <- reads_data & tokens$kind == "name" & !tokens$keyword & !c(tokens$text[-1], "") %in% c("(", "=") & !tokens$value %in% lets
  exact <- match(tokens$value, as_utf8(columns))
  folded <- fold_name(as_utf8(columns))
  folded[folded %in% folded[duplicated(folded)] | seq_along(folded) %in% exact[named]] <- NA
  columns[ifelse(named, ifelse(is.na(exact), match(fold_name(tokens$value), folded), exact), NA_integer_)]
}

# The tokens that are the path of a pedigree, tree or kinship matrix.
relation_paths <- function(tokens) {
  option <- c("", "", tokens$text)[seq_len(nrow(tokens))]
  which(tokens$statement == "random" & tokens$kind == "string" & option %in% c("pedigree", "tree", "kinship"))
}

# The columns whose labels those files name: each such cluster's own, or those of the `let` that it is.
related_columns <- function(tokens) {
  number <- cumsum(tokens$keyword)
  subject <- tokens$value[match(number, number) + 1]
  clusters <- subject[relation_paths(tokens)]
  unique(stats::na.omit(tokens$column[tokens$statement %in% c("random", "let") & subject %in% clusters]))
}
