"""How the reference value is chosen."""

from typing import Annotated, Any, Self

from pydantic import (
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from keycomp_schemas.base import Flag, Input, Name, NonNegative, Number, Positive, Probability
from keycomp_schemas.choices import DoeUncertainty as DoeUncertainty
from keycomp_schemas.choices import Effects as Effects
from keycomp_schemas.choices import Exclusion as Exclusion
from keycomp_schemas.choices import Method as Method
from keycomp_schemas.choices import ReferenceUncertainty as ReferenceUncertainty
from keycomp_schemas.quantity import Uncertainty

# Each method's own fields, with their defaults.
OWN_FIELDS: dict[Method, dict[str, Any]] = {
    "weighted_mean": {"exclusion": None, "cut_off": None},
    "mean": {},
    "assigned": {"values": None},
    "linear_trend": {"pilot": None},
    "median": {},
    "dersimonian_laird": {"bootstrap": False, "dark_uncertainty_in_doe": True},
    "mandel_paule": {"dark_uncertainty_in_doe": True},
    "reml": {"dark_uncertainty_in_doe": True},
    "power_moderated_mean": {"dark_uncertainty_in_doe": False},
    "linear_pool": {"weights": None},
    "hierarchical_bayes": {
        "effects": "gaussian",
        "dark_uncertainty_scale": None,
        "dark_uncertainty_in_doe": True,
    },
    "sample_median": {},
    "algorithm_a": {},
    "laboratory_effects": {},
}
# The methods whose uncertainty may come from the scatter.
TAKES_SCATTER = ("weighted_mean", "mean", "dersimonian_laird", "mandel_paule", "reml")
_METHOD_FIELDS = sorted({name for fields in OWN_FIELDS.values() for name in fields})


def _with_own_fields(schema: dict[str, Any]) -> None:
    """Add to the JSON schema which fields each method takes, so a client can offer just those."""
    schema["x-own-fields"] = {
        method: fields | ({"uncertainty": "propagated"} if method in TAKES_SCATTER else {})
        for method, fields in OWN_FIELDS.items()
    }
    for name, field in schema["properties"].items():
        field["title"] = (
            name.replace("_", " ").capitalize().replace("doe", "DoE").replace("Doe", "DoE")
        )
    samples = {
        "values": [{"value": 0, "standard_uncertainty": 1}],
        "weights": {"A": 2},
        "cut_off": True,
    }
    for name, sample in samples.items():
        schema["properties"][name]["examples"] = [sample]


class AssignedValue(Uncertainty):
    """A reference value from outside the comparison. Its uncertainty may be zero."""

    point: Name | None = None
    """The point. Absent means each one."""
    artefact: Name | None = None
    """The travelling standard. Absent means each one."""
    value: Number
    """The assigned value."""


class Reference(Input):
    """The method of the reference value, and who contributes to it."""

    model_config = ConfigDict(json_schema_extra=_with_own_fields)

    method: Method = "weighted_mean"
    """The estimator."""
    labs: Annotated[list[Name], Field(min_length=1, fail_fast=True)] | None = None
    """The laboratories that contribute. The default is all."""
    significance: Probability = 0.05
    """The level of the chi-squared test."""
    leave_one_out: Flag = False
    """Compare each contributor with a reference value made without it."""
    exclusion: Exclusion | None = None
    """weighted_mean: how to remove results when the chi-squared test fails."""
    values: Annotated[list[AssignedValue], Field(min_length=1, fail_fast=True)] | None = None
    """assigned: the reference values."""
    pilot: Name | None = None
    """linear_trend: the laboratory whose repeated results weight the artefacts."""
    bootstrap: Flag | None = None
    """dersimonian_laird: take uncertainties from a parametric bootstrap. The default is false."""
    effects: Effects | None = None
    """hierarchical_bayes: the distribution of laboratory effects. The default is gaussian."""
    dark_uncertainty_scale: Positive | None = None
    """hierarchical_bayes: the prior median of the dark uncertainty. The default is 1.4826 MAD."""
    weights: dict[Name, NonNegative] | None = None
    """linear_pool: a relative weight for each contributor. The default is equal weights."""
    dark_uncertainty_in_doe: Flag | None = None
    """Random-effects methods: add the dark uncertainty to each laboratory's own in its degrees of
    equivalence. The default is true, but false for power_moderated_mean, by its definition."""
    cut_off: Flag | Positive | None = None
    """weighted_mean: the least uncertainty that a weight may rest on. True takes the mean of the
    uncertainties that are at most their median."""
    uncertainty: ReferenceUncertainty = "propagated"
    """The reference value's uncertainty: from the stated ones, from the scatter (dispersion), or
    the larger of the two."""
    doe_uncertainty: DoeUncertainty = "propagated"
    """independent adds the reference value's variance for contributors too. sample_median and
    algorithm_a always do."""

    @field_validator("cut_off", mode="wrap")
    @classmethod
    def _true_or_a_number(cls, value: object, handler: ValidatorFunctionWrapHandler) -> object:
        try:
            return handler(value) or None
        except ValueError:
            raise ValueError("Give true, or a standard uncertainty greater than zero.") from None

    @field_validator("weights")
    @classmethod
    def _in_canonical_order(cls, weights: dict[str, float] | None) -> dict[str, float] | None:
        return weights and dict(sorted(weights.items()))

    @model_validator(mode="after")
    def _fields_fit_method(self) -> Self:
        defaults = OWN_FIELDS[self.method]
        for name in _METHOD_FIELDS:
            if name in defaults:
                if getattr(self, name) is None and defaults[name] is not None:
                    setattr(self, name, defaults[name])
            elif getattr(self, name) is not None:
                owners = " or ".join(m for m, fields in OWN_FIELDS.items() if name in fields)
                raise ValueError(f"{name} belongs to {owners}, not to {self.method}. Remove it.")
        if self.method == "assigned" and self.values is None:
            raise ValueError("The assigned method needs values.")
        if self.method == "linear_trend" and self.pilot is None:
            raise ValueError("linear_trend needs pilot: the laboratory that measured repeatedly.")
        if self.uncertainty != "propagated" and not self.takes_scatter:
            raise ValueError(
                f'uncertainty "{self.uncertainty}" does not go with '
                f"{'bootstrap' if self.bootstrap else self.method}, which has an uncertainty of "
                f"its own. It is for {', '.join(TAKES_SCATTER)}."
            )
        return self

    @property
    def takes_scatter(self) -> bool:
        """Whether `uncertainty` may be other than propagated."""
        return self.method in TAKES_SCATTER and not self.bootstrap

    @property
    def needs_uncertainties(self) -> bool:
        """Whether each contributing result must state an uncertainty."""
        if self.method == "mean":
            return self.uncertainty != "dispersion"
        return self.method not in ("assigned", "sample_median", "algorithm_a")

    @property
    def conventions(self) -> dict[str, Any]:
        """`uncertainty` and `doe_uncertainty`, where they are not propagated."""
        stated = {"uncertainty": self.uncertainty, "doe_uncertainty": self.doe_uncertainty}
        return {name: value for name, value in stated.items() if value != "propagated"}

    @property
    def sampled(self) -> bool:
        """Whether the method makes Monte Carlo draws."""
        return self.method in ("median", "linear_pool") or bool(self.bootstrap)
