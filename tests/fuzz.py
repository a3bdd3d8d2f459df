"""Mutation fuzzing for a bounded time: python -m tests.fuzz [SECONDS] [SEED] [TARGET]

Anything but an answer or a refusal is a finding, as is an input that takes over five seconds or
300 MB. Each is saved in tests/data/fuzzed, where test_fuzzed.py replays it.
"""

import hashlib
import io
import json
import random
import re
import resource
import sys
import time
import traceback
import zipfile

from keycomp import examples
from keycomp.api import jobs
from keycomp.errors import InputError
from keycomp.limits import Limits
from keycomp.readers.importer import import_files
from keycomp.reports.render import FORMATS
from keycomp_schemas import ImportOptions, ReportOptions
from keycomp_schemas.reference import OWN_FIELDS, TAKES_SCATTER
from tests.readers import test_layouts, test_participants, test_spaced_text, test_what_is_shown
from tests.readers import test_workbooks as workbooks
from tests.support import DATA, WITH_PRINTED_NUMBERS, comparison, component, printed_rows

FINDINGS = DATA / "fuzzed"
LIMITS = Limits(max_work=2_000_000_000)
PIECES = [
    *';,\t\n"()±-.0 9eE^*/=<>\0Uuxy½²٣',
    *("k=2", "k=0", "lab", "value", "date", "type a", "source", "---", "31/02/20"),
    *("√3", "%", "kHz", "×10⁻⁶", "#DIV/0!", "|", "~~", "Combined", "Expanded", "ci", "µV", "0"),
    *("\\tothe{-1}", "\\kilo", "[>1]", "[$V]", '0,,"k"', "<", "+3 -1", "Lab ", " A ", "1 kHz "),
    *("1e999", "1,234", "9" * 400, "sqrt(", "**", "pi", "atan2("),
]
NUMBERS = [0, -1, 1, 2, 0.5, 1e-100, 1e100, -1e100, 1e-30, 1e17, 1e-9, 1 - 1e-16, 3e-324, None]
IMPORT_OPTIONS = [
    {},
    {"kind": "budget"},
    {"kind": "comparison", "lab": "A", "coverage_factor": 1},
    {"columns": "A:lab,B:value,C:u"},
    {"columns": "A:name,B:half_width,C:divisor,D:sensitivity,E:product", "rows": "2-4"},
    {"columns": "1:lab,2:value,3:relative_U", "rows": "B-D", "coverage_factor": 2},
    {"columns": "A:name,B:lower,C:upper,D:unit"},
    {"rows": "1,3-9"},
    {"skip_rows": "1,4", "keep_rows": "2-9"},
    {"columns": "A:lab,B:reading,C:reading,D:sd,E:n", "short_rows": "right"},
    {"columns": "A:lab,B:value,C:u_part*1e-3,D:variance", "point": "5 V"},
    {"columns": "A:point,C:value", "sheet": "1"},
    {"orientation": "sideways"},
    {"kind": "printed", "quantity": "degree_of_equivalence"},
    {"kind": "printed", "quantity": "pairwise"},
]
MOST_SECONDS, MOST_KILOBYTES = 5, 300_000


def attempt(target, data):
    """Raises only if something is wrong with the product."""
    try:
        if target == "import":
            jobs.import_file(data, ImportOptions(coverage_factor=2), LIMITS)
        elif target == "import_with":
            options = IMPORT_OPTIONS[len(data) % len(IMPORT_OPTIONS)]
            jobs.import_file(data, ImportOptions(**options), LIMITS)
        elif target == "import_two":
            import_files([("a.csv", data), ("b.csv", test_participants.FILES[0][1])], limits=LIMITS)
        elif target.endswith("report"):
            form = list(FORMATS)[len(data) % len(FORMATS)]
            jobs.REPORTS[f"/v1/{target.replace('_', '/')}"](
                data, ReportOptions(format=form), LIMITS
            )
        else:
            jobs.CALCULATIONS[f"/v1/{target}"](data, None, LIMITS)
    except InputError as error:
        return jobs.error_reply(error).status
    return 200


def spliced(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 5])):
        start = chance.randrange(len(data) + 1)
        other = chance.randrange(len(data) + 1)
        piece = chance.choice(
            [
                b"",
                chance.randbytes(1),
                data[other : other + 20],
                *[chance.choice(PIECES).encode()] * 3,
                # Long runs show what is quadratic.
                (chance.choice(PIECES).encode() * chance.choice([2, 2, 50, 20_000]))[:100_000],
                data[other : other + 40] * chance.choice([2, 2, 2, 2000]),
            ]
        )
        data[start : start + chance.choice([0, 1, 1, 3, 30])] = piece
    return bytes(data)


def mutated_file(data, chance):
    if data.startswith(b"\xd0\xcf"):
        data = bytearray(data)
        data[chance.randrange(len(data))] = chance.randrange(256)
        return bytes(data)
    if not data.startswith(b"PK") or chance.random() < 0.1:
        return spliced(data, chance)
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(output, "w") as copy:
        victim = chance.choice(
            [n for n in archive.namelist() if re.search("sheet|content|book|docum|style|Str", n)]
        )
        for name in archive.namelist():
            copy.writestr(
                name, spliced(archive.read(name), chance) if name == victim else archive.read(name)
            )
    return output.getvalue()


def mutated_request(request, chance):
    request, places = json.loads(json.dumps(request)), []

    def collect(holder):
        for key in range(len(holder)) if isinstance(holder, list) else holder:
            places.append((holder, key))
            if isinstance(holder[key], list | dict):
                collect(holder[key])

    collect(request)
    for holder, key in chance.sample(places, chance.choice([1, 2, 4])):
        donor, donor_key = chance.choice([place for place in places if place[1] == key])
        number = isinstance(holder[key], int | float)
        holder[key] = chance.choice(NUMBERS) if number else json.loads(json.dumps(donor[donor_key]))
    return request


def inputs(chance):
    files = [path.read_bytes() for path in sorted((DATA / "tables").iterdir())]
    files += [
        write({"a": workbooks.ROWS}, workbooks.MERGES)
        for write in (workbooks.xlsx, workbooks.xls, workbooks.ods)
    ]
    files += [make() for name, make in vars(test_what_is_shown).items() if "marked_" in name]
    files += [
        jobs.example_workbook(b"", "sim-em-k12-link", LIMITS).body,
        *dict(test_participants.FILES).values(),
    ]
    folders = DATA / "certificates", DATA / "traps" / "formats", DATA / "traps" / "field"
    files += [path.read_bytes() for folder in folders for path in sorted(folder.glob("*-*"))]
    files += [(DATA / "pilot" / "apmp-em-k9-table-5.tsv").read_bytes()]
    files += [text.encode() for text, _ in test_spaced_text.TABLES] * 2
    spaced = (*test_spaced_text.BUDGETS.values(), *test_spaced_text.RESULTS.values())
    files += [test_spaced_text.lines(text) for text, _ in spaced]
    tables = (*test_layouts.BUDGETS.values(), *test_layouts.RESULTS.values())
    files += [text.replace("|", "\t").encode() for text, *_ in tables]
    files += [text.replace("|", "\t").expandtabs(24).encode() for text, *_ in tables[::4]]
    files += [
        b"Quantity,Value,Half-width,U,k,Distribution,Type,c,dof\nx,1,,2,2,normal,A,3,9\ny,0,1,,,rect,B,1,\n"
    ]
    group = {
        "name": "y",
        "value": 0.5,
        "components": [component("z", 0.1, dof=4), {"name": "w", "observations": [1, 2, 4, 3]}],
    }
    budget = {
        "components": [component("x", 0.1, value=2, distribution="arcsine"), group],
        "correlations": [{"components": ["x", "z"], "coefficient": 0.5}],
        "coverage": {"probability": 0.9},
        "monte_carlo": {"draws": 200},
    }
    while True:
        for target in ("import", "import_with", "import_two"):
            yield target, mutated_file(chance.choice(files), chance)
        model = spliced(b"sqrt(x) * atan2(y, -x) ** 2 / (1.5e-3 + abs(y))", chance).decode(
            errors="replace"
        )
        yield "budget", json.dumps(budget | {"model": model}).encode()
        example = chance.choice(list(WITH_PRINTED_NUMBERS.values()))
        published = examples.request(example.name)
        method = chance.choice(
            [name for name in OWN_FIELDS if name not in ("assigned", "linear_trend")]
        )
        small = comparison(
            [1, 2, 4, 9],
            [1, 2, 1, 3],
            [5, 9, 30, 4],
            coverage={"probability": 0.9},
            monte_carlo={"draws": 200},
        )
        one_point = small | {
            "reference": {
                "method": method,
                "leave_one_out": chance.random() < 0.3,
                "significance": 0.05,
                "doe_uncertainty": chance.choice(["propagated", "independent"]),
            }
            | chance.choice([{}, *[{"uncertainty": "larger"}] * (method in TAKES_SCATTER)]),
            "include": chance.sample(["relative", "cmc", "covariance"], chance.randrange(3)),
            "transfer_uncertainties": [{"standard_uncertainty": 0.5}],
            "proficiency": [{"standard_deviation": 1}],
        }
        link = {
            "method": "least_squares",
            "link_correlation": 0.5,
            "regional_comparison": small,
            "key": small["results"][:2],
        }
        target, request = chance.choice(
            [
                *[(example.route.removeprefix("/v1/"), published), ("evaluation", one_point)] * 4,
                *[("budget", budget), ("link", link), ("method-comparison", small)] * 2,
                ("network", examples.request("k9-network")),
                ("audit", {example.kind: published, "printed": printed_rows(example.name)[:5]}),
                chance.choice(
                    [
                        ("report", one_point),
                        ("link_report", link),
                        ("network_report", examples.request("k9-network")),
                        ("budget_report", budget),
                        (f"{example.kind}_report".removeprefix("comparison_"), published),
                    ]
                ),
            ]
        )
        yield target, json.dumps(mutated_request(request, chance)).encode()


def peak_memory():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def main(seconds=60, seed=0, only=""):
    deadline, found, tried = time.monotonic() + int(seconds), set(), 0
    usual = peak_memory()
    for target, data in inputs(random.Random(int(seed))):
        if time.monotonic() > deadline:
            break
        if only not in target:
            continue
        tried += 1
        before, work = peak_memory(), time.process_time()
        try:
            attempt(target, data)
            trouble = f"{target} is slow" if time.process_time() - work > MOST_SECONDS else None
            if peak_memory() > max(before, usual + MOST_KILOBYTES):
                trouble = f"{target} takes {peak_memory() // 100_000}00 MB or more"
        except Exception as error:
            trouble = f"{error!r:.80} at {traceback.extract_tb(error.__traceback__)[-1]}"
        if trouble and trouble not in found:
            found.add(trouble)
            FINDINGS.mkdir(exist_ok=True)
            (path := FINDINGS / f"{target}.{hashlib.sha256(data).hexdigest()[:8]}").write_bytes(
                data
            )
            print(path.name, trouble, flush=True)
    print(f"{tried} inputs, {len(found)} findings")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
