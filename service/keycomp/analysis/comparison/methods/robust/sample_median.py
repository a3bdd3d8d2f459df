"""The plain median."""

import math

from keycomp.analysis.comparison.methods.method import ReferenceMethod
from keycomp.analysis.comparison.methods.robust.scale import by_scale
from keycomp.core.estimators.robust import sample_median

METHOD = ReferenceMethod(
    by_scale(sample_median, math.sqrt(math.pi / 2)),
    description="the median of the values",
    equations="u_ref = MADe √(π/(2n)), where MADe is 1.4826 times the median absolute deviation. "
    "u²(d_i) = u_i² + u_ref² for every laboratory.",
    citation="CCQM guidance note CCQM/13-22 (2013)",
    needs_independent=True,
    fewest_contributors=2,
    weighted_sum=False,
    from_scatter=True,
    always_independent=True,
)
