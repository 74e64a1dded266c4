# Usage: Rscript delay.R exact target. Times dede on Mackey-Glass at the loosest tolerance that meets the target.
library(deSolve)
arguments <- as.numeric(commandArgs(trailingOnly = TRUE))

rhs <- function(t, y, parameters) {
  past <- if (t <= 17) 1.2 else lagvalue(t - 17)
  list(0.2 * past / (1 + past^10) - 0.1 * y)
}
# The output times bound the step, which must stay below the delay.
error_at <- function(tol) {
  solution <- dede(1.2, seq(0, 300, by = 10), rhs, NULL, rtol = tol, atol = tol, control = list(mxhist = 1e5))
  abs(solution[nrow(solution), 2] - arguments[1])
}

tolerances <- 10^-seq(4, 13, by = 0.25)
meets <- sapply(tolerances, error_at) <= arguments[2]
steady <- meets & c(meets[-1], TRUE) & c(meets[-(1:2)], TRUE, TRUE)
tol <- if (any(steady)) tolerances[which(steady)[1]] else min(tolerances)
seconds <- min(replicate(5, system.time(for (k in 1:5) error_at(tol))[["elapsed"]] / 5))
cat(seconds, error_at(tol), "\n")
