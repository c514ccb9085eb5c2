# The peer's side. It has an R process of its own, so that the peak memory is its own.

OPENBLAS <- file.path("artifacts", "openblas")

# Unpacked beside the build, which leaves the system's choice of BLAS as it is.
openblas_folder <- function() {
  found <- function() Sys.glob(file.path(OPENBLAS, "usr", "lib", "*", "openblas-pthread"))
  if (length(found()) == 0) {
    dir.create(OPENBLAS, recursive = TRUE, showWarnings = FALSE)
    run_process("sh", c("-c", paste("cd", OPENBLAS, "&& apt-get download libopenblas0-pthread && dpkg-deb --extract *.deb .")))
  }
  normalizePath(found())
}

measure_peer <- function(name, model, options, on_openblas = FALSE) {
  workload <- WORKLOADS[[name]]
  if (!is.null(workload$peer$build)) workload$peer$build()
  table <- table_of(model)
  multiple <- 1
  if (!is.null(workload$replicates)) {
    counts <- replicates_of(workload, options)
    multiple <- counts[["cimc"]] / counts[["peer"]]
    table <- sub(".csv", "_replicates.csv", table, fixed = TRUE)
    cimc("simulate", model, "--replicates", counts[["peer"]], "--output", table)
  }

  environment <- if (on_openblas) paste0("R_LD_LIBRARY_PATH=", shQuote(paste0(openblas_folder(), ":", R.home("lib"))))
  session <- function(fits) {
    saved <- tempfile()
    run <- run_process("Rscript", c(file.path("benchmarks", "harness", "peer_session.R"), name, table, fits, saved), as.character(environment))
    c(readRDS(saved), process = run$process)
  }
  most <- if (options$once) 1 else 5
  if (workload$clock[["peer"]] == "process") return(summarise(repeated(function() session(1), most, budget = 15)))
  result <- session(most)
  if (on_openblas && !grepl("openblas", result$blas)) stop("R took ", result$blas, " in place of OpenBLAS")
  result$fit <- result$fit * multiple
  result
}
