"""The plain median."""

import math

from keycomp.analysis.comparison.methods.equations import (
    CONSISTENCY,
    differences,
    reference_variance,
)
from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.robust.scale import by_scale
from keycomp.core.estimators.robust import sample_median
from keycomp.text.equations import Equation
from keycomp_schemas import Reference


def _equations(reference: Reference) -> list[Equation]:
    return [
        CONSISTENCY,
        Equation(
            "The median absolute deviation gives a robust standard deviation $s$.",
            r"x_\mathrm{ref} = \mathrm{median}\left(x_i\right), \quad "
            r"s = 1.4826 \, \mathrm{median}\left(\left|x_i - x_\mathrm{ref}\right|\right)",
        ),
        *reference_variance(reference, r"\frac{\pi s^2}{2 n}"),
        *differences(reference, independent=True),
    ]


METHOD = ReferenceMethod(
    by_scale(sample_median, math.sqrt(math.pi / 2)),
    description="the median of the values",
    equations=_equations,
    citation="CCQM guidance note CCQM/13-22 (2013)",
    needs_independent=True,
    fewest_contributors=2,
    weighted_sum=False,
    from_scatter=True,
    always_independent=True,
)
