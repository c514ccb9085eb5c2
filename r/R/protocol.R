# The messages of `cimc serve`: a line of JSON, and then the columns as bytes.

encode_request <- function(fields, tables = list(), document = raw()) {
  tables <- Map(encode_table, tables, names(tables))
  parts <- c(list(document), unlist(lapply(tables, `[[`, "parts"), recursive = FALSE, use.names = FALSE))
  bytes <- sum(lengths(parts) * c(raw = 1, integer = 4, double = 8)[vapply(parts, typeof, "")])
  head <- list(protocol = 1, bytes = bytes, document = length(document), tables = unname(lapply(tables, `[[`, "head")))
  list(line = to_json(c(head, fields)), parts = parts)
}

encode_table <- function(frame, name) {
  columns <- unname(Map(encode_column, frame, names(frame)))
  heads <- lapply(columns, `[[`, "head")
  list(
    head = list(name = name, rows = nrow(frame), columns = heads, unused = attr(frame, "unused")),
    parts = lapply(columns, `[[`, "values")
  )
}

encode_column <- function(x, name) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!typeof(x) %in% c("logical", "integer", "double", "character") || length(x) != NROW(x)) {
    refuse("column `", name, "` must hold one number, label, logical or date in each row")
  }
  column <- function(type, values, levels = NULL) {
    list(head = list(name = name, type = type, levels = levels), values = values)
  }
  if (is_labelled(x)) {
    x <- as_factor(x)
    column("factor", as.integer(x), replace(levels(x), is.na(levels(x)), missing_level))
  } else if (inherits(x, c("Date", "POSIXct"))) {
    days <- as.numeric(x) / if (inherits(x, "Date")) 1 else 86400
    if (any(days < -719162 | days >= 2932897, na.rm = TRUE)) {
      refuse("column `", name, "` has a date outside the years 1 to 9999")
    }
    column("date", days)
  } else if (inherits(x, "integer64")) {
    # Beyond 2^53 they can only be identifiers, which must stay distinct.
    text <- as.character(x)
    numbers <- as.numeric(text)
    encode_column(if (any(abs(numbers) >= 2^53, na.rm = TRUE)) text else numbers, name)
  } else if (is.double(x)) {
    column("number", as.double(unclass(x)))
  } else {
    column(if (is.logical(x)) "logical" else "integer", as.integer(unclass(x)))
  }
}

# The level that addNA() makes. Its invisible end tells it from the label "NA".
missing_level <- "NA\u200b"

decode_reply <- function(reply, bytes) {
  input <- rawConnection(bytes)
  on.exit(close(input))
  reply$document <- readBin(input, "raw", reply$document)
  read_column <- function(column, rows) {
    if (column$type == "number") {
      values <- readBin(input, "double", rows, endian = "little")
      if (anyNA(values)) values[is.na(values)] <- NA_real_
      return(values)
    }
    as.character(unlist(column$levels))[readBin(input, "integer", rows, endian = "little")]
  }
  tables <- lapply(reply$tables, function(table) {
    new_frame(setNames(lapply(table$columns, read_column, table$rows), field(table$columns, "name")), table$rows)
  })
  reply$tables <- setNames(tables, field(reply$tables, "name"))
  reply
}

# jsonlite's own takes longer than a small fit. A vector of one is a single value, which cimc also takes for a list.
to_json <- function(x) {
  if (is.null(x)) return("null")
  items <- if (is.list(x)) {
    vapply(x, to_json, "", USE.NAMES = FALSE)
  } else if (anyNA(x)) {
    refuse("an option must not be NA")
  } else if (is_labelled(x) || inherits(x, "Date")) {
    json_strings(as.character(x))
  } else if (is.logical(x)) {
    ifelse(x, "true", "false")
  } else {
    if (all(is.finite(x))) sprintf("%.15g", as.double(x)) else refuse("an option must be finite")
  }
  if (!is.list(x) && length(x) == 1) return(items)
  if (!is.list(x) || is.null(names(x))) return(paste0("[", paste(items, collapse = ","), "]"))
  paste0("{", paste0(json_strings(names(x)), ":", items, collapse = ",", recycle0 = TRUE), "}")
}

json_strings <- function(text) {
  text <- as_utf8(text)
  odd <- grepl("[\\\\\"\\x01-\\x1f]", text, perl = TRUE, useBytes = TRUE)
  if (any(odd)) {
    escaped <- gsub("\n", "\\n", gsub("([\\\\\"])", "\\\\\\1", text[odd], perl = TRUE), fixed = TRUE)
    if (any(grepl("[\\x01-\\x1f]", escaped, perl = TRUE))) {
      for (code in 1:31) escaped <- gsub(intToUtf8(code), sprintf("\\u%04x", code), escaped, fixed = TRUE)
    }
    text[odd] <- escaped
  }
  paste0("\"", text, "\"", recycle0 = TRUE)
}
