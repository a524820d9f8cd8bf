"""The one way out for every result: it is signed with what it rests on, and its warnings are raised."""

from collections.abc import Iterable
from dataclasses import dataclass

import xarray as xr

from gridign.errors import Caution, warn
from gridign.results.kinds import Kind
from gridign.results.provenance import Provenance

_UNRECORDED = "unrecorded"
"""The code of a warning in a result that was saved without codes, or of a line that a user has added."""


@dataclass(frozen=True, kw_only=True)
class Draft:
    """A result that has not left yet. One that only serves to make another never does, so it raises no warning."""

    kind: Kind
    data: xr.Dataset
    provenance: Provenance
    cautions: list[Caution]
    already_raised: tuple[Caution, ...] = ()
    """Those of a finished result that this one rests on. They are recorded, but not raised again."""

    def derive(self, kind: Kind, data: xr.Dataset, cautions: Iterable[Caution] = ()) -> "Draft":
        """Another result, which rests on this one."""
        return Draft(kind=kind, data=data, provenance=self.provenance, cautions=[*self.cautions, *cautions])


def derived_from(result: xr.Dataset, kind: Kind, data: xr.Dataset, cautions: Iterable[Caution] = ()) -> Draft:
    """A draft that rests on a finished result, and so has its inputs and its warnings."""
    return Draft(
        kind=kind,
        data=data,
        provenance=Provenance.of(result),
        cautions=list(cautions),
        already_raised=tuple(cautions_in(result)),
    )


def finish(draft: Draft) -> xr.Dataset:
    """Record the study, the checksums and the warnings in a result, and raise the new warnings in Python too."""
    inherited = _each_once(draft.already_raised)
    cautions = _each_once([*inherited, *draft.provenance.cautions, *draft.cautions])
    result = draft.data
    result.attrs = {
        **draft.provenance.attributes,
        **result.attrs,
        "content": draft.kind.name,
        "warnings": "\n".join(caution.text for caution in cautions),
        "warning_codes": "\n".join(caution.code for caution in cautions),
    }
    for caution in cautions:
        if caution not in inherited:
            warn(caution)
    return result


def cautions_in(result: xr.Dataset) -> list[Caution]:
    """The warnings that a result holds. Lines past the last code are taken to have been added since."""
    texts = [text for text in result.attrs.get("warnings", "").split("\n") if text]
    codes = result.attrs.get("warning_codes", "").split()
    if len(codes) > len(texts):  # there is no telling which lines were taken out
        codes = []
    codes += [_UNRECORDED] * (len(texts) - len(codes))
    return [Caution(code, text) for code, text in zip(codes, texts, strict=True)]


def _each_once(cautions: Iterable[Caution]) -> list[Caution]:
    """And each on one line."""
    return list(dict.fromkeys(caution._replace(text=" ".join(caution.text.split())) for caution in cautions))
