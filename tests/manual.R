# Runs the manual's R blocks, page by page, from the root of the checkout. .ci/checks/r calls it.
#
# Lines that start with "#>" must be what their block prints. A block that sets `peer`, and the .cim block after it, must give the same fit.
# A block marked "r brms" is only parsed, since it would have to compile and sample.
options(warn = 1, width = 100)

blocks_of <- function(page) {
  lines <- readLines(page, encoding = "UTF-8")
  fences <- grep("^```", lines)
  lapply(split(fences, (seq_along(fences) + 1) %/% 2), function(at) {
    list(kind = substring(lines[at[1]], 4), text = lines[seq(at[1] + 1, at[2] - 1)], place = paste0(page, ":", at[1]))
  })
}

run <- function(block, session) {
  printed <- trimws(capture.output(source(exprs = parse(text = block$text), local = session, print.eval = TRUE)), "right")
  quoted <- sub("^#> ?", "", grep("^#>", block$text, value = TRUE))
  if (length(quoted) && !identical(quoted, printed)) stop(block$place, " prints:\n", paste(printed, collapse = "\n"))
}

compare <- function(peer, block) {
  path <- sub("^data \"(.*)\"$", "\\1", grep("^data ", block$text, value = TRUE))
  ours <- suppressWarnings(condinf::condinf(block$text, read.csv(path)), classes = "condinf_warning")
  theirs <- if (inherits(peer, "glmmTMB")) nlme::fixef(peer)$cond else nlme::fixef(peer)
  errors <- sqrt(diag(as.matrix(if (inherits(peer, "glmmTMB")) vcov(peer)$cond else vcov(peer))))
  # Stacked responses have other names, so their coefficients are paired by size.
  own <- if (nrow(ours$responses) == 1) names(theirs) else order(coef(ours))[rank(theirs)]
  gaps <- c(
    estimates = max(abs(coef(ours)[own] - theirs) / errors),
    errors = max(abs(sqrt(diag(vcov(ours)))[own] / errors - 1)),
    likelihood = abs(c(logLik(ours)) - c(logLik(peer)))
  )
  cat(block$place, sprintf("%s %.1e", names(gaps), gaps), "\n")
  stopifnot(ours$converged, length(coef(ours)) == length(theirs), gaps < 0.01)
}

root <- getwd()
pages <- lapply(c("README.md", Sys.glob("docs/*.md")), blocks_of)
setwd(tempdir())
stopifnot(file.copy(file.path(root, "examples"), ".", recursive = TRUE))
compared <- 0
for (blocks in pages) {
  session <- new.env()
  for (block in blocks) {
    if (block$kind == "r brms") parse(text = block$text)
    else if (grepl("^r\\b", block$kind)) run(block, session)
    else if (block$kind == "cim" && !is.null(session$peer)) {
      compare(session$peer, block)
      session$peer <- NULL
      compared <- compared + 1
    }
  }
}
stopifnot(compared > 0)
