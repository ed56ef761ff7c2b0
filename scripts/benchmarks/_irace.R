# irace over standard streams: it prints each run that it wants, and reads back the cost.
suppressMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)
parameters <- readParameters(arguments[1])
answers <- file("stdin", "r")

ask <- function(word, configuration, seed) {
  cat("@", word, seed, vapply(configuration[parameters$names], as.character, ""), "\n")
  flush(stdout())
}
run <- function(experiment, scenario) {
  ask("run", experiment$configuration, experiment$instance)
  list(cost = as.numeric(readLines(answers, 1)))
}

scenario <- defaultScenario(list(
  targetRunner = run,
  instances = as.character(1:10000),
  configurationsFile = arguments[2],
  maxExperiments = as.integer(arguments[3]),
  seed = as.integer(arguments[4]),
  testType = "t-test",  # as its guide advises when the aim is a mean, over like instances
  logFile = ""
))
ask("best", irace(scenario, parameters)[1, ], 0)
