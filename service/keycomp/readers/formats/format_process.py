"""The library that renders number formats, as a program: formats and numbers in, texts out.

It prints its complaints and loads large locale tables, so it is kept out of the caller's process.
"""

import contextlib
import io
import pickle
import sys


def render(cells: list[tuple[str, float]]) -> list[str | None]:
    """None for a number whose format the library cannot follow."""
    from ssf import SSF

    renderer, texts = SSF(errors="raise", locale="en-US"), list[str | None]()
    for code, number in cells:
        try:
            texts.append(renderer.format(code, number))
        except Exception:  # Its errors have no common class.
            texts.append(None)
    return texts


if __name__ == "__main__":
    with contextlib.redirect_stdout(io.StringIO()):
        rendered = render(**pickle.load(sys.stdin.buffer))
    pickle.dump(rendered, sys.stdout.buffer)
