"""What an OpenAPI document promises, a line each. As a program, it adds today's to the record.

The record only grows, so regenerating openapi.json cannot hide a break.
"""

import json

from tests.support import DATA, ROOT

PROMISED = DATA / "contract.txt"


def promises(document):
    schemas, lines, seen = document["components"]["schemas"], set(), set()

    def walk(schema, verb, place):
        if "$ref" in schema:
            place = schema["$ref"].rpartition("/")[2]
            if (verb, place) in seen:
                return
            seen.add((verb, place))
            schema = schemas[place]
        lines.add(f"{verb} {place}")
        if verb == "takes":
            lines.update(f"takes {place} = {value}" for value in schema.get("enum", ()))
        always = "requires" if verb == "takes" else "always gives"
        lines.update(f"{always} {place}.{name}" for name in schema.get("required", ()))
        for name, field in schema.get("properties", {}).items():
            lines.add(f"{verb} {place}.{name}")
            walk(field, verb, f"{place}.{name}")
        for inner in [*schema.get("anyOf", ()), *filter(None, [schema.get("items")])]:
            walk(inner, verb, place)

    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()}{path}"
            lines.update([f"route {route} {operation['operationId']}", f"takes {route}"])
            for parameter in operation.get("parameters", ()):
                walk(parameter["schema"], "takes", f"{route}.{parameter['name']}")
                if parameter.get("required"):
                    lines.add(f"requires {route}.{parameter['name']}")
            for verb, part in (
                ("takes", operation.get("requestBody", {})),
                ("gives", operation["responses"]["200"]),
            ):
                for media_type, content in part.get("content", {}).items():
                    model = content["schema"].get("$ref", "").rpartition("/")[2]
                    lines.add(f"{verb} {route} as {media_type} {model}".strip())
                    walk(content["schema"], verb, route)
    walk({"$ref": "/Problem"}, "gives", "")
    return lines


def recorded():
    return set(PROMISED.read_text(encoding="utf-8").splitlines())


def broken(document):
    """Promises that are gone, and new demands on inputs that were already there."""
    before, now = recorded(), promises(document)
    gone = {line for line in before - now if not line.startswith("requires ")}
    demands = (
        line.removeprefix("requires ") for line in now - before if line.startswith("requires ")
    )
    return gone | {
        f"now requires {field}"
        for field in demands
        if f"takes {field.rpartition('.')[0]}" in before
    }


if __name__ == "__main__":
    today = json.loads((ROOT / "openapi.json").read_text(encoding="utf-8"))
    if breaks := broken(today):
        raise SystemExit("This breaks the contract:\n" + "\n".join(sorted(breaks)))
    PROMISED.write_text("\n".join(sorted(recorded() | promises(today))) + "\n", encoding="utf-8")
