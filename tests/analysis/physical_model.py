"""Random comparisons as a physicist would simulate them: one independent variable for each error.

Nothing here is shared with keycomp. A `Design` holds the request, and for each number in it the
error that it really has, as coefficients on those variables.
"""

import datetime
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

START = datetime.date(2020, 1, 1)


class Error(defaultdict):
    """Coefficients on independent variables of unit variance, by their names."""

    def __init__(self, terms=()):
        super().__init__(float, terms)

    def add(self, other, factor=1.0):
        for name, coefficient in other.items():
            self[name] += factor * coefficient
        return self

    @property
    def u(self):
        return float(np.hypot.reduce([0.0, *self.values()]))


@dataclass
class Design:
    request: dict
    inputs: list = field(default_factory=list)
    """Each entry of the request whose value has an error, with that error."""
    own: dict = field(default_factory=dict)
    """The laboratory's own part of each result's error, by the result's id."""


def comparison(seed, points=("p", "q")):
    """Corrections are subtracted with wrong coefficients, so their errors sit in the results."""
    random = np.random.default_rng(seed)

    def chance(probability):
        return random.random() < probability

    method = str(random.choice(METHODS))
    trend = method == "linear_trend"
    labs = [f"L{n}" for n in range(random.integers(5, 8))]
    artefacts = ["A", "B", "C"][: random.integers(1, 4)]
    design = Design({"results": [], "reference": {"method": method}})
    request, reference = design.request, design.request["reference"]

    correlation = 0.0 if trend else float(random.choice([0, 0.3, 0.8]))
    request["same_lab_correlation"] = correlation
    by_type = not trend and chance(0.25)
    if by_type:
        request["same_lab_correlation"] = "type_b"
    inherited, passed_on = _traceability(request, random) if not trend and chance(0.6) else ({}, {})
    tie = float(random.uniform(-0.15, 0.15)) if not trend and correlation and chance(0.5) else 0.0
    tie *= not by_type and len(labs) > 5
    if tie:
        request["correlations"] = [{"labs": ["L4", "L5"], "coefficient": tie}]

    for point in points:
        for lab in labs:
            if lab not in ("L0", "L1", "L2") and chance(0.2):
                continue
            measured = [a for a in artefacts if trend or lab in ("L0", "L1") or chance(0.7)]
            for artefact in measured or artefacts[:1]:
                for _ in range(4 if trend and lab == "L0" else random.choice([1, 1, 2])):
                    entry = {"lab": lab, "point": point, "artefact": artefact}
                    entry["value"] = float(random.normal(10 * artefacts.index(artefact), 1))
                    entry["date"] = str(START + datetime.timedelta(int(random.integers(-400, 900))))
                    entry["conditions"] = {"t": float(random.uniform(21, 25))}
                    shared = inherited.get(lab, Error()), passed_on.get(lab, Error())
                    error = _own_error(entry, shared, correlation, by_type, tie, random)
                    request["results"].append(entry)
                    design.own[id(entry)] = error
                    design.inputs.append((entry, Error(error)))

    if chance(0.5):
        _correction(design, str(random.choice(artefacts)) if chance(0.5) else None)
    if not trend and chance(0.5):
        _drift(design, artefacts, random)
    if not trend and len(artefacts) > 1 and chance(0.4):
        request["bridges"] = [{"lab": "L0", "from_artefact": "B", "to_artefact": "A"}]
    if chance(0.4):
        _transfer(design, artefacts[0])
    if method == "weighted_mean" and chance(0.3):
        reference["cut_off"] = True if chance(0.5) else 1.1
    for entry in request["results"] if not trend and chance(0.3) else ():
        # One laboratory is not judged at all, and another on one result only.
        earlier = [
            r
            for r in request["results"]
            if (r["lab"], r["point"]) == (entry["lab"], entry["point"])
        ]
        if entry["lab"] == "L4" or (entry["lab"] == "L1" and entry is not earlier[0]):
            entry["in_doe"] = False
    if chance(0.4):
        reference["labs"] = ["L0", "L1", "L3"]
    for entry in request["results"] if chance(0.4) else ():
        if entry["lab"] == "L2":
            entry["in_reference"] = False
    if method == "assigned":
        _assigned(design, artefacts, shared=chance(0.5))
    elif trend:
        reference["pilot"] = "L0"
    elif chance(0.3):
        reference["leave_one_out"] = True
    known = {entry["lab"] for entry in request["results"]}
    if not known >= set(labs):
        return comparison(seed + 100_000, points)
    return design


METHODS = [
    "weighted_mean",
    "weighted_mean",
    "weighted_mean",
    "mean",
    "assigned",
    "linear_trend",
    "laboratory_effects",
]


def _traceability(request, random):
    """L2 has a part of L1's error and L3 all of that part; L1 has it from a source outside."""
    old, new = Error({"outside": float(random.uniform(0.1, 0.3))}), Error({"kept by L1": 0.3})
    part = Error(old).add(new)
    request["traceability"] = [
        {"lab": "L1", "source": "elsewhere", "shared_uncertainty": old.u},
        {"lab": "L2", "source": "L1", "shared_uncertainty": part.u},
        {"lab": "L3", "source": "L2", "shared_uncertainty": part.u},
        {"lab": "L0", "source": "elsewhere", "shared_uncertainty": old.u},
    ]
    return {"L0": old, "L1": old, "L2": part, "L3": part}, {"L1": new}


def _own_error(entry, shared, correlation, by_type, tie, random):
    """What is inherited, then what else the laboratory's results share, then this one's alone."""
    lab, point = entry["lab"], entry["point"]
    held = Error(shared[0]).add(shared[1])
    error = Error({(name, point): value for name, value in held.items()})
    # Results that hold an inherited error must have one u, or no one variable gives r u u.
    fixed = 0.6 + 0.13 * int(lab[1])
    u = fixed if held.u else float(random.uniform(0.6, 2))
    common = u * np.sqrt(correlation)
    if by_type:
        entry["type_b"] = common = 0.8 * u
        entry["type_a"] = 0.6 * u
    else:
        entry["standard_uncertainty"] = u
    rest = max(common**2 - held.u**2, 0.0)
    if tie and lab in ("L4", "L5"):
        error["tie", point] = u * np.sqrt(abs(tie)) * (np.sign(tie) if lab == "L5" else 1)
        rest -= u**2 * abs(tie)
    error["systematic", lab, point] = np.sqrt(rest)
    error["random", id(entry)] = np.sqrt(u**2 - error.u**2)
    return error


def _correction(design, artefact):
    design.request["corrections"] = [
        {
            "condition": "t",
            "reference_value": 23,
            "coefficient": 0.2,
            "coefficient_uncertainty": 0.3,
            "power": 2 if artefact else 1,
            "artefact": artefact,
        }
    ]
    for entry, error in design.inputs:
        if artefact in (None, entry["artefact"]):
            departure = entry["conditions"]["t"] - 23
            error["coefficient", entry["point"]] = 0.3 * departure ** (2 if artefact else 1)


def _drift(design, artefacts, random):
    rates = {
        artefact: {
            "artefact": artefact,
            "rate": float(random.normal()),
            "rate_uncertainty": float(random.uniform(0, 0.8)),
            "instability": float(random.uniform(0, 1)),
        }
        for artefact in artefacts
    }
    design.request["drift"] = {"reference_date": str(START), "rates": list(rates.values())}
    for entry, error in design.inputs:
        rate = rates[entry["artefact"]]
        years = (datetime.date.fromisoformat(entry["date"]) - START).days / 365.25
        error["rate", entry["artefact"], entry["point"]] = years * rate["rate_uncertainty"]
        error["instability", id(entry)] = rate["instability"]


def _transfer(design, artefact):
    design.request["transfer_uncertainties"] = [
        {"artefact": artefact, "standard_uncertainty": 0.5},
        {"lab": "L1", "point": "p", "standard_uncertainty": 0.8},
    ]
    for entry, error in design.inputs:
        error["transfer", id(entry)] = 0.5 * (entry["artefact"] == artefact)
        error["mishap", id(entry)] = 0.8 * ((entry["lab"], entry["point"]) == ("L1", "p"))


def _assigned(design, artefacts, shared):
    entries = [
        {"artefact": artefact, "value": 0.5, "standard_uncertainty": 0.7}
        for artefact in ([None] if shared else artefacts)
    ]
    design.request["reference"]["values"] = entries
    design.inputs += [(entry, Error({("assigned", id(entry)): 0.7})) for entry in entries]


def link(seed):
    """A linking laboratory measures once on one artefact, so that its own error is plain."""
    random = np.random.default_rng(seed)
    design = comparison(seed)
    regional, rho = design.request, float(random.choice([0, 0.5, 0.9]))
    if regional["reference"]["method"] == "linear_trend":
        rho = 0.0
    else:
        seen = set()
        for entry in list(regional["results"]):
            if entry["lab"] in ("L2", "L3") and (entry["lab"], entry["point"]) in seen:
                regional["results"] = [each for each in regional["results"] if each is not entry]
            seen.add((entry["lab"], entry["point"]))
    kept = {id(entry) for entry in regional["results"]}
    inputs = [(e, error) for e, error in design.inputs if id(e) in kept or "lab" not in e]
    own = {(e["lab"], e["point"]): design.own[id(e)] for e in regional["results"]}
    key = []
    for lab, point in [*(each for each in own if each[0] in ("L2", "L3")), ("K", "p"), ("K", "q")]:
        u = float(random.uniform(0.5, 2))
        entry = {"lab": lab, "point": point, "value": random.normal(), "standard_uncertainty": u}
        error = Error({("key", lab, point): u * np.sqrt(1 - rho**2 * (lab != "K"))})
        if lab != "K":
            error.add(own[lab, point], rho * u / own[lab, point].u)
        key.append(entry)
        inputs.append((entry, error))
    request = {"method": "least_squares", "link_correlation": rho, "key": key}
    return Design(request | {"regional_comparison": regional}, inputs)
