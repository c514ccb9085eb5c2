simulate.condinf <- function(object, nsim = 1, seed = NULL, use.u = FALSE, re.form = NA, ...) {
  checked(object, ...)
  if (use.u || !isTRUE(clusters_left_out(object, re.form))) {
    refuse("simulations draw new components for every cluster, so `re.form` must be NA")
  }
  draw_seed <- function() sample.int(.Machine$integer.max, 1)
  own <- if (is.null(seed)) draw_seed() else keeping_seed({
    set.seed(seed)
    draw_seed()
  })
  long <- muffling(ask(object, "simulate", list(seed = own, replicates = nsim)), "CIM5516")$tables$simulated
  outcome <- if (!is.null(object$specification) && nrow(object$responses) == 1) response_values(object)
  if (is.null(outcome)) return(structure(long, seed = seed))

  # The drawn columns come last.
  drawn <- long[seq(to = ncol(long), length.out = NCOL(outcome))]
  rows <- if (keeps_all_rows(object)) seq_len(nrow(object$data)) else used_rows(object)
  sets <- lapply(seq_len(nsim), function(set) {
    values <- lapply(drawn, `[`, (set - 1) * nrow(object$data) + rows)
    if (is.matrix(outcome)) return(`colnames<-`(do.call(cbind, lapply(values, as.numeric)), colnames(outcome)))
    if (is.factor(outcome)) return(factor(values[[1]], levels(outcome), ordered = is.ordered(outcome)))
    if (is.character(values[[1]])) as.numeric(as.logical(values[[1]])) else values[[1]]
  })
  names(sets) <- paste0("sim_", seq_len(nsim))
  structure(new_frame(sets, row_names = row.names(object$data)[rows]), seed = seed)
}
