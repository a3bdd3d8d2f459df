"""The requests and answers of keycomp. They need pydantic and nothing else."""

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
from keycomp_schemas.problem import Problem
from keycomp_schemas.quantity import Coverage, Quantity
from keycomp_schemas.reference import Reference
from keycomp_schemas.service import Example, Health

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
    "MethodComparison",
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
