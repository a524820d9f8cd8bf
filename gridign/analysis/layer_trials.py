"""A release whose cloud is a shallow layer, with the layer's own doubtful choices changed."""

from dataclasses import replace
from typing import Any

from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Cloud
from gridign.clouds.leaks.cloud import LeakCloud
from gridign.clouds.models.auto import Auto
from gridign.clouds.models.jet import Jet
from gridign.clouds.models.shallow_layer import LEAST_CELL_M, ShallowLayer
from gridign.inputs.release import Release
from gridign.runs.other_cloud import with_cloud


def layer_trials(release: Release, conditions: Conditions) -> dict[str, Release]:
    """By the trial's name. There are none unless its cloud is a shallow layer in these conditions."""
    layer = _layer_in(release.cloud, conditions)
    if layer is None:
        return {}

    def changed(**keys: Any) -> Release:
        if release.leak is not None:
            return replace(release, leak=replace(release.leak, **keys))
        return with_cloud(release, replace(layer, **keys))

    cell_m = layer.problem(conditions).ground.cell_m
    return {
        "half the layer's cell": changed(cell_m=max(cell_m / 2, LEAST_CELL_M)),
        "half the mixing": changed(mixing=layer.mixing / 2),
    }


def _layer_in(cloud: Cloud, conditions: Conditions) -> ShallowLayer | None:
    if isinstance(cloud, LeakCloud):
        cloud = cloud.chosen(conditions).cloud
    if isinstance(cloud, Jet) and cloud.direction == "down":
        cloud = cloud.at_rest(conditions)
    if isinstance(cloud, Auto):
        cloud = cloud.chosen(conditions).cloud
    return cloud if isinstance(cloud, ShallowLayer) else None
