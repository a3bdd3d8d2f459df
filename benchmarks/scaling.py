"""Ten times the points, from bytes to bytes, and the largest jobs that the limits let through."""

import json
import tracemalloc

import keycomp
from benchmarks.measuring import Figure, as_in_the_service, grid, ratio, seconds, working_memory
from keycomp import Limits
from keycomp.api.jobs import CALCULATIONS
from tests.support import component


def link(points):
    results = grid(points, 12)["results"]
    return {"regional": results, "key": [r for r in results if r["lab"] in ("L0", "L1")]}


def network_over_its_links():
    one = link(100)
    regional = [{"name": f"C{n}", "regional": one["regional"]} for n in range(10)]
    for parent, child in zip(regional[:5], regional[5:], strict=True):
        child |= {"linked_to": parent["name"], "linking_labs": ["L0", "L1"]}
    request = {"key": one["key"], "comparisons": regional}
    together, apart = seconds(
        lambda: keycomp.network(request), lambda: [keycomp.link(one) for _ in range(10)]
    )
    return ratio("A network of ten comparisons / ten links", together, apart, most=1.5)


def budget(points):
    return {
        "components": [
            component(f"c{n}", 1 + n, point=f"P{p}") for p in range(points) for n in range(10)
        ]
    }


def few_in_common(points):
    """Each point has ten laboratories, and shares half of them with the next."""
    results = grid(points, 10)["results"]
    return {"results": [r | {"lab": f"L{n // 10 * 5 + n % 10}"} for n, r in enumerate(results)]}


def two_artefacts(points, labs):
    results = grid(points, labs)["results"]
    both = [each | {"artefact": artefact} for each in results for artefact in "AB"]
    return {"results": both, "same_lab_correlation": 0.5}


def peak(function):
    tracemalloc.start()
    function()
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def job(route, request):
    body = json.dumps(request).encode()
    return lambda: CALCULATIONS[f"/v1/{route}"](body, None, Limits())


def run():
    yield network_over_its_links()
    with as_in_the_service():
        yield from growth_and_memory()


def growth_and_memory():
    for route, make, points in (
        ("evaluation", lambda n: grid(n, 30), 100),
        ("degrees-of-equivalence", lambda n: grid(n, 30), 333),
        ("evaluation", few_in_common, 300),
        ("link", link, 300),
        ("budget", budget, 200),
    ):
        large, small = job(route, make(10 * points)), job(route, make(points))
        name = (
            f"{route}{', few laboratories in common' * (make is few_in_common)}, "
            f"{10 * points} / {points} points"
        )
        yield ratio(f"{name}, time", *seconds(large, small, rounds=5), most=12)
        most, least = peak(large), peak(small)
        yield Figure(
            f"{name}, memory",
            most / least,
            most=12,
            detail=f"{most / 1e6:.0f} MB / {least / 1e6:.1f} MB",
        )
    for name, route, request in (
        ("100,000 points", "evaluation", grid(100_000, 1)),
        ("5,000,000 matrix cells", "evaluation", grid(1, 1118)),
        ("2,000 correlated results a point", "degrees-of-equivalence", two_artefacts(3, 1000)),
    ):
        yield working_memory(name, route, request, 1000)
