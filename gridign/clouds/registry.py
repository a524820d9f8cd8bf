"""From a study's `cloud` table to the cloud that it means. A new built-in model is added to `MODELS`."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Tag, WithJsonSchema

from gridign.clouds.interface import Cloud
from gridign.clouds.models.auto import Auto
from gridign.clouds.models.box import Box
from gridign.clouds.models.dense_plume import DensePlume
from gridign.clouds.models.gaussian import GaussianPlume, GaussianPuff
from gridign.clouds.models.gaussian_cloud import GaussianCloud
from gridign.clouds.models.jet import Jet
from gridign.clouds.models.shallow_layer import ShallowLayer
from gridign.clouds.supplied.file import File
from gridign.errors import InputError, look_up

MODELS: dict[str, type[Cloud]] = {
    "box": Box,
    "dense-plume": DensePlume,
    "gaussian-cloud": GaussianCloud,
    "gaussian-plume": GaussianPlume,
    "gaussian-puff": GaussianPuff,
    "jet": Jet,
    "shallow-layer": ShallowLayer,
    "auto": Auto,
}
"""By the value of `model` in a study file."""


def _with_known_model(given: object) -> object:
    """Check that a table names a model or a file, and spell the model as `MODELS` does."""
    if isinstance(given, Cloud):
        return given
    if not isinstance(given, dict) or ("model" in given) == ("file" in given):
        raise InputError('should have either a model or a file, as in { model = "box", mass_kg = 2000 }')
    if "file" in given:
        return given
    spellings = {name: name for name in MODELS}
    return given | {"model": look_up(spellings, str(given["model"]), "model")}


def _tag_of(given: Cloud | dict[str, object]) -> str:
    """Which member of the union is meant. A tag in angle brackets is left out of error messages."""
    if isinstance(given, Cloud):
        return "<object>"
    return f"<{given.get('model', 'file')}>"


def _any_cloud() -> Any:
    # A Cloud built in Python passes as it is. A study file cannot hold one, so its schema matches nothing.
    union: Any = Annotated[Any, WithJsonSchema({"not": {}}), Tag("<object>")]
    for name, kind in (MODELS | {"file": File}).items():
        union |= Annotated[kind, Tag(f"<{name}>")]
    return Annotated[union, Discriminator(_tag_of), BeforeValidator(_with_known_model)]


AnyCloud: Any = _any_cloud()
"""The type of a field that takes a Cloud, or a table that describes one."""
