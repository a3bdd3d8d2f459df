# The consensus models in metafor and JAGS, as independent checks. Each takes one case's rows.
suppressMessages({ library(metafor); library(rjags) })

bootstrap_means <- function(results, draws) {
  n <- nrow(results)
  fit <- rma(yi = results$value, sei = results$u, method = "DL")
  s <- sapply(1:3, function(power) sum(results$u^(-2 * power)))
  slope <- s[1] - s[2] / s[1]
  tau2 <- (fit$QE - (n - 1)) / slope
  spread <- 2 * (n - 1) + 4 * slope * tau2 + 2 * (s[2] - 2 * s[3] / s[1] + (s[2] / s[1])^2) * tau2^2
  q <- rgamma(draws, shape = fit$QE^2 / spread, scale = spread / fit$QE)
  dof <- pmin(results$dof, 1e12)
  sapply(pmax(0, (q - (n - 1)) / slope), function(dark) {
    x <- rnorm(n, fit$b[1], sqrt(results$u^2 + dark))
    rma(yi = x, vi = results$u^2 * dof / rchisq(n, dof), method = "DL")$b[1]
  })
}

posterior_draws <- function(results, effects, iterations, kept = c("mu", "tau")) {
  stated <- which(is.finite(results$dof))
  exact <- which(!is.finite(results$dof))
  # The effects are integrated out, so that the chain mixes well. A Laplace effect is a normal one
  # whose variance is exponentially distributed.
  likelihood <- if (effects == "gaussian") "x[i] ~ dnorm(mu, 1 / (tau^2 + sigma[i]^2))" else
    "mixing[i] ~ dexp(1)
     x[i] ~ dnorm(mu, 1 / (tau^2 * mixing[i] + sigma[i]^2))"
  model <- paste("model {
    mu ~ dnorm(0, 1e-12)
    tau ~ dt(0, 1 / tau_scale^2, 1) T(0,)
    for (i in 1:length(x)) {", likelihood, "}",
    if (length(exact)) "for (i in exact) { sigma[i] <- u[i] }",
    if (length(stated)) "for (i in stated) {
      sigma[i] ~ dt(0, 1 / sigma_scale^2, 1) T(0,)
      u2[i] ~ dgamma(dof[i] / 2, dof[i] / (2 * sigma[i]^2))
    }", "}", sep = "\n")
  data <- list(x = results$value, u = results$u, u2 = results$u^2, dof = pmin(results$dof, 1e12),
               exact = exact, stated = stated,
               tau_scale = mad(results$value), sigma_scale = median(results$u))
  start <- list(mu = median(results$value), .RNG.name = "base::Mersenne-Twister", .RNG.seed = 1)
  chain <- suppressWarnings(jags.model(textConnection(model), Filter(length, data), start, quiet = TRUE))
  coda.samples(chain, kept, iterations, progress.bar = "none")[[1]]
}

# Forms each predictive difference and its centred interval, and gives the draws of mu.
predictive_draws <- function(results, iterations) {
  draws <- posterior_draws(results, "gaussian", iterations, c("mu", "tau", "sigma"))
  for (i in seq_len(nrow(results))) {
    spread <- sqrt(draws[, "tau"]^2 + draws[, paste0("sigma[", i, "]")]^2)
    difference <- results$value[i] - rnorm(iterations, draws[, "mu"], spread)
    quantile(abs(difference - mean(difference)), 0.95)
  }
  draws[, "mu"]
}
