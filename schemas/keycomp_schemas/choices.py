"""The words that options choose from. They need no pydantic, so a command's help is quick."""

from typing import Literal

Method = Literal[
    "weighted_mean",
    "mean",
    "assigned",
    "linear_trend",
    "median",
    "dersimonian_laird",
    "mandel_paule",
    "reml",
    "power_moderated_mean",
    "linear_pool",
    "hierarchical_bayes",
    "sample_median",
    "algorithm_a",
    "laboratory_effects",
]
Exclusion = Literal["stepwise", "largest_consistent_subset", "en"]
ReferenceUncertainty = Literal["propagated", "dispersion", "larger"]
DoeUncertainty = Literal["propagated", "independent"]
Effects = Literal["gaussian", "laplace"]

LinkMethod = Literal["weighted_difference", "reproducibility", "least_squares"]

TableKind = Literal["comparison", "budget"]
ImportKind = Literal["comparison", "budget", "printed"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal["point", "comma"]
Parentheses = Literal["digits", "absolute"]
Orientation = Literal["upright", "sideways"]
ShortRows = Literal["left", "right"]
TableQuantity = Literal[
    "degree_of_equivalence",
    "linked_degree_of_equivalence",
    "corrected_result",
    "reference_value",
    "offset",
    "pairwise",
    "cross_pair",
]

ReportFormat = Literal["html", "xlsx", "csv", "latex", "svg", "docx"]
Graph = Literal["equivalence", "drift", "summary", "results"]
RequestKind = Literal["comparison", "link", "network", "budget"]
