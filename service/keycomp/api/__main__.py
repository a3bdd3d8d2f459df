"""Prints the OpenAPI document."""

import json
import sys

from keycomp.api.app import create_app

if __name__ == "__main__":
    text = json.dumps(create_app().openapi(), indent=1, ensure_ascii=False)
    sys.stdout.buffer.write(f"{text}\n".encode())
