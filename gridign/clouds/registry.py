"""From a study's `cloud` table to the cloud that it means."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Tag, WithJsonSchema

from gridign.clouds.interface import Cloud
from gridign.clouds.models.auto import Auto
from gridign.clouds.models.box import Box
from gridign.clouds.models.dense_plume import DensePlume
from gridign.clouds.models.gaussian import GaussianPlume, GaussianPuff
from gridign.clouds.supplied.file import File
from gridign.errors import InputError, look_up

MODELS: dict[str, Any] = {
    "box": Box,
    "dense-plume": DensePlume,
    "gaussian-plume": GaussianPlume,
    "gaussian-puff": GaussianPuff,
    "auto": Auto,
}


def _named(given: Any) -> Any:
    if isinstance(given, Cloud):
        return given
    if not isinstance(given, dict) or ("model" in given) == ("file" in given):
        raise InputError('should have either a model or a file, as in { model = "box", mass_kg = 2000 }')
    if "file" in given:
        return given
    return given | {"model": look_up({name: name for name in MODELS}, str(given["model"]), "model")}


def _tag(given: Any) -> str:
    return "<object>" if isinstance(given, Cloud) else f"<{given.get('model', 'file')}>"


def _union() -> Any:
    union: Any = Annotated[Any, WithJsonSchema({"not": {}}), Tag("<object>")]
    for name, kind in (MODELS | {"file": File}).items():
        union |= Annotated[kind, Tag(f"<{name}>")]
    return Annotated[union, Discriminator(_tag), BeforeValidator(_named)]


AnyCloud: Any = _union()
