# The anatomy of lme4's and glmmTMB's formulas.

is_call_to <- function(expression, names) {
  is.call(expression) && is.name(expression[[1]]) && as.character(expression[[1]]) %in% names
}

label_of <- function(expression) {
  if (is.name(expression)) as.character(expression) else deparse1(expression)
}

labels_of <- function(expressions) vapply(expressions, label_of, "", USE.NAMES = FALSE)

term_operators <- c("+", "-", "*", "/", ":", "^", "%in%", "(")

# `(x | g)`, or a structure such as `ar1(0 + f | g)`. cimc refuses by name those that it lacks.
is_bar <- function(term) {
  structures <- c("(", "us", "diag", "cs", "homcs", "homdiag", "ar1", "hetar1", "toep", "ou", "exp", "gau", "mat", "rr")
  is_call_to(term, structures) && length(term) > 1 && is_call_to(term[[2]], c("|", "||"))
}

# A right side as `fixed`, which may be NULL, a list of `bars` and a list of what the `offsets` hold.
split_terms <- function(term) {
  if (is_call_to(term, c("|", "||"))) term <- call("(", term)
  if (is_bar(term)) return(list(bars = list(term)))
  if (is_call_to(term, "offset") && length(term) == 2) return(list(offsets = list(term[[2]])))
  if (is_call_to(term, "(") && any(c("|", "||", "offset") %in% all.names(term))) return(split_terms(term[[2]]))
  if (!is_call_to(term, c("+", "-")) || length(term) == 2) return(list(fixed = term))
  left <- split_terms(term[[2]])
  if (is_call_to(term, "-")) {
    left$fixed <- call("-", left$fixed %||% 1, bracketed(term[[3]]))
    return(left)
  }
  right <- split_terms(term[[3]])
  fixed <- c(left$fixed, if (!is.null(left$fixed)) bracketed(right$fixed) else right$fixed)
  list(fixed = sum_of(fixed), bars = c(left$bars, right$bars), offsets = c(left$offsets, right$offsets))
}

bracketed <- function(term) if (is_call_to(term, c("+", "-")) && length(term) == 3) call("(", term) else term

sum_of <- function(terms) Reduce(function(left, right) call("+", left, right), terms)

right_side <- function(formula) formula[[length(formula)]]

with_right_side <- function(formula, terms) {
  formula[[length(formula)]] <- sum_of(terms) %||% 1
  formula
}

# The formula without its random terms.
fixed_formula <- function(formula) {
  parts <- split_terms(right_side(formula))
  with_right_side(formula, c(parts$fixed %||% 1, lapply(parts$offsets, function(x) call("offset", x))))
}

# The variables that some terms are made of.
leaves <- function(term) {
  if (is_call_to(term, "^")) return(leaves(term[[2]]))
  if (is_call_to(term, term_operators)) return(unlist(lapply(as.list(term)[-1], leaves), recursive = FALSE))
  if (is.language(term)) list(term)
}

# Those of a whole right side, in the order of lme4's model frame.
variables_in <- function(formula) {
  parts <- split_terms(right_side(formula))
  random <- lapply(parts$bars, function(bar) c(leaves(bar[[2]][[2]]), leaves(bar[[2]][[3]])))
  c(leaves(parts$fixed), unlist(random, recursive = FALSE), parts$offsets)
}

# Terms as cimc's text, where `spell` gives that of a variable.
terms_text <- function(term, spell) {
  if (!is.language(term)) return(if (is.numeric(term)) as.character(term) else deparse1(term))
  if (!is_call_to(term, term_operators)) return(spell(term))
  operator <- as.character(term[[1]])
  first <- terms_text(term[[2]], spell)
  if (operator == "(") return(paste0("(", first, ")"))
  if (length(term) == 2) return(paste0(operator, first))
  second <- if (operator == "^") deparse1(term[[3]]) else terms_text(term[[3]], spell)
  paste(first, operator, second, sep = if (operator %in% c(":", "^")) "" else " ")
}

# For each response: its `family`, and its `formulas`, named as glmmTMB names its components.
read_responses <- function(model, family, ziformula, dispformula, data) {
  is_formula <- function(x) inherits(x, "formula")
  formulas <- if (is_formula(model)) list(model) else model
  if (!is.list(formulas) || !length(formulas) || !all(vapply(formulas, is_formula, NA))) {
    refuse("`model` must be a formula, a list of them, a model's text, or the path of a .cim file")
  }
  each <- function(value, name) {
    is_several <- (is.list(value) && !inherits(value, "family")) || (is.character(value) && length(value) > 1)
    if (!is_several) return(rep(list(value), length(formulas)))
    if (length(value) != length(formulas)) refuse("`", name, "` must be one, or a list with one for each response")
    as.list(value)
  }
  further <- function(formula, name, mean, none) {
    if (is.null(formula)) return(NULL)
    if (!is_formula(formula) || length(formula) != 2) refuse("`", name, "` must be a formula without a left side")
    if (identical(formula[[2]], quote(.))) {
      parts <- split_terms(right_side(mean))
      return(with_right_side(formula, c(parts$fixed, parts$bars)))
    }
    if (!identical(formula[[2]], none)) formula
  }
  one <- function(mean, family, zi, disp) {
    if (length(mean) != 3) refuse("the formula needs a response on its left")
    if ("." %in% all.vars(mean[[3]])) mean <- without_dot(mean, data)
    own <- list(cond = mean, zi = further(zi, "ziformula", mean, 0), disp = further(disp, "dispformula", mean, 1))
    list(formulas = own[lengths(own) > 0], family = read_family(family))
  }
  unname(Map(one, formulas, each(family, "family"), each(ziformula, "ziformula"), each(dispformula, "dispformula")))
}

without_dot <- function(formula, data) {
  if (is.null(data)) refuse("`.` in a formula needs `data`")
  fixed <- stats::formula(stats::terms(fixed_formula(formula), data = data, simplify = TRUE))
  with_right_side(formula, c(fixed[[3]], split_terms(formula[[3]])$bars))
}
