"""Land uses, types of source and fuels by name: the built-in ones, under a company's, under a study's own."""

from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from gridign.base.checked import Name, build, checked, stated, unique
from gridign.data import table
from gridign.errors import InputError, located, look_up
from gridign.inputs.land_use import INHERITED, LandUse, Traits, built_in_land_uses, land_use
from gridign.inputs.sources import AreaSource, Item, item
from gridign.io.toml import read_toml
from gridign.physics.fuels import Fuel, built_in_fuels, find_fuel


@checked
class LandUseTable(Traits):
    """A [land_use.NAME] table. Under a known name it keeps that one's sources, unless it lists its own."""

    _: KW_ONLY
    extends: str | None = None
    source: tuple[AreaSource, ...] | None = None


@checked
class LibraryFile:
    format: Literal[1] = 1
    title: str = ""
    land_use: dict[Name, LandUseTable] = field(default_factory=dict)
    item: dict[Name, Item] = field(default_factory=dict)
    fuel: dict[Name, Fuel] = field(default_factory=dict)


@dataclass(frozen=True)
class Library:
    """What is not built in, by name in lower case."""

    land_uses: dict[str, LandUse] = field(default_factory=dict)
    items: dict[str, Item] = field(default_factory=dict)
    fuels: dict[str, Fuel] = field(default_factory=dict)

    def land_use(self, name: str) -> LandUse:
        known: dict[str, Any] = {key: key for key in built_in_land_uses()} | self.land_uses
        return land_use(look_up(known, name, "land use"))

    def item(self, name: str) -> Item:
        known: dict[str, Any] = {key: key for key in table("items")["item"]} | self.items
        return item(look_up(known, name, "type"))

    def fuel(self, name: str) -> Fuel:
        return find_fuel(name, built_in_fuels() | self.fuels)

    def typed(self, source: Any) -> Any:
        """A source with its type looked up here."""
        kind = getattr(source, "type", None)
        with located(f"source '{source.name}'"):
            return replace(source, type=self.item(kind)) if isinstance(kind, str) else source

    def with_file(self, path: Path) -> "Library":
        with located(path):
            return self.with_tables(build(LibraryFile, read_toml(path)[0]))

    def with_tables(self, tables: LibraryFile) -> "Library":
        unique(list(tables.land_use), "land uses")
        items = self.items | {name.casefold(): replace(entry, name=name) for name, entry in tables.item.items()}
        fuels = [self._fuel(name, entry) for name, entry in tables.fuel.items()]
        grown = Library(dict(self.land_uses), items, self.fuels | {fuel.name.casefold(): fuel for fuel in fuels})
        waiting = {name.strip().casefold(): (name, entry) for name, entry in tables.land_use.items()}
        while waiting:
            bases = {key: (entry.extends or key).strip().casefold() for key, (_, entry) in waiting.items()}
            ready = [key for key, base in bases.items() if base == key or base not in waiting]
            if not ready:
                raise InputError(f"land_use: these extend one another in a circle: {', '.join(waiting)}")
            for key in ready:
                name, entry = waiting.pop(key)
                with located(f"land_use.{name}"):
                    grown.land_uses[key] = grown._land_use(
                        name, entry, key in self.land_uses or key in built_in_land_uses()
                    )
        return grown

    def _fuel(self, name: str, entry: Fuel) -> Fuel:
        try:
            base = self.fuel(name)
        except InputError:
            return replace(entry, name=name)
        with located(f"fuel.{name}"):
            changes: dict[str, Any] = {"standing": None, "citation": f"In part: {base.citation}"} | stated(entry)
            changes.pop("name", None)
            return replace(base, **changes)

    def _land_use(self, name: str, entry: LandUseTable, known: bool) -> LandUse:
        keys = stated(entry)
        sources, base = tuple(map(self.typed, keys.pop("source", ()))), keys.pop("extends", None)
        if base is None and known and entry.source is not None:
            keys = {key: getattr(self.land_use(name), key) for key in INHERITED} | keys
        elif base is not None or known:
            keys["extends"] = self.land_use(base or name)
        return build(LandUse, {"name": name, "sources": sources, **keys})

    def entries(self) -> list[tuple[str, Any]]:
        """Everything that can be named, with its kind."""
        return [
            *(("land use", self.land_use(name)) for name in built_in_land_uses() | self.land_uses),
            *(("type", self.item(name)) for name in table("items")["item"] | self.items),
            *(("fuel", fuel) for fuel in (built_in_fuels() | self.fuels).values()),
        ]
