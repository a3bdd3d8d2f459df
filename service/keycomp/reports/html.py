"""A report as one HTML file that needs nothing else."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from keycomp.reports.document import Document, text_of

if TYPE_CHECKING:
    from jinja2 import Template

# In the file too, since a saved report has no headers.
POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"


@cache
def _template() -> "Template":
    import jinja2

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["text"] = text_of
    return environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))


def to_html(document: Document) -> bytes:
    return _template().render(document=document, policy=POLICY).encode()
