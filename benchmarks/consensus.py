"""The consensus methods and Monte Carlo beside metafor, JAGS and suncal."""

import subprocess

import numpy as np
import suncal

import keycomp
from benchmarks.measuring import Figure, ratio, seconds, tool, working_memory
from tests.support import DATA, comparison, component, read_csv

FOLDER = DATA / "consensus"
MODEL = "v**2 / (r * (1 + a * (t - 20)))"
INPUTS = {"v": (10, 0.01), "r": (100, 0.05), "a": (0.004, 0.0002), "t": (23, 0.5)}


def in_r(case, expression):
    """Seconds, mean and standard deviation of the draws. R's own start is not counted."""
    program = f"""source("models.R"); set.seed(1)
        results <- subset(read.csv("cases.csv"), case == "{case}")
        took <- system.time(mu <- {expression})[["elapsed"]]
        cat(took, mean(mu), sd(mu))"""
    rscript = tool("Rscript", "r-cran-metafor r-cran-rjags")
    return map(
        float, subprocess.check_output([rscript, "-e", program], cwd=FOLDER, text=True).split()
    )


def beside_r(name, case, expression, reference, goal, **options):
    rows = [row for row in read_csv(FOLDER / "cases.csv") if row["case"] == case]
    request = comparison(
        *([float(row[field]) for row in rows] for field in ("value", "u", "dof")),
        reference=reference,
        **options,
    )
    theirs, mean, u = in_r(case, expression)
    [ours] = seconds(lambda: keycomp.degrees_of_equivalence(request), rounds=21)
    yield ratio(name, theirs, ours, least=goal)
    [found] = keycomp.reference_value(request).points[0].reference_values
    yield agreement(found, mean, u, 0.04)


def agreement(found, mean, u, most):
    gap = max(abs(found.value - mean), abs(found.standard_uncertainty - u)) / u
    return Figure("  their gap in value or u, over u", gap, most=most)


def beside_suncal():
    def in_suncal():
        model = suncal.Model(f"f = {MODEL}")
        for name, (value, u) in INPUTS.items():
            model.var(name).measure(value).typeb(std=u)
        drawn = model.monte_carlo(samples=1_000_000)
        drawn.expand("f", conf=0.95), drawn.expand("f", conf=0.95, shortest=True)
        return float(drawn.expected["f"]), float(drawn.uncertainty["f"])

    components = [component(name, u, value=value) for name, (value, u) in INPUTS.items()]
    request = {"components": components, "model": MODEL, "monte_carlo": {"draws": 1_000_000}}
    yield ratio(
        "suncal / keycomp, a million draws",
        *seconds(in_suncal, lambda: keycomp.combine(request)),
        least=1,
    )
    yield agreement(keycomp.combine(request).points[0].monte_carlo, *in_suncal(), 0.005)


def subset_search():
    generator = np.random.default_rng(1)
    u = generator.uniform(0.5, 2, 100)
    values = generator.normal(0, u)
    values[:30] += generator.choice([-1, 1], 30) * generator.uniform(4, 12, 30) * u[:30]
    plain, search = (
        comparison(values, u),
        comparison(values, u, reference={"exclusion": "largest_consistent_subset"}),
    )
    times = seconds(
        lambda: keycomp.reference_value(search), lambda: keycomp.reference_value(plain), rounds=31
    )
    return ratio("subset search / weighted mean, 100 with 30 outliers", *times, most=100)


def run():
    bootstrap = {"method": "dersimonian_laird", "bootstrap": True}
    yield from beside_r(
        "metafor / keycomp, 10,000 bootstrap draws",
        "pcb28",
        "bootstrap_means(results, 1e4)",
        bootstrap,
        1000,
        monte_carlo={"draws": 10_000},
    )
    chain = 'posterior_draws(results, "gaussian", 250000)[, "mu"]'
    for case, words in (("pcb28", "finite"), ("pcb28-exact", "infinite")):
        yield from beside_r(
            f"JAGS / keycomp, Gaussian, {words} dof",
            case,
            chain,
            {"method": "hierarchical_bayes"},
            50,
        )
    yield from beside_r(
        "JAGS / keycomp, predictive differences, finite dof",
        "pcb28",
        "predictive_draws(results, 250000)",
        {"method": "hierarchical_bayes", "doe_uncertainty": "independent"},
        50,
    )
    yield from beside_suncal()
    yield subset_search()

    limits = keycomp.Limits()
    most = {"draws": limits.max_draws}
    for reference in (bootstrap, {"method": "median"}, {"method": "linear_pool"}):
        for labs, leave_one_out in ((5, False), (3, True)):
            draws = min(limits.max_draws, limits.max_kept_draws // labs // (1 + leave_one_out))
            options = {
                "reference": reference | {"leave_one_out": leave_one_out},
                "monte_carlo": {"draws": draws},
            }
            name = f"{reference['method']}{', leave one out' * leave_one_out}, at the limit"
            yield working_memory(
                name, "evaluation", comparison(range(labs), [1] * labs, **options), 500
            )
    components = [component(f"x{n}", 1) for n in range(30)]
    yield working_memory(
        "a budget at the limit", "budget", {"components": components, "monte_carlo": most}, 500
    )
