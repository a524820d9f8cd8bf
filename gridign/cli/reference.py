"""Commands that need no study."""

import inspect
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from gridign.cli.shared import AsJson, print_json, print_tables, print_warnings
from gridign.errors import InputError, look_up


def estimate(
    method: Annotated[str | None, Argument(metavar="[METHOD]", help="With none, the methods are listed.")] = None,
    pairs: Annotated[list[str] | None, Argument(metavar="[KEY=VALUE]...", show_default=False)] = None,
    as_json: AsJson = False,
) -> None:
    """One published method, such as: gridign estimate cox rate_kg_s=50"""
    from gridign.published import by_name
    from gridign.published.method import METHODS

    if method is None:
        listing = {
            name: {"means": entry.means, "keys": _keys(by_name.keys(name)), "citation": entry.citation}
            for name, entry in METHODS.items()
        }
        return _show(
            {"methods": listing},
            "Published methods",
            ["Method", "Means", "Keys", "Source"],
            [[n, *e.values()] for n, e in listing.items()],
            as_json,
        )
    given: dict[str, Any] = {}
    for pair in pairs or []:
        key, equals, value = pair.partition("=")
        if not equals or key in given:
            raise InputError(f"'{pair}': give each key once, as key=value")
        given[key] = _value(value)
    found = by_name.estimate(method, given)
    rows = [[key, f"{value:.6g}"] for key, value in found.items() if isinstance(value, float)]
    _show(found, f"{found['method']}: {found['means']} ({found['citation']})", ["", ""], rows, as_json)
    print_warnings(found["warnings"])


def _keys(defaults: dict[str, Any]) -> str:
    return " ".join(
        key if value is inspect.Parameter.empty else f"[{key}]" if value is None else f"[{key}={str(value).lower()}]"
        for key, value in defaults.items()
    )


def _value(text: str) -> Any:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text) if len(text) < 16 else float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def _show(data: dict[str, Any], title: str, header: list[str], rows: list[list[Any]], as_json: bool) -> None:
    if as_json:
        return print_json(data)
    from gridign.report.tables import Table

    print_tables([Table(title, header, rows)], most=len(rows))


def library(
    name: Annotated[
        str | None, Argument(metavar="[NAME]", help="An entry to show, or 'reference' for figures from incidents.")
    ] = None,
    files: Annotated[list[Path] | None, Option("--file", metavar="FILE", help="A library file of your own.")] = None,
    as_json: AsJson = False,
) -> None:
    """The land uses, types of source and fuels that a study can name."""
    from gridign.data import table
    from gridign.inputs.library import Library
    from gridign.io.files import local_file
    from gridign.results.provenance import plain, words

    if name == "reference":
        values = table("reference")["values"]
        return _show({"values": values}, "Reference values", ["Subject", "Means", "Value", "Origin"], values, as_json)
    known = Library()
    for file in files or []:
        known = known.with_file(local_file(file))
    entries = [plain(entry, {}) | {"kind": kind} for kind, entry in known.entries()]
    if name is None:
        rows = [[entry.get(key, "") for key in ("kind", "name", "standing", "citation")] for entry in entries]
        return _show({"entries": entries}, "The library", ["Kind", "Name", "Standing", "Source"], rows, as_json)
    found = look_up({alias: e["name"] for e in entries for alias in (e["name"], *e.get("aliases", ()))}, name, "entry")
    entries = [entry for entry in entries if entry["name"] == found]
    rows = []
    for entry in entries:
        rows += [[key, words(value)] for key, value in entry.items() if key not in ("name", "sources")]
        rows += [[f"source '{source['name']}'", words(source, bare=True)] for source in entry.get("sources", ())]
    _show({"entries": entries}, found, ["", ""], rows, as_json)


def example(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="With none, the examples are listed.")] = None,
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="By default the example's name.")] = None,
    as_json: AsJson = False,
) -> None:
    """Copy out a bundled site."""
    package = Path(__file__).parent.parent
    home = next(path for path in (package.parent / "sites", package / "sites") if (path / "lpg-depot").is_dir())
    sites = {study.parent.name: study.parent for study in sorted(home.glob("*/study.toml"))}
    if name is None:
        about = {
            name: (path / "study.toml").read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
            for name, path in sites.items()
        }
        return _show({"examples": about}, "Examples", ["", ""], [list(item) for item in about.items()], as_json)
    source, folder = look_up(sites, name, "example"), folder or Path(name)
    files = sorted(file for file in source.iterdir() if file.is_file())
    for file in files:
        if (folder / file.name).exists() and (folder / file.name).read_bytes() != file.read_bytes():
            raise InputError(f"{folder / file.name}: it is there already and differs; choose another folder")
    from gridign.io.files import output_folder, staged

    with staged(output_folder(folder)) as scratch:
        for file in files:
            shutil.copyfile(file, scratch / file.name)
    if as_json:
        return print_json({"study": str(folder / "study.toml"), "files": [file.name for file in files]})
    print(f"Copied {source.name}. Next: gridign check {folder / 'study.toml'}")


def verify(
    trials: Annotated[int, Option(min=1000, metavar="N", help="Of each Monte Carlo story.")] = 40_000,
    seed: Annotated[int, Option(min=0, metavar="N")] = 1,
    as_json: AsJson = False,
) -> None:
    """Check this installation against closed forms and an independent Monte Carlo."""
    from gridign.verification import checks

    found = checks(trials, seed)
    failed = sum(not check.passed for check in found)
    rows = [
        [c.case, c.figure, f"{c.computed:.5g}", f"{c.expected:.5g} ± {c.tolerance:.2g}", "ok" if c.passed else "FAILED"]
        for c in found
    ]
    data = {
        "passed": len(found) - failed,
        "failed": failed,
        "checks": [check._asdict() | {"passed": check.passed} for check in found],
    }
    _show(
        data,
        f"{len(found) - failed} of {len(found)} checks pass",
        ["Case", "Figure", "gridign", "Expected", ""],
        rows,
        as_json,
    )
    raise Exit(1 if failed else 0)


def schema() -> None:
    """Print the JSON Schema of the study file, for an editor."""
    print((Path(__file__).parent.parent / "data" / "study.schema.json").read_text(encoding="utf-8"), end="")


COMMANDS = (estimate, library, example, verify, schema)
