# Usage: Rscript peer_session.R WORKLOAD TABLE.csv MOST_FITS RESULT.rds
# The clock starts with the package loaded, the table read and its clusters made factors. All fits but the first find R warm,
# which matters: on a million rows the first also waits for R's heap to grow, and takes up to twice as long.
for (file in c("process", "cases", "estimates", "peers", "agreement", "workloads")) source(file.path("benchmarks", "harness", paste0(file, ".R")))
arguments <- commandArgs(trailingOnly = TRUE)
workload <- WORKLOADS[[arguments[1]]]
suppressMessages(library(workload$peer$package, character.only = TRUE))
if (!is.null(workload$peer$load)) workload$peer$load()

data <- read.csv(arguments[2], stringsAsFactors = TRUE)
clusters <- unique(unlist(regmatches(workload$model, gregexpr("(?<=\\| )\\w+", workload$model, perl = TRUE))))
data[clusters] <- lapply(data[clusters], factor)

peak_megabytes <- function() as.numeric(gsub("\\D", "", grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))) * 1024 / 1e6
runs <- repeated(most = as.integer(arguments[3]), budget = 15, budget_for_three = 150, function() {
  start <- Sys.time()
  found <- workload$peer$fit(data)
  list(fit = seconds_since(start), megabytes = peak_megabytes(), estimates = found)
})

blas <- sub(".*/(.*/.*)", "\\1", extSoftVersion()[["BLAS"]])
if (startsWith(blas, "blas/")) blas <- paste0("the reference BLAS (", blas, ")")

# Later fits add the garbage of earlier ones, so the peak is that of the first.
saveRDS(modifyList(summarise(runs), list(megabytes = runs[[1]]$megabytes, blas = blas)), arguments[4])
