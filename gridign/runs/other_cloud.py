"""A release with another cloud in place of its own."""

from dataclasses import replace

from gridign.clouds.interface import Cloud
from gridign.inputs.release import Release


def with_cloud(release: Release, cloud: Cloud) -> Release:
    """Its chance of immediate ignition stays as it is, although a method may have taken that from its own cloud.

    Detection does not stop a sudden cloud.
    """
    can_be_stopped = cloud.stopped_at(0.0) is not None
    return replace(
        release,
        cloud=cloud,
        leak=None,
        immediate=release.immediate_ignition().probability,
        stops_after_detection_s=release.stops_after_detection_s if can_be_stopped else None,
    )
