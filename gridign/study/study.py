"""A study: one site, its releases and its weathers."""

import html
from contextlib import AbstractContextManager, nullcontext
from dataclasses import KW_ONLY, field, replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import xarray as xr
from pydantic import Field

from gridign.base.checked import Many, Name, checked, unique
from gridign.base.plane import Plane
from gridign.errors import InputError, located, look_up
from gridign.ignition.accumulate import STEPS
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.inputs.winds import Screening
from gridign.physics.weather import Weather
from gridign.results import cautions
from gridign.runs.prepare import Case
from gridign.runs.single import OUTLINES, result_of


@checked
class Study:
    """Each method that takes a release and a weather by name uses the first of each by default."""

    class Origin(NamedTuple):
        file: Path
        text: str
        other_files: tuple[Path, ...]
        notes: tuple[str, ...]

    site: Site
    releases: Annotated[Many[Release], Field(min_length=1)]
    weathers: Annotated[Many[Weather], Field(min_length=1)]
    _: KW_ONLY
    screening: Screening = field(default_factory=Screening)
    variants: dict[Name, Any] = field(default_factory=dict)
    """Other studies, for `diff`."""
    title: str = ""
    origin: Any = field(default=None, repr=False, compare=False)
    """The file that it was read from."""

    def __post_init__(self) -> None:
        unique([release.name for release in self.releases], "releases")
        unique([weather.label for weather in self.weathers], "weathers")

    def select(
        self, release: str | None = None, weather: str | None = None, from_deg: float | None = None
    ) -> tuple[Site, Release, Weather]:
        """The site with one release and one weather, as `simulate`, `compare` and `converge` take them."""
        with self._located():
            chosen = (
                self.releases[0] if release is None else look_up({r.name: r for r in self.releases}, release, "release")
            )
            air = next((w for w in self.weathers if chosen.period in (None, w.period)), self.weathers[0])
            air = air if weather is None else look_up({w.label: w for w in self.weathers}, weather, "weather")
            return self.site, chosen, air if from_deg is None else replace(air, from_deg=from_deg)

    def run(
        self,
        release: str | None = None,
        weather: str | None = None,
        *,
        from_deg: float | None = None,
        steps: int = STEPS,
        outlines: int = OUTLINES,
    ) -> xr.Dataset:
        """One release in one weather, as `simulate` gives it."""
        with self._located():
            result = result_of(self._case(release, weather, from_deg), steps, outlines, self.title, self._inputs())
        return cautions.announced(self._signed(result))

    def screen(self, **options: Any) -> xr.Dataset:
        """Every release in every weather and direction. It takes the options of `gridign.screen`."""
        return cautions.announced(self._screened(self._plane(), options))

    def diff(self, **options: Any) -> xr.Dataset:
        """The screening of each variant beside the base case, along the dimension `variant`."""
        from gridign.analysis.difference import side_by_side

        with self._located():
            if not self.variants:
                raise InputError("has no [[variant]] to compare with")
            plane = self._plane()
        results, cache = {}, options.pop("cache", None)
        for number, (name, study) in enumerate({"base": self, **self.variants}.items()):
            with self._located(), located(f"variant '{name}'") if number else nullcontext():
                own = replace(plane, site_crs=study._plane().site_crs)
                results[name] = study._screened(own, options | {"cache": cache and Path(cache) / str(number)})
        return cautions.announced(side_by_side(results))

    def check(self) -> xr.Dataset:
        """Read every file and make every cloud, without sweeping, and say what was understood."""
        from gridign.runs.check import inspected
        from gridign.runs.screening.plan import Plan

        with self._located():
            for name, variant in self.variants.items():
                with located(f"variant '{name}'"):
                    variant.check()
            plan = Plan(self.site, self.releases, self.weathers, self.screening, self._plane(), keep_hazard=False)
            return self._signed(inspected(plan, self.title, self._inputs()))

    def _track(self, release: str | None = None, weather: str | None = None) -> Any:
        site, chosen, air = self.select(release, weather)
        with self._located(), located(f"release '{chosen.name}'"):
            plane = self._plane()
            return chosen.cloud.track(
                chosen.conditions(air, chosen.positions(plane, site.limits)[0][0], plane, site.limits)
            )

    def _screened(self, plane: Plane, options: dict[str, Any]) -> xr.Dataset:
        from gridign.runs.screening.api import screened

        with self._located():
            given = self.site, self.releases, self.weathers, self.screening, plane
            return self._signed(screened(*given, self.title, self._inputs(), **options))

    def _case(self, release: str | None, weather: str | None, from_deg: float | None) -> Case:
        return Case(*self.select(release, weather, from_deg), self._plane())

    def _plane(self) -> Plane:
        with self._located():
            return self.site.plane(self.releases[0].centre(self.site.crs, self.site.limits))

    def _located(self) -> AbstractContextManager[None]:
        return located(self.origin.file) if self.origin else nullcontext()

    def _inputs(self) -> dict[str, Any]:
        return {"files": [self.origin.file, *self.origin.other_files]} if self.origin else {}

    def _signed(self, result: xr.Dataset) -> xr.Dataset:
        if self.origin:
            result.attrs |= {
                "study": self.origin.text,
                "warnings": "\n".join([*self.origin.notes, *cautions.listed_in(result)]),
            }
        return result

    def _repr_html_(self) -> str:
        site = self.site
        rows = {
            "Site": f"{site.cell_m:g} m cells on {site.land_use(site.background).name}",
            "Maps": ", ".join(entry.file.name for entry in site.maps),
            "Land uses": ", ".join(use.name for use in site.named_land_uses()),
            "Surveyed sources": ", ".join(source.name for source in site.sources[:30]),
            "Releases": ", ".join(release.name for release in self.releases[:30]),
            "Weathers": ", ".join(weather.label for weather in self.weathers),
            "Variants": ", ".join(self.variants),
        }
        cells = "".join(
            f'<tr><th>{key}</th><td style="text-align:left">{html.escape(text)}</td></tr>'
            for key, text in rows.items()
            if text
        )
        return f"<table><caption><b>{html.escape(self.title or 'Study')}</b></caption>{cells}</table>"
