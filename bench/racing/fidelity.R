# Runs R irace on the landscapes of fidelity.ts. Arguments: landscape, budget, seeds.
# For each seed it prints the successes, the evaluations and the values of the best configuration.
suppressMessages(library(irace))
arguments <- commandArgs(trailingOnly = TRUE)

landscapes <- list(
  band = list(
    parameters = 'a "" i (1, 50)\nb "" i (1, 50)\nc "" i (1, 50)',
    cost = function(x) if (abs(log(x$a * x$b / 60) * 3 + (x$c - 25) / 10 + rnorm(1)) < 1) -1 else 0),
  cliff = list(
    parameters = 'a "" i (1, 100)\nb "" i (1, 100)\nc "" i (1, 20)\nd "" i (1, 20)',
    cost = function(x) {
      if (x$b > x$a) Inf else if (runif(1) < exp(-((x$a - 70)^2 + (x$b - 60)^2) / 800 - (x$c - 5)^2 / 50)) -1 else 0
    }),
  mixed = list(
    parameters = 'a "" i,log (1, 1000)\nb "" r (0, 1)\nc "" o (1, 2, 3, 4, 5)\nd "" c (1, 2, 3, 4)',
    cost = function(x) {
      log(x$a / 30)^2 / 4 + 8 * (x$b - 0.3)^2 + abs(as.numeric(x$c) - 4) / 2 + (x$d != "2") - 0.5 + rnorm(1) / 2
    })
)
landscape <- landscapes[[arguments[1]]]
parameters <- readParameters(text = landscape$parameters)

for (seed in seq_len(as.integer(arguments[3]))) {
  costs <- c()
  evaluate <- function(experiment, scenario) {
    cost <- landscape$cost(experiment$configuration)
    costs <<- c(costs, cost)
    list(cost = cost)
  }
  scenario <- list(
    targetRunner = evaluate, instances = "dummy", maxExperiments = as.integer(arguments[2]), seed = seed, logFile = "")
  capture.output(elites <- irace(scenario, parameters))
  cat(sum(costs < 0), length(costs), unlist(elites[1, parameters$names]), "\n")
}
