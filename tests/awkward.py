"""Inputs within the limits that are made to exhaust. As a program, it tries one under caps."""

import io
import json
import sys
import zipfile

import xlsxwriter

from keycomp.api import jobs
from keycomp.limits import Limits
from keycomp_schemas import ImportOptions
from tests.readers import test_workbooks as workbooks
from tests.support import comparison

MEMORY, PROCESSOR_SECONDS = 2**30, 25
TABLE = b"Laboratory,Value,u\nA,1,2\nB,2,3\n"


def keys(count):
    return b",".join(b'"%x":"a"' % number for number in range(count))


def zipped(members, method=zipfile.ZIP_DEFLATED):
    def save(output):
        with zipfile.ZipFile(output, "w", method) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return workbooks.saved(save)


def word(content, **options):
    return zipped({"word/document.xml": content}, **options)


def understated():
    """Its one member says that it has 9 bytes."""
    data = bytearray(word(b" " * 200_000_000))
    for offset in (22, data.rindex(b"PK\x01\x02") + 24):
        data[offset : offset + 4] = (9).to_bytes(4, "little")
    return bytes(data)


def damaged_lzma():
    data = word(b"<a>" + bytes(range(48, 58)) * 99 + b"</a>", method=zipfile.ZIP_LZMA)
    return data[:56] + b"\xff" * 20 + data[76:]


def ragged():
    headings = "Laboratory," + ",".join(f"Value ({p} Hz),u ({p} Hz)" for p in range(1, 2001))
    return "\n".join([headings, *(f"L{row},1.5,0.5" for row in range(20_000))]).encode()


def similar_names():
    request = comparison([1] * 240, [1] * 240, reference={"labs": ["aab" * 66]})
    for result in request["results"]:
        result["lab"] = "a" * 196 + result["lab"]
    return json.dumps(request).encode()


def shared_strings():
    rows = [
        ["Laboratory", "Value", "u"],
        *([f"L{n}", 1, 1, *["x" * 32_000] * 10] for n in range(400)),
    ]
    return workbooks.xlsx({"a": rows})


def shared_string_in_two_styles():
    rows = [["Laboratory", "Value", "u"], *([f"L{n}", 1, 1, *["NOTE"] * 10] for n in range(5000))]
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    with zipfile.ZipFile(output) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    raised = b'<r><rPr><vertAlign val="superscript"/></rPr><t>2</t></r>'
    runs = b"<r><t>%s</t></r>%s" % (b"x" * 32_000, raised)
    members["xl/sharedStrings.xml"] = members["xl/sharedStrings.xml"].replace(b"<t>NOTE</t>", runs)
    return zipped(members)


def long_heading():
    headings = f"Lab,Point,{'x' * 120_000} 1 Hz,,2 Hz,\n,,Value,u,Value,u\n"
    return (headings + "".join(f"L{n},a,1,1,1,1\n" for n in range(45_000))).encode()


CASES = {
    "unknown keys": ("evaluation", lambda: b"{" + keys(1_300_000) + b"}"),
    "faults in every result": (
        "evaluation",
        lambda: b'{"results":[' + b",".join([b"{" + keys(18) + b"}"] * 99_000) + b"]}",
    ),
    "similar names": ("evaluation", similar_names),
    "understated zip": ("import", understated),
    "damaged LZMA": ("import", damaged_lzma),
    "shared strings": ("import", shared_strings),
    "a shared string in two styles": ("import", shared_string_in_two_styles),
    "a long heading over many rows": ("import", long_heading),
    "ragged rows": ("import", ragged),
    "a long word": ("import", lambda: TABLE + "µ,1,".encode("cp1252") + b"x" * 100_000),
    "rows of notes": ("import", lambda: TABLE + b"x\n" * 1_900_000),
    "empty paragraphs": ("import", lambda: word(b"<d>" + b"<p/>" * 15_000_000 + b"</d>")),
    "markup": ("import", lambda: b"|Lab|u|\n|-|-|\n|A|" + b"~~<sup>" * 2_000_000 + b"|\n"),
}

if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))
    route, make = CASES[sys.argv[1]]
    job = jobs.import_file if route == "import" else jobs.CALCULATIONS[f"/v1/{route}"]
    options = ImportOptions() if route == "import" else None
    print(jobs.run_to_reply(job, make(), options, Limits()).status)
