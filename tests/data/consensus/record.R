# In this folder: Rscript record.R > expected.csv
source("models.R")
set.seed(1)
cases <- read.csv("cases.csv")
line <- function(...) cat(paste(c(..., rep("", 12))[1:12], collapse = ","), "\n", sep = "")
figures <- c("value", "u", "tau", "low", "high")
line("case", "method", figures, paste0(figures, "_error"))

# The figures, and their standard errors from the scatter over 40 batches of the draws.
summarised <- function(mu, tau) {
  of <- function(rows) c(mean(mu[rows]), sd(mu[rows]), median(tau[rows]), quantile(mu[rows], c(0.025, 0.975)))
  batches <- sapply(split(seq_along(mu), cut(seq_along(mu), 40)), of)
  c(of(seq_along(mu)), apply(batches, 1, sd) / sqrt(40))
}

for (name in unique(cases$case)) {
  results <- cases[cases$case == name, ]
  for (method in c("DL", "PM", "REML")) {
    fit <- rma(yi = results$value, sei = results$u, method = method,
               control = list(tol = 1e-12, threshold = 1e-12, stepadj = 0.5, maxiter = 10000))
    line(name, method, fit$b[1], fit$se, sqrt(fit$tau2))
  }
  for (effects in c("gaussian", "laplace")) {
    draws <- as.matrix(posterior_draws(results, effects, 2e6))
    line(name, effects, summarised(draws[, "mu"], draws[, "tau"]))
  }
  if (name %in% c("pcb28", "consistent")) {
    means <- bootstrap_means(results, 40000)
    line(name, "bootstrap", summarised(means, 0 * means))
  }
}
