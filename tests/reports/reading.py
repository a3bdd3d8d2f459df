"""A report as its reader gets it."""

import html
import json
import re

import keycomp
from keycomp.api.jobs import REPORTS
from keycomp_schemas import ReportOptions

_ROUTES = {"printed": "/audit", "comparisons": "/network", "key": "/link", "components": "/budget"}


def rendered(request, form="html", **options):
    kind = next((route for field, route in _ROUTES.items() if field in request), "")
    options = ReportOptions(format=form, **options)
    return REPORTS[f"/v1{kind}/report"](
        json.dumps(request).encode(), options, keycomp.Limits()
    ).body


def plain(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup)).replace("\u00a0", " ").strip()


def number(text):
    return float(text.replace("−", "-").rstrip("*†‡§¶"))


class Table:
    def __init__(self, markup):
        self.caption = plain(re.search(r"</strong>(.*?)</caption>", markup)[1])
        self.note = plain(markup.partition("</table>")[2])
        head, body = (re.findall(r"<tr>(.*?)</tr>", part) for part in markup.split("<tbody>"))
        self.groups = [plain(each) for each in re.findall(r'colgroup"[^>]*>(.*?)</th>', markup)]
        self.headings, *self.rows = (
            [plain(cell) for cell in re.findall(r"<t[hd][^>]*>(.*?)</t", row)]
            for row in (head[-1], *body)
        )
        self.stubs = body[0].count('scope="row"')
        self.has_bold = "number strong" in markup

    def entries(self):
        """Each point's run of each row, as a dict by heading."""
        span = (len(self.headings) - self.stubs) // max(1, len(self.groups))
        for index, point in enumerate(self.groups or [None]):
            columns = [
                *range(self.stubs),
                *range(self.stubs + index * span, self.stubs + (index + 1) * span),
            ]
            for row in self.rows:
                if any(row[column] for column in columns[self.stubs :]):
                    yield {"Point": point} | {self.headings[c]: row[c] for c in columns}


class Report:
    """The HTML report of a request."""

    def __init__(self, request, **options):
        self.markup = rendered(request, **options).decode().partition("<body>")[2]
        without_pictures = re.sub(r"<svg.*?</svg>", "", self.markup, flags=re.DOTALL)
        self.text = plain(without_pictures)
        self.summary = plain(without_pictures.partition("<nav")[0])
        self.headings = [plain(h) for h in re.findall(r"<h2 .*?</span>(.*?)</h2>", self.markup)]
        self.tables = []
        """Each as the list of its parts."""
        for markup in re.findall(r'<div class="table.*?</div>', self.markup, re.DOTALL):
            part = Table(markup)
            if part.caption != "Continued.":
                self.tables.append([])
            self.tables[-1].append(part)

    def entries(self, caption):
        tables = [parts for parts in self.tables if parts[0].caption.startswith(caption)]
        return [entry for parts in tables for part in parts for entry in part.entries()]

    def sentence(self, start):
        """The rest of the summary's sentence that starts so, or None."""
        match = re.search(rf"{re.escape(start)}(.*?)\.(?:\s|$)", self.summary)
        return match and match[1]
