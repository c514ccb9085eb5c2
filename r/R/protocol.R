# The messages of `cimc serve`: a line of JSON, and then the columns as bytes.

# Its `fields` are the members of a JSON object, which lacks only its id.
encode_request <- function(fields, tables = list(), document = raw()) {
  columns <- lapply(tables, function(frame) Map(encode_column, frame, names(frame), USE.NAMES = FALSE))
  parts <- c(list(document), lapply(unlist(columns, recursive = FALSE, use.names = FALSE), `[[`, "values"))
  bytes <- sum(lengths(parts) * c(raw = 1, integer = 4, double = 8)[vapply(parts, typeof, "")])
  heads <- vapply(seq_along(tables), function(k) table_head(tables[[k]], names(tables)[k], columns[[k]]), "")
  fields <- fields[!vapply(fields, is.null, NA)]
  framing <- sprintf(
    '"protocol":1,"bytes":%.0f,"document":%.0f,"tables":[%s]', bytes, length(document), paste(heads, collapse = ",")
  )
  list(fields = paste0(framing, ",", json_members(fields)), parts = parts)
}

table_head <- function(frame, name, columns) {
  names <- json_strings(c(name, names(frame)))
  levels <- vapply(columns, function(column) to_json(column$levels), "")
  heads <- sprintf('{"name":%s,"type":"%s","levels":%s}', names[-1], field(columns, "type"), levels)
  sprintf(
    '{"name":%s,"rows":%.0f,"columns":[%s],"unused":%s}',
    names[1], nrow(frame), paste(heads, collapse = ","), to_json(attr(frame, "unused"))
  )
}

encode_column <- function(x, name) {
  if (inherits(x, "POSIXlt")) x <- as.POSIXct(x)
  if (!typeof(x) %in% c("logical", "integer", "double", "character") || length(x) != NROW(x)) {
    refuse("column `", name, "` must hold one number, label, logical or date in each row")
  }
  column <- function(type, values, levels = NULL) list(type = type, levels = levels, values = values)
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
  read <- 0
  take <- function(count) {
    read <<- read + count
    if (count) bytes[(read - count + 1):read] else raw()
  }
  reply$document <- take(reply$document)
  read_column <- function(column, rows) {
    if (column$type == "factor") {
      return(as.character(unlist(column$levels))[readBin(take(4 * rows), "integer", rows, endian = "little")])
    }
    values <- readBin(take(8 * rows), "double", rows, endian = "little")
    if (anyNA(values)) values[is.na(values)] <- NA_real_
    values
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
  if (is.list(x) && !is.null(names(x))) return(paste0("{", json_members(x), "}"))
  items <- if (is.list(x)) {
    vapply(x, to_json, "")
  } else if (anyNA(x) || (is.numeric(x) && !all(is.finite(x)))) {
    refuse("an option must not be NA or infinite")
  } else if (is.logical(x)) {
    tolower(x)
  } else if (is.numeric(x)) {
    sprintf("%.15g", as.double(x))
  } else {
    json_strings(as.character(x))
  }
  if (!is.list(x) && length(x) == 1) items else paste0("[", paste(items, collapse = ","), "]")
}

json_members <- function(x) paste(json_strings(names(x)), vapply(x, to_json, ""), sep = ":", collapse = ",")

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
