"""The service's settings, from environment variables that start with KEYCOMP_."""

import os
import re
from typing import Annotated, Any, Literal

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from keycomp.limits import Limits

PREFIX = "KEYCOMP_"


class Settings(Limits, BaseSettings):
    """The limits, and how the service runs. docs/deployment.md describes each."""

    # Errors must not echo a key.
    model_config = SettingsConfigDict(env_prefix=PREFIX, frozen=True, hide_input_in_errors=True)

    api_keys: Annotated[list[SecretStr], NoDecode] = Field(default_factory=list)
    cors_origins: Annotated[list[str], NoDecode] = Field(default_factory=list)
    heavy_processes: PositiveInt = 2
    max_waiting: NonNegativeInt = 64
    max_seconds: PositiveFloat = 300
    read_timeout_seconds: PositiveFloat = 60
    root_path: str = ""
    # A caller must give up an idle connection before we do, or its next call can cross our close
    # and be lost. httpx gives up after 5 s, which is uvicorn's default too, and nginx after 60 s.
    keep_alive_seconds: PositiveInt = 75
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("api_keys", "cors_origins", mode="before")
    @classmethod
    def _split_at_commas(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        items = [item.strip() for item in value.split(",") if item.strip()]
        if value and not items:
            raise ValueError("It is set, but lists nothing.")
        return items

    @field_validator("root_path")
    @classmethod
    def _as_prefix(cls, path: str) -> str:
        path = f"/{path.strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
            raise ValueError("Give a plain path, such as /metrology.")
        if path in ("/v1", "/docs", "/page", "/health", "/metrics"):
            raise ValueError("That is one of the service's own paths. Choose another.")
        return path

    def limits(self) -> Limits:
        return Limits(**{name: getattr(self, name) for name in Limits.model_fields})


def unknown_variables() -> list[str]:
    """The KEYCOMP_ variables that are no setting. A misspelt one can leave the service open."""
    known = {PREFIX + name.upper() for name in Settings.model_fields}
    return [
        name for name in os.environ if name.upper().startswith(PREFIX) and name.upper() not in known
    ]
