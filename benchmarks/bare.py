"""The yardstick: a FastAPI route that validates a comparison and echoes it."""

from fastapi import FastAPI

from keycomp_schemas import Comparison

app = FastAPI()


@app.get("/health")
async def health():
    return {}


@app.post("/echo", response_model_exclude_unset=True)
async def echo(request: Comparison) -> Comparison:
    return request
