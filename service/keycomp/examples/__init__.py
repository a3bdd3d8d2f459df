"""Published work of each kind, as requests and the numbers printed from them."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from keycomp_schemas import Example
from keycomp_schemas.service import RequestKind

FOLDER = Path(__file__).parent

_APMP = "Y.-C. Wei and H.-D. Yeh, APMP.EM-K9: final report, CMS/ITRI"
_POWER = (
    "G. Kok et al. 2026, CCEM-K5.2017, CIPM MRA Comparison reports 01005, "
    "doi:10.59161/TYLY6391, CC BY 4.0 (adapted)"
)
_RESISTANCE = (
    "R. E. Elmquist, D. G. Jarrett and N. F. Zhang, SIM.EM-K1, K2, S6: final report, NIST, 2008"
)
_CURRENT = "L. Di Lillo, SIM.EM-K12: final report, INTI, 2014"
_VOLTAGE = "SIM.EM-K6a, K9, K11 and supplementary: final report (pilot: CENAM)"
_SOURCES = {
    _VOLTAGE: ("sim-em-k6a", "sim-em-k9", "sim-em-k11", "sim-em-120v", "budget-nrc-3v"),
    _CURRENT: ("sim-em-k12",),
    _APMP: ("apmp-em-k9", "budget-msl-500v", "budget-nmisa-500v"),
    f"{_VOLTAGE}; {_APMP}": ("k9-network",),
    _RESISTANCE: ("sim-em-k1", "sim-em-k2", "sim-em-s6", "budget-inmetro-1g"),
    _POWER: ("ccem-k5-2017",),
    "BIPM.RI(II)-K1.Sr-85 (2020), from the BIPM's machine-readable reports by R. Coulon": (
        "bipm-sr-85",
    ),
    "CCQM-K145, as analysed by A. Possolo, D. B. Hibbert, J. Stohner, O. Bodnar and J. Meija in "
    "the supplement to the IUPAC brief guide to measurement uncertainty": ("ccqm-k145-ni",),
    "M. Stock et al. 2006, CCT-K7; inputs as in the manual of the NIST Consensus Builder": (
        "cct-k7",
    ),
    "M. Stock et al. 2025, CCM.M-K8.2024, doi:10.59161/QOFV3225, table 6": ("ccm-m-k8-2024",),
    "CODATA 2022: P. J. Mohr et al., Reviews of Modern Physics 97, 025002, table XXX": (
        "codata-2022-g",
    ),
    "Particle Data Group 2026, from its database, CC BY 4.0 (adapted)": ("pdg-kaon-lifetime",),
    "A. Koepke, T. Lafarge, A. Possolo and B. Toman 2017, Metrologia 54, S34, tables 1 and 2": (
        "gravitation-14-pool",
    ),
    "A. Possolo and J. Meija 2022, doi:10.4224/1tqz-b038": ("hubble-laplace",),
    "Barbiere, Tarricone and Borowiak 2023, EUR 31694 EN, doi:10.2760/434570, CC BY 4.0 "
    "(adapted)": ("erlap-2023-co",),
    "ISO 13528:2022, annex E, as quoted in the tests of pt13528": ("iso-13528-e3", "iso-13528-e4"),
    "JCGM 100:2008, annex H.2; the further digits are GTC's (MSL New Zealand)": ("budget-gum-h2",),
}


def request_bytes(name: str) -> bytes:
    """The named example, as the JSON that it is stored as."""
    return (FOLDER / name / "request.json").read_bytes()


def request(name: str) -> dict[str, Any]:
    """The named example, ready to evaluate.

    >>> request("sim-em-k6a")["name"]
    'SIM.EM-K6a'
    """
    loaded: dict[str, Any] = json.loads(request_bytes(name))
    return loaded


@cache
def catalogue() -> dict[str, Example]:
    """Every example, by its name. A comparison is followed by its link, if it has one."""
    examples = {}
    for source, bases in _SOURCES.items():
        for name in (each for base in bases for each in (base, f"{base}-link")):
            if (FOLDER / name).is_dir():
                (kind, route), title = _kind_and_route(name), request(name)["name"]
                examples[name] = Example(
                    name=name, title=title, kind=kind, route=route, source=source
                )
    return examples


def _kind_and_route(name: str) -> tuple[RequestKind, str]:
    if name.startswith("budget-"):
        return "budget", "/v1/budget"
    if name.endswith("-network"):
        # Released clients refuse the whole list if it holds a kind that they do not know.
        return "link", "/v1/network"
    if name.endswith("-link"):
        return "link", "/v1/link"
    return "comparison", "/v1/evaluation"
