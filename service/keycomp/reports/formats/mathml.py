"""keycomp's own equations, from LaTeX to MathML."""

from functools import cache


@cache
def to_mathml(latex: str, *, on_its_own_line: bool) -> str:
    from latex2mathml.converter import convert  # Slow to import.

    return convert(latex, display="block" if on_its_own_line else "inline")
