"""Evaluates comparisons between national metrology institutes.

Each function takes a request, as a dict or as its model from `keycomp_schemas`, and returns the
answer's model. A request that cannot be evaluated raises `InputError`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from keycomp.version import __version__

if TYPE_CHECKING:
    from keycomp.analysis.audit import audit
    from keycomp.analysis.budget import combine
    from keycomp.analysis.comparison import (
        degrees_of_equivalence,
        evaluate,
        pairwise_equivalence,
        reference_value,
    )
    from keycomp.analysis.comparison.method_comparison import compare_methods
    from keycomp.analysis.link import link
    from keycomp.analysis.network import network
    from keycomp.analysis.stability import stability
    from keycomp.client import Client, ServiceError
    from keycomp.errors import InputError, TooLargeError
    from keycomp.limits import Limits
    from keycomp.readers.importer import import_files, import_table

# Loaded on first use: the client needs no numpy, a command's help needs no pydantic, and `serve`
# must set the BLAS threads before numpy loads.
_HOMES = {
    "Client": "client",
    "InputError": "errors",
    "Limits": "limits",
    "ServiceError": "client",
    "TooLargeError": "errors",
    "audit": "analysis.audit",
    "combine": "analysis.budget",
    "compare_methods": "analysis.comparison.method_comparison",
    "degrees_of_equivalence": "analysis.comparison",
    "evaluate": "analysis.comparison",
    "import_files": "readers.importer",
    "import_table": "readers.importer",
    "link": "analysis.link",
    "network": "analysis.network",
    "pairwise_equivalence": "analysis.comparison",
    "reference_value": "analysis.comparison",
    "stability": "analysis.stability",
}

__all__ = [
    "Client",
    "InputError",
    "Limits",
    "ServiceError",
    "TooLargeError",
    "__version__",
    "audit",
    "combine",
    "compare_methods",
    "degrees_of_equivalence",
    "evaluate",
    "import_files",
    "import_table",
    "link",
    "network",
    "pairwise_equivalence",
    "reference_value",
    "stability",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("errors", "limits"):
            return import_module(f"keycomp.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'keycomp' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"keycomp.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
