# REML with correlated results and several artefacts, in metafor.
# In this folder: Rscript correlated.R > correlated.json
suppressMessages(library(metafor))
set.seed(1)
numbers <- function(x) paste0("[", paste(sprintf("%.12g", x), collapse = ", "), "]")

# Laboratories 1 and 2 have a correlation of 0.2, and 3 inherits 0.3 of the error of 4.
one_case <- function(labs, artefacts, same_lab, tau) {
  rows <- expand.grid(artefact = 1:artefacts, lab = 1:labs)
  rows <- rows[rows$lab <= 2 | runif(nrow(rows)) < 0.7 | rows$artefact == 1, ]
  u <- round(runif(nrow(rows), 0.6, 2), 2)
  value <- round(10 * rows$artefact + rnorm(labs, 0, tau)[rows$lab] + rnorm(nrow(rows), 0, u / 2), 2)
  between <- function(a, b) outer(rows$lab == a, rows$lab == b) + outer(rows$lab == b, rows$lab == a)
  V <- outer(u, u) * (same_lab * outer(rows$lab, rows$lab, "==") + 0.2 * between(1, 2))
  V <- V + 0.3^2 * between(3, 4)
  diag(V) <- u^2
  X <- outer(rows$artefact, 1:artefacts, "==") * 1
  fit <- rma.mv(value, V, mods = X, intercept = FALSE, random = ~ 1 | lab, data = rows,
                control = list(optimizer = "optim", optmethod = "BFGS", reltol = 1e-15))
  fields <- list(lab = rows$lab, artefact = rows$artefact, value = value, u = u,
                 same_lab = same_lab, tau = sqrt(fit$sigma2), reference = fit$b, reference_u = fit$se)
  paste0("{", paste0('"', names(fields), '": ', sapply(fields, numbers), collapse = ", "), "}")
}

designs <- expand.grid(labs = c(5, 9), artefacts = 1:3, same_lab = c(0.5, 0.9), tau = c(1.5, 4))
cat("[\n", paste(do.call(mapply, c(one_case, designs)), collapse = ",\n"), "\n]\n", sep = "")
