"""Each equation that a report prints, evaluated and held against the answer."""

import datetime
import re

import numpy as np
import pytest

import keycomp
from keycomp import examples
from keycomp.analysis.comparison import METHODS
from keycomp.reports.formats.word.omml import to_omml
from keycomp_schemas.reference import OWN_FIELDS, TAKES_SCATTER
from tests.reports.formulas import Symbols
from tests.reports.reading import rendered
from tests.support import comparison, component, result

# np.matrix is what lets a product be written as in print.
pytestmark = pytest.mark.filterwarnings("ignore:the matrix subclass")

VALUES, U = [10.0, 11.9, 8.6, 13.4, 10.7, 17.0, 9.9], [0.5, 0.8, 1.1, 0.6, 1.9, 0.9, 0.3]
INSIDE = np.array([True] * 6 + [False])
OWN = {
    "assigned": {"values": [{"value": 11, "standard_uncertainty": 0.4}]},
    "linear_pool": {"weights": {f"L{n}": n + 1 for n in range(6)}},
}
REFERENCES = [
    *({"method": name} for name in METHODS if name != "linear_trend"),
    *({"method": m, "uncertainty": u} for m in TAKES_SCATTER for u in ("dispersion", "larger")),
    *({"method": m, "doe_uncertainty": "independent"} for m in METHODS if m != "linear_trend"),
    *(
        {"method": name, "dark_uncertainty_in_doe": not fields["dark_uncertainty_in_doe"]}
        for name, fields in OWN_FIELDS.items()
        if "dark_uncertainty_in_doe" in fields
    ),
    {"cut_off": 0.7},
    {"cut_off": 0.7, "uncertainty": "dispersion"},
    {"method": "dersimonian_laird", "bootstrap": True},
]


def printed(request):
    return re.findall(r"\\begin\{equation\}\n(.*)\n", rendered(request, "latex").decode())


def column(numbers):
    return np.array(list(numbers), dtype=float)[:, None]


def of_answer(point):
    """What the answer of one artefact says, under the symbols of the report."""
    [reference], labs = point.reference_values, point.degrees_of_equivalence
    return {
        r"x_\mathrm{ref}": reference.value,
        r"u_\mathrm{ref}": reference.standard_uncertainty,
        r"\tau": reference.dark_uncertainty,
        r"\chi": np.sqrt(point.consistency.chi_squared),
        "d_i": column(d.value for d in labs),
        "u(d_i)": column(d.standard_uncertainty for d in labs),
        "U(d_i)": column(d.expanded_uncertainty for d in labs),
        "k": column(d.coverage_factor for d in labs),
        r"E_\mathrm{n}": column(d.en for d in labs),
    }


def check_all(request, known, contributing=True, skipping=()):
    symbols = Symbols(known, contributing)
    for latex in printed(request):
        assert to_omml(latex).startswith("<m:oMath>")
        if not latex.startswith(skipping):
            # The iterated methods stop a little short of their limits.
            symbols.check(latex, 1e-7)
    return " ".join(symbols.checked)


def test_a_false_equation_would_be_noticed():
    symbols = Symbols({"u_i": column([1, 2]), "u(d_i)": column([0.2, 3.2]) ** 0.5, "v": 0.8})
    symbols.check(r"g_i = \frac{1}{u_i^2}, \quad w_i = \frac{g_i}{\sum_j{g_j}}")
    symbols.check("u^2(d_i) = (1 - 2 w_i) u_i^2 + v")
    with pytest.raises(AssertionError):
        symbols.check("u^2(d_i) = (1 - 2 g_i) u_i^2 + v")


@pytest.mark.parametrize("reference", REFERENCES, ids=str)
def test_each_method_on_independent_results(reference):
    reference = reference | OWN.get(reference.get("method"), {})
    request = comparison(VALUES, U, reference=reference, monte_carlo={"draws": 2000})
    request["results"][-1]["in_reference"] = False
    request["transfer_uncertainties"] = [{"lab": "L0", "standard_uncertainty": 0.2}]
    [point] = keycomp.evaluate(request).points
    x, own, transfer = column(VALUES), column(U), column([0.2] + [0] * 6)
    u = np.hypot(own, transfer)
    known = of_answer(point) | {"x_i": x, "u_i": u, "n": 6, "q_i": u**2}
    known |= {"c": 0.7, "s_i": own, "t_i": transfer}
    known["s"] = point.reference_values[0].standard_deviation or x[INSIDE].std(ddof=1)
    if "weights" in reference:
        known["w_i"] = column([1, 2, 3, 4, 5, 6, 0]) / 21
    known[r"\mathbf{d}"] = np.matrix(known["d_i"][INSIDE])
    known[r"\mathbf{V}_d"] = np.matrix(np.diag(u[INSIDE, 0] ** 2) + 0.4**2)
    assert r"\chi^2" in check_all(request, known, INSIDE) or "q_i" in "".join(printed(request))


def test_the_matrices_of_ccem_k5():
    request = examples.request("ccem-k5-2017") | {"include": ["covariance"]}
    point = keycomp.evaluate(request).points[0]
    results, nist = point.corrected_results, point.degrees_of_equivalence[-1]
    covariance = np.matrix(point.covariance.corrected_results.values)
    on = np.matrix(
        [[r.artefact == each.artefact for each in point.reference_values] for r in results]
    )
    of_references = np.matrix(point.covariance.reference_values.values)
    parts = [part for d in point.degrees_of_equivalence for part in d.by_artefact]
    references = column(each.value for each in point.reference_values)
    known = {
        r"\mathbf{x}": np.matrix(column(r.value for r in results)),
        r"\mathbf{V}": covariance,
        r"\mathbf{X}": on.astype(float),
        r"\mathbf{r}": np.matrix(references),
        r"\mathbf{C}": of_references,
        r"\chi": np.sqrt(point.consistency.chi_squared),
        "x_i": column(r.value for r in results),
        "u_i": column(r.standard_uncertainty for r in results),
        r"x_\mathrm{ref}": on.A @ references,
        r"u_\mathrm{ref}": on.A
        @ column(each.standard_uncertainty for each in point.reference_values),
        # For a least-squares fit, that is the reference value's own variance.
        r"\mathrm{cov}(x_i, x_\mathrm{ref})": column(np.diag(on * of_references * on.T)),
        "d_i": column(part.value for part in parts),
        "u(d_i)": column(part.standard_uncertainty for part in parts),
        "U(d_i)": column(part.expanded_uncertainty for part in parts),
        r"E_\mathrm{n}": column(part.en for part in parts),
        "k": 2,
        r"\mathbf{d}": np.matrix(column(part.value for part in nist.by_artefact)),
        r"\mathbf{V}_d": np.matrix(point.covariance.by_artefact.values)[-2:, -2:],
        r"\mathbf{e}": np.matrix([[1.0], [1.0]]),
        r"\bar{d}": nist.value,
    }
    reported = [r for r in request["results"] if r["point"] == point.point]
    reported = {(r["lab"], r["artefact"]): r for r in reported}
    reported = [reported[r.lab, r.artefact] for r in results]
    fits = [next(f for f in point.drift if f.artefact == r.artefact) for r in results]
    days = (datetime.date.fromisoformat(r["date"]) - datetime.date(2020, 1, 7) for r in reported)
    known |= {
        "y_i": column(r["value"] for r in reported),
        "u(y_i)": column(r["expanded_uncertainty"] / r["coverage_factor"] for r in reported),
        r"\Delta": 1,
        "t_i": column(each.days / 365.25 for each in days),
        "b": column(fit.rate for fit in fits),
        "u(b)": column(fit.rate_uncertainty for fit in fits),
        "s": column(fit.instability for fit in fits),
    }
    assert check_all(request, known).count(" = ") == 10


def test_the_linear_trend():
    request = examples.request("sim-em-k1")
    [point] = keycomp.evaluate(request).points
    values = np.reshape([r.value for r in point.corrected_results], (-1, 2))
    known = of_answer(point) | {"x_{il}": values, "v_l": column(f.weight for f in point.drift).T}
    assert "z_i" in check_all(request, known)


def test_laboratory_effects_on_two_artefacts():
    results = [
        result(f"L{n}", x + shift * (1 + n % 2), u * widening, artefact=name)
        for n, (x, u) in enumerate(zip(VALUES, U, strict=True))
        for name, shift, widening in (("A", 0, 1), ("B", 2, 2))
    ]
    request = {"results": results, "same_lab_correlation": 0.3}
    request["reference"] = {"method": "laboratory_effects"}
    labs = keycomp.evaluate(request).points[0].degrees_of_equivalence
    known = {"d_i": column(d.value for d in labs), "q_i": 2.5 * column(U) ** 2}
    assert "q_i" in check_all(request, known, skipping="U(")


def test_degrees_of_freedom_scores_and_cmcs():
    dof = [4, 9, 20, 7, 50, 12, 6]
    request = comparison(VALUES, U, dof, coverage={"probability": 0.95}, include=["cmc"])
    request["proficiency"] = [{"standard_deviation": 1.5}]
    [point] = keycomp.evaluate(request).points
    labs, u = point.degrees_of_equivalence, column(U)
    weights = u**-2 / np.sum(u**-2)
    [reference] = point.reference_values
    known = of_answer(point) | {"x_i": column(VALUES), "u_i": u, "n": 7, r"\sigma": 1.5}
    known |= {"u": reference.standard_uncertainty, r"\nu": reference.dof}
    known |= {"q_i": (weights * u) ** 2, r"\nu_i": column(dof), "s_i": u, "a_i": 1 - weights}
    known |= {"z": column(d.z for d in labs), "z'": column(d.z_prime for d in labs)}
    known[r"\zeta"] = column(d.zeta for d in labs)
    known[r"u_\mathrm{c}"] = column(d.cmc.consistent for d in labs)
    checked = check_all(request, known, skipping=r"u_\mathrm{q}")
    assert all(symbol in checked for symbol in (r"\nu =", "z' =", r"\zeta", r"u_\mathrm{c}"))

    [quadrature] = [each for each in printed(request) if each.startswith(r"u_\mathrm{q}")]
    discrepant = labs[5]
    known = {"s_i": U[5], "d_i": discrepant.value, r"u_\mathrm{q}": discrepant.cmc.quadrature}
    Symbols(known).check(quadrature)


@pytest.mark.parametrize("method", ["weighted_difference", "reproducibility", "least_squares"])
def test_each_link_method(method):
    whole, key = comparison(VALUES, U), comparison([1, -2, 0.5], [0.7, 1.2, 0.9])["results"]
    request = {"method": method, "key": key, "regional_comparison": whole}
    if method == "least_squares":
        request["link_correlation"] = 0.4
    if method == "reproducibility":
        stated = {"key_transfer": 0.3, "regional_transfer": 0.5}
        request["link_uncertainties"] = [
            {"lab": f"L{n}", "reproducibility": n + 1, **stated} for n in range(3)
        ]
    regional, [point] = of_answer(keycomp.evaluate(whole).points[0]), keycomp.link(request).points
    others = point.degrees_of_equivalence[3:]
    symbols = Symbols(
        {
            "D_i": column([1, -2, 0.5]),
            "u(D_i)": column([0.7, 1.2, 0.9]),
            "d_i": regional["d_i"][:3],
            "u(d_i)": regional["u(d_i)"][:3],
            "d": regional["d_i"][3:],
            "u(d)": regional["u(d_i)"][3:],
            "D": column(d.value for d in others),
            "u(D)": column(d.standard_uncertainty for d in others),
            r"\Delta": point.offset.value,
            r"u(\Delta)": point.offset.standard_uncertainty,
            "w_i": column(each.weight for each in point.linking_labs),
            "T_i": 0.3,
            "t_i": 0.5,
            "r_i": column([1, 2, 3]),
        }
    )
    for latex in printed(request)[len(printed(whole)) :]:
        symbols.check(latex)
    assert len(symbols.checked) == (2 if method == "least_squares" else 5)


def test_the_budget():
    components = [
        component("a", 0.3, sensitivity=2, dof=5),
        component("b", 0.4, sensitivity=-1, dof=9),
        component("c", 0.2, dof=3),
    ]
    request = {"components": components}
    request["correlations"] = [{"components": ["a", "b"], "coefficient": 0.5}]
    [point] = keycomp.combine(request).points
    known = {"c_i": column([2, -1, 1]), "u_i": column([0.3, 0.4, 0.2])}
    known["r_{ij}"] = np.array([[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]])
    known |= {"u": point.combined.standard_uncertainty, r"\nu": point.combined.dof}
    known["s_i"] = column(line.share for line in point.components)
    known |= {"q_i": column([0.36 + 0.16 - 0.24, 0.04]), r"\nu_i": column([5, 3])}
    assert check_all(request, known).count(" = ") == 3
