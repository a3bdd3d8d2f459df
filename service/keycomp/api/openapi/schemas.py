"""The document's schemas, in the forms that generators of clients understand."""

import json
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from keycomp.api.openapi.provenance import ProvenanceMethod
from keycomp_schemas import Problem

Schema = dict[str, Any]

# Fields that are dicts in Python, and the schemas of what they hold.
_SHAPES = {
    ("Provenance", "method"): "ProvenanceMethod",
    ("Recommendation", "reference"): "Reference",
    ("MethodOutcome", "options"): "Reference",
}


def reference_to(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def all_schemas(of_answers: dict[str, Schema], requests: Iterable[type[BaseModel]]) -> Schema:
    models: list[type[BaseModel]] = [*dict.fromkeys(requests), Problem, ProvenanceMethod]
    _, added = models_json_schema(
        [(model, "validation") for model in models], ref_template=reference_to("{model}")["$ref"]
    )
    schemas = of_answers | added["$defs"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    for (owner, name), shape in _SHAPES.items():
        fields = schemas[owner]["properties"]
        fields[name] = reference_to(shape) | {"description": fields[name]["description"]}
    for schema in schemas.values():
        for name, field in schema["properties"].items():
            schema["properties"][name] = with_typed_values(_with_default_in_words(field))
    return dict(sorted(schemas.items()))


def _with_default_in_words(field: Schema) -> Schema:
    """openapi-typescript takes a field with a `default` to be required."""
    plain = {name: value for name, value in field.items() if name != "default"}
    if (default := field.get("default")) is None:
        return plain
    words = f"{field['description']} The default is {json.dumps(default)}."
    return plain | {"description": words, "x-default": default}


def with_typed_values(field: Schema) -> Schema:
    """Generators ignore `patternProperties`, which pydantic writes for keys with a pattern."""
    if "anyOf" in field:
        return field | {"anyOf": [with_typed_values(each) for each in field["anyOf"]]}
    if "patternProperties" not in field:
        return field
    [(pattern, values)] = field["patternProperties"].items()
    plain = {name: value for name, value in field.items() if name != "patternProperties"}
    names = field["propertyNames"] | {"pattern": pattern}
    return plain | {"additionalProperties": values, "propertyNames": names}
