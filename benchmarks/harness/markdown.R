# Figures and tables as text.

figure <- function(value) if (is.na(value)) "" else formatC(signif(value, 3), format = "fg", digits = 3, big.mark = ",", width = 1)

seconds <- function(value) paste(figure(value), "s")

megabytes <- function(value) paste(formatC(value, format = "d", big.mark = ","), "MB")

verdict <- function(is_met) if (is.na(is_met)) "" else if (is_met) "yes" else "**no**"

# Each row is a named vector, and the names are the headings. With no rows there is no section.
print_section <- function(title, rows, note = NULL) {
  if (length(rows) == 0) return(invisible())
  line <- function(cells) paste("|", paste(cells, collapse = " | "), "|")
  writeLines(c(paste("##", title), "", line(names(rows[[1]])), paste0(strrep("|---", length(rows[[1]])), "|"), sapply(rows, line), "", note, if (length(note)) ""))
}
