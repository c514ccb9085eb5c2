test_that("cimc is found by the option, the variable or the PATH, in that order", {
  skip_on_os("windows")
  program <- file.path(scratch("bin"), "cimc")
  writeLines(c("#!/bin/sh", "echo broken >&2", "exit 134"), program)
  Sys.chmod(program)
  before <- Sys.getenv(c("CIMC", "PATH"))
  option <- options(condinf.cimc = NULL)
  on.exit({ do.call(Sys.setenv, as.list(before)); options(option) })

  Sys.setenv(CIMC = "", PATH = scratch("empty"))
  expect_error(cimc_path(), "not on the PATH", class = "condinf_not_found")
  Sys.setenv(PATH = paste0(dirname(program), ":", before[["PATH"]]))
  expect_identical(cimc_path(), program)
  Sys.setenv(CIMC = dirname(program))
  expect_error(cimc_path(), "variable CIMC", class = "condinf_not_found")
  options(condinf.cimc = program)
  expect_error(condinf(y ~ x, trial()), "status 134:\nbroken", class = "condinf_error")
})

needs_cimc()

test_that("errors carry their codes, and point into the user's text", {
  error <- expect_error(condinf("\nresponse y ~ yeras { family poison }", transform(trial(), years = x)), class = "CIM3001")
  expect_s3_class(error, "CIM1103")
  expect_identical(error$cure[error$code == "CIM3001"], "did you mean `years`?")
  expect_match(conditionMessage(error), "no column `yeras` in `data`\n  in the model, line 2:\n    response y ~ yeras", fixed = TRUE)
  expect_error(condinf(y ~ x, trial(), method = "mcmc"), "mcmc", class = "condinf_error")
  expect_error(condinf("absent.cim", trial()), "no file", class = "condinf_error")
  expect_error(condinf(y ~ x, trial()[0, ]), class = "CIM2004")
  expect_error(condinf(y ~ x, cbind(trial(), x = 1)), "two columns", class = "condinf_error")
  expect_error(condinf(y ~ x, trial(), quasipoisson), "quasipoisson", class = "condinf_error")
})

test_that("a fit that did not converge is never silent", {
  pairs <- data.frame(g = rep(0:59, each = 2), after = 0:1)
  pairs$y <- with(pairs, ifelse(g %% 5 == 2, after, g %% 5 > 2))
  classes <- character()
  fit <- withCallingHandlers(condinf(y ~ after + (1 | g), pairs, binomial), condinf_warning = function(warning) {
    classes <<- c(classes, class(warning))
    invokeRestart("muffleWarning")
  })
  expect_true(all(c("condinf_not_converged", "CIM4101") %in% classes))
  expect_output(print(fit), "^NOT CONVERGED.*CIM4101")
  expect_output(print(summary(fit)), "^NOT CONVERGED")
  for (part in c(coef, vcov, confint, ranef, VarCorr, logLik, predict)) expect_warning(part(fit), class = "condinf_not_converged")
})

test_that("a model file, and cimc, may lie at any path, and the fit outlives them and the session", {
  skip_on_os("windows")
  folder <- scratch("it's $HOME; `a` b")
  writeLines("link same { function mu; inverse eta }", file.path(folder, "links.cim"))
  model <- "link other { let f = mu; function f; inverse eta }\r\nimport \"links.cim\"\r\ndata \"absent.csv\" (separator = \";\",\r\n missing = -99)\r\nresponse y ~ x + f + (1 | g) { link same }"
  writeBin(iconv(paste0("\ufeff", model), "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]], file.path(folder, "model.cim"))
  file.symlink(cimc_path(), file.path(folder, "cimc"))
  option <- options(condinf.cimc = file.path(folder, "cimc"))
  on.exit(options(option))
  data <- trial()
  levels(data$f) <- c("\u00e5", "NA", 3:9)
  expect_warning(fit <- condinf(file.path(folder, "model.cim"), data), class = "condinf_missing_codes")
  expected <- list(predict(fit, data), ranef(fit))

  files <- c(tempfile(), tempfile())
  saveRDS(list(fit, data), files[1])
  unlink(file.path(folder, c("links.cim", "model.cim")))
  script <- "library(condinf); a <- commandArgs(TRUE); s <- readRDS(a[1]); options(condinf.cimc = a[3]); saveRDS(list(predict(s[[1]], s[[2]]), ranef(s[[1]])), a[2])"
  settings <- c("LC_ALL=C", "R_TESTS=", paste0("TMPDIR=", shQuote(scratch("a $b; c"))))
  expect_identical(system2(file.path(R.home("bin"), "Rscript"), shQuote(c("-e", script, files, cimc_path())), env = settings), 0L)
  expect_identical(readRDS(files[2]), expected)
})
