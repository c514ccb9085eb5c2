cimc_path <- function(must_work = TRUE) {
  option <- getOption("condinf.cimc")
  variable <- Sys.getenv("CIMC")
  wanted <- if (!is.null(option)) option else if (nzchar(variable)) variable else "cimc"
  if (!is_string(wanted)) refuse("the option `condinf.cimc` must be one path")
  path <- if (basename(wanted) == wanted) unname(Sys.which(wanted)) else path.expand(wanted)
  if (utils::file_test("-f", path) && file.access(path, 1) == 0) return(path)
  if (!must_work) return(NULL)
  refuse(
    if (!is.null(option)) paste0("the option `condinf.cimc` names `", wanted, "`, which is not a program")
    else if (nzchar(variable)) paste0("the environment variable CIMC names `", wanted, "`, which is not a program")
    else "cimc is not on the PATH",
    ": install it with CondInf's ./install.sh, or give its path with options(condinf.cimc = \"...\")",
    class = "condinf_not_found"
  )
}

# The one `cimc serve` of this R process.
resident <- new.env()

is_resident <- function() {
  identical(resident$pid, Sys.getpid()) && identical(resident$settings, cimc_settings()) && !is.null(resident$server)
}

cimc_settings <- function() list(getOption("condinf.cimc"), Sys.getenv("CIMC"), Sys.getenv("PATH"))

start_server <- function() {
  program <- cimc_path()
  stop_server()
  log <- tempfile("condinf", tempdir(check = TRUE))
  # processx draws a random name.
  process <- keeping_seed(processx::process$new(
    program, c("serve", "--text", "--parent", Sys.getpid()),
    stdin = "|", stdout = "|", stderr = log, encoding = "UTF-8", windows_hide_window = TRUE
  ))
  resident$server <- list(process = process, output = process$get_output_connection(), log = log)
  resident$pid <- Sys.getpid()
  resident$settings <- cimc_settings()
  resident$requests <- 0
}

stop_server <- function() {
  server <- resident$server
  resident$server <- NULL
  if (is.null(server)) return()
  if (identical(resident$pid, Sys.getpid())) {
    server$process$kill()
    unlink(server$log)
  } else {
    # A forked worker has only a copy of its parent's, which its garbage collector must not end.
    resident$inherited <- c(resident$inherited, list(server))
  }
}

# Without this, processx would take from `parallel` the news that its workers have ended.
.onLoad <- function(libname, pkgname) {
  if (!nzchar(Sys.getenv("PROCESSX_NOTIFY_OLD_SIGCHLD"))) Sys.setenv(PROCESSX_NOTIFY_OLD_SIGCHLD = "true")
}

.onUnload <- function(libpath) stop_server()

# Sends a request and gives its reply. A server that has died since the last one is started again.
exchange <- function(fields, tables = list(), document = raw()) {
  message <- encode_request(fields, tables, document)
  reply <- if (is_resident()) attempt(message)
  if (!is.null(reply)) return(reply)
  start_server()
  reply <- attempt(message)
  if (!is.null(reply)) return(reply)

  server <- resident$server
  on.exit(stop_server())
  server$process$wait(2000)
  status <- server$process$get_exit_status()
  refuse(
    "cimc ended with status ", status, ":\n", paste(readLines(server$log, warn = FALSE), collapse = "\n"),
    if (identical(status, 2L)) "\n  help: this cimc is older than the package: install a newer one",
    class = "condinf_ended"
  )
}

# NULL if the server has ended.
attempt <- function(message) {
  server <- resident$server
  id <- resident$requests <- resident$requests + 1
  stage <- "sending"
  on.exit(if (stage != "done") abandon(server, id, stage))
  is_sent <- tryCatch(send(server, id, message), error = function(error) FALSE)
  stage <- "waiting"
  reply <- if (is_sent) receive(server, id)
  stage <- "done"
  reply
}

# After an interrupt. A server that stops at once keeps its fits; any other is replaced.
abandon <- function(server, id, stage) {
  has_stopped <- FALSE
  on.exit(if (!has_stopped) stop_server())
  if (stage != "waiting") return()
  has_stopped <- tryCatch(
    send(server, 0, encode_request(list(ask = "cancel"))) && !is.null(receive(server, id, patience = 1000)),
    error = function(error) FALSE
  )
}

# processx copies whatever does not fit into the pipe, so long columns go in pieces.
send <- function(server, id, message, piece = 16384) {
  write <- function(bytes) {
    while (length(rest <- server$process$write_input(bytes))) {
      if (length(rest) == length(bytes)) Sys.sleep(5e-5)
      bytes <- rest
    }
  }
  as_bytes <- function(values) writeBin(values, raw(), endian = "little")
  line <- charToRaw(paste0('{"id":', sprintf("%.0f", id), ",", message$fields, "}\n"))
  if (sum(lengths(message$parts)) <= piece) {
    write(c(line, unlist(lapply(message$parts, as_bytes), use.names = FALSE)))
    return(TRUE)
  }
  write(line)
  for (part in message$parts) {
    for (first in seq(1, by = piece, length.out = ceiling(length(part) / piece))) {
      write(as_bytes(part[first:min(first + piece - 1, length(part))]))
    }
  }
  TRUE
}

# NULL if the output ends first, or is silent for `patience` milliseconds.
receive <- function(server, id, patience = -1) {
  more <- function() {
    repeat {
      if (processx::poll(list(server$output), patience)[[1]] != "ready") return(NULL)
      lines <- processx::conn_read_lines(server$output)
      if (length(lines)) return(lines)
      if (!processx::conn_is_incomplete(server$output)) return(NULL)
    }
  }
  lines <- more()
  reply <- if (length(lines)) tryCatch(jsonlite::parse_json(lines[1]), error = function(error) NULL)
  if (!is.list(reply) || !isTRUE(reply$id == id)) return(NULL)
  lines <- lines[-1]
  while (sum(as.numeric(nchar(lines, "bytes"))) < 4 * ceiling(reply$bytes / 3)) {
    further <- more()
    if (is.null(further)) return(NULL)
    lines <- c(lines, further)
  }
  decode_reply(reply, c(raw(), unlist(lapply(lines, jsonlite::base64_dec))))
}
