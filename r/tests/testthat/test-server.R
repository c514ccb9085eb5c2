needs_cimc()

server_id <- function() resident$server$process$get_pid()

test_that("one server takes all fits, leaves the random numbers alone, and is started again if it dies", {
  data <- trial()
  stop_server()
  seed <- .Random.seed
  fit <- condinf(y ~ x + f + (1 | g), data)
  expect_identical(.Random.seed, seed)
  first <- server_id()
  expected <- list(predict(fit, data), simulate(fit, seed = 1))
  expect_error(condinf(y ~ x, data, "poison"), class = "CIM1103")
  expect_identical(server_id(), first)

  tools::pskill(first, tools::SIGKILL)
  expect_identical(list(predict(fit, data), simulate(fit, seed = 1)), expected)
  expect_false(server_id() == first)
})

test_that("an interrupt cancels the fit, and keeps the server", {
  skip_on_os("windows")
  fit <- condinf(y ~ x + f + (1 | g), trial())
  first <- server_id()
  system(paste("(sleep 0.5; kill -INT", Sys.getpid(), ") &"))
  endless <- "conditional(se = monte_carlo, draws = 1000000)"
  expect_identical(tryCatch(condinf(y ~ x + f + (1 | g), trial(), method = endless), interrupt = function(x) "stopped"), "stopped")
  expect_identical(coef(update(fit)), coef(fit))
  expect_identical(server_id(), first)
})

test_that("each forked worker has its own server, and its fits come back", {
  skip_on_os("windows")
  data <- trial()
  fit <- condinf(y ~ x + f + (1 | g), data)
  first <- server_id()
  results <- parallel::mclapply(1:2, mc.cores = 2, function(i) {
    own <- list(predicted = predict(fit), fit = condinf(y ~ x + f + (1 | g), data), id = server_id())
    gc()
    own
  })
  expect_length(unique(c(first, field(results, "id", 0))), 3)
  expect_identical(results[[1]]$predicted, predict(fit))
  expect_identical(predict(results[[2]]$fit), predict(fit))
  expect_identical(server_id(), first)
})

test_that("long columns arrive whole, and their residuals are fetched later", {
  set.seed(1)
  data <- data.frame(x = rnorm(eager_rows + 1), k = seq_len(eager_rows + 1), f = gl(3, 1, eager_rows + 1))
  data$y <- data$x + rnorm(nrow(data))
  fit <- condinf(y ~ x + k + f, data)
  expect_null(fit[["rows"]])
  stop_server()
  expect_equal(fitted(fit), fitted(lm(y ~ x + k + f, data)), tolerance = 1e-8)
})
