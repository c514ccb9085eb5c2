predict.condinf <- function(object, newdata = NULL,
                            type = c("link", "response", "conditional", "zprob", "zlink", "disp"),
                            target = c("known", "new", "typical", "average"),
                            interval = c("none", "confidence", "prediction"), response = NULL, re.form = NULL,
                            allow.new.levels = NULL, se.fit = FALSE, na.action = stats::na.pass, ...) {
  checked(object, ...)
  interval <- match.arg(interval)
  if (interval == "prediction" && !missing(type) && type != "response") {
    refuse("a prediction interval needs type = \"response\"")
  }
  type <- if (interval == "prediction") "response" else match.arg(type)
  if (!is.null(re.form) && !missing(target)) refuse("give `re.form` or `target`, not both")
  left_out <- clusters_left_out(object, re.form)
  target <- if (isTRUE(left_out)) "typical" else match.arg(target)
  if (is.character(left_out) && (se.fit || interval != "none")) {
    refuse("standard errors need all the random terms in `re.form`, or none")
  }
  chosen <- if (is.null(response)) seq_len(nrow(object$responses)) else match(response, object$responses$name)
  if (anyNA(chosen)) refuse("there is no response `", response[is.na(chosen)][1], "`")

  if (type == "conditional" && "hurdle" %in% object$predictors$predictor && (se.fit || interval != "none")) {
    refuse("the mean above a hurdle has no standard error\n  help: use type = \"link\" or \"response\"")
  }
  if (!is.null(newdata) && !missing(na.action)) {
    used <- intersect(names(newdata), names(object$specification$inputs %||% object$data))
    left <- unlist(lapply(object$specification$responses, function(own) all.vars(own$formulas$cond[[2]])))
    kept <- row.names(match.fun(na.action)(used_columns(newdata, setdiff(used, left))))
    newdata <- as.data.frame(newdata)[row.names(newdata) %in% kept, , drop = FALSE]
  }
  columns <- if (!is.null(newdata)) new_columns(object, newdata)
  options <- list(`for` = target, prediction_intervals = interval == "prediction")
  long <- stack_frames(lapply(seq_along(chosen), function(i) {
    table <- withCallingHandlers(
      predict_response(object, chosen[i], columns, options, type, if (is.character(left_out)) left_out),
      CIM4312 = function(warning) {
        if (isTRUE(allow.new.levels) || is.character(left_out)) invokeRestart("muffleWarning")
        if (isFALSE(allow.new.levels)) refuse(conditionMessage(warning), class = "CIM4312")
      }
    )
    new_frame(c(list(response = rep(i, nrow(table))), table))
  }))
  if (all(is.na(long$period))) long$period <- NULL
  names <- object$responses$name[chosen]
  if (interval != "none") return(cbind(response = names[long$response], long[-1]))
  shaped <- function(column) {
    if (is.null(columns)) on_rows(long, column, object, names) else by_row(long, column, names, row.names(columns))
  }
  if (se.fit) list(fit = shaped("fit"), se.fit = shaped("se")) else shaped("fit")
}

# TRUE for all clusters. Else NULL, or the columns whose labels must count as new.
clusters_left_out <- function(fit, re.form) {
  if (is.null(re.form)) return(NULL)
  if (identical(re.form, NA)) return(TRUE)
  if (!inherits(re.form, "formula")) refuse("`re.form` must be NULL, NA or a formula")
  kept <- split_terms(right_side(re.form))$bars
  if (!length(kept)) return(TRUE)
  formulas <- unlist(lapply(of_formulas(fit, "such a `re.form`")$specification$responses, `[[`, "formulas"))
  bars <- unlist(lapply(formulas, function(formula) split_terms(right_side(formula))$bars))
  keys <- function(bars) unique(unlist(lapply(bars, function(bar) labels_of(leaves(bar[[2]][[3]])))))
  is_kept <- vapply(bars, deparse1, "") %in% vapply(kept, deparse1, "")
  if (all(is_kept) && all(kept %in% bars)) return(NULL)

  # A key that nothing else uses takes a cluster out of the prediction, once its label is unknown.
  fixed <- lapply(formulas, function(own) right_side(fixed_formula(own)))
  covariates <- unlist(lapply(c(fixed, lapply(bars, function(bar) bar[[2]][[2]])), leaves))
  free <- setdiff(keys(bars), c(keys(bars[is_kept]), labels_of(covariates)))
  is_removable <- vapply(bars[!is_kept], NA, FUN = function(bar) {
    if ("/" %in% all.names(bar[[2]][[3]])) keys(list(bar))[1] %in% free else any(keys(list(bar)) %in% free)
  })
  if (!all(kept %in% bars) || !all(is_removable)) {
    refuse("`re.form` must repeat some of the model's random terms as they are written, with all those of a cluster")
  }
  unlist(lapply(fit$design$variables[free], `[[`, "keys"))
}

# Without new columns, it predicts the rows that the response used. Others may have levels that it has not seen.
predict_response <- function(fit, index, columns, options, type, left_out) {
  rows <- if (is.null(columns)) used_rows(fit, index) else seq_len(nrow(columns))
  if (is.null(columns)) columns <- fit$data[rows, , drop = FALSE]
  for (key in left_out) columns[[key]] <- factor(rep("(left out)", nrow(columns)))
  table <- ask(fit, "predict", c(options, response = fit$coded_responses[index]), columns)$tables$predictions
  scale <- prediction_scale(fit, index, type)
  limits <- paste0(if (options$prediction_intervals) "prediction" else scale, c("_lower", "_upper"))
  if (is.null(table[[scale]])) refuse("this model has no prediction of the type \"", type, "\"")
  values <- list(
    fit = table[[scale]], se = table[[paste0(scale, "_se")]], lower = table[[limits[1]]], upper = table[[limits[2]]]
  )
  # glmmTMB's conditional mean is that of the truncated family.
  if (type == "conditional" && "hurdle" %in% predictors_of(fit, index)) {
    unknown <- rep(NA_real_, nrow(table))
    values <- list(fit = table$mean / (1 - table$part_hurdle), se = unknown, lower = unknown, upper = unknown)
  }
  if (type == "zlink") {
    values$se <- values$se / (values$fit * (1 - values$fit))
    values[-2] <- lapply(values[-2], stats::qlogis)
  }
  new_frame(c(list(row = rows[table$row], period = table[["period"]] %||% rep(NA_real_, nrow(table))), values))
}

# The column of cimc's predictions that holds one of glmmTMB's types.
prediction_scale <- function(fit, index, type) {
  own <- predictors_of(fit, index)
  part <- function(component) paste0("part_", own[component_of(own) == component][1])
  switch(
    type,
    link = "link", response = "mean", conditional = if ("zero_inflation" %in% own) "part_mu" else "mean",
    zprob = , zlink = part("zi"), disp = part("disp")
  )
}
