"""The requests and answers of keycomp. They need pydantic and nothing else."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from keycomp_schemas.answer import Notice
    from keycomp_schemas.audit import Audit, AuditResult
    from keycomp_schemas.budget import Budget, CombinedBudget, Component
    from keycomp_schemas.comparison import Comparison, Result
    from keycomp_schemas.drift import Drift, Stability
    from keycomp_schemas.evaluation import (
        DegreesOfEquivalence,
        Evaluation,
        PairwiseEquivalence,
        ReferenceValues,
    )
    from keycomp_schemas.files import Imported, ImportOptions, ReportOptions
    from keycomp_schemas.link import Link, LinkedComparison
    from keycomp_schemas.method_comparison import MethodComparison
    from keycomp_schemas.network import LinkedNetwork, Network
    from keycomp_schemas.problem import Problem
    from keycomp_schemas.quantity import Coverage, Quantity
    from keycomp_schemas.reference import Reference
    from keycomp_schemas.service import Example, Health

# Loaded on first use: building all the models takes 0.1 s, and a command needs about half.
_HOMES = {
    "Audit": "audit",
    "AuditResult": "audit",
    "Budget": "budget",
    "CombinedBudget": "budget",
    "Comparison": "comparison",
    "Component": "budget",
    "Coverage": "quantity",
    "DegreesOfEquivalence": "evaluation",
    "Drift": "drift",
    "Evaluation": "evaluation",
    "Example": "service",
    "Health": "service",
    "ImportOptions": "files",
    "Imported": "files",
    "Link": "link",
    "LinkedComparison": "link",
    "LinkedNetwork": "network",
    "MethodComparison": "method_comparison",
    "Network": "network",
    "Notice": "answer",
    "PairwiseEquivalence": "evaluation",
    "Problem": "problem",
    "Quantity": "quantity",
    "Reference": "reference",
    "ReferenceValues": "evaluation",
    "ReportOptions": "files",
    "Result": "comparison",
    "Stability": "drift",
}

__all__ = [
    "Audit",
    "AuditResult",
    "Budget",
    "CombinedBudget",
    "Comparison",
    "Component",
    "Coverage",
    "DegreesOfEquivalence",
    "Drift",
    "Evaluation",
    "Example",
    "Health",
    "ImportOptions",
    "Imported",
    "Link",
    "LinkedComparison",
    "LinkedNetwork",
    "MethodComparison",
    "Network",
    "Notice",
    "PairwiseEquivalence",
    "Problem",
    "Quantity",
    "Reference",
    "ReferenceValues",
    "ReportOptions",
    "Result",
    "Stability",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
            return globals()[name]
        if name.isidentifier() and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
