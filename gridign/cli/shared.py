"""The options that commands share, and how results reach the terminal and the output folder."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

StudyPath = Annotated[Path, Argument(metavar="STUDY", help="The study file.", show_default=False)]
Output = Annotated[Path | None, Option("--output", "-o", metavar="DIR", help="Write files into this folder.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
ReleaseName = Annotated[str | None, Option("--release", metavar="NAME", help="By default the first.")]
WeatherName = Annotated[str | None, Option("--weather", metavar="NAME", help="By default the first.")]
FromDeg = Annotated[
    float | None, Option("--from-deg", metavar="DEG", help="Where the wind comes from, in place of the weather's own.")
]
Workers = Annotated[int | None, Option("--workers", metavar="N", help="Processes to use; by default every core.")]
Scheduler = Annotated[str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")]
OnTotals = Annotated[bool, Option("--screening", help="Work on the yearly totals of the whole screening.")]

_MOST_ROWS = 25


def load(path: Path, output: Path | None = None) -> Any:
    """The study. A folder that cannot be written is found out now, and not after the work."""
    from gridign.io.files import check_writable
    from gridign.study.file import load_study

    study = load_study(path / "study.toml" if (path / "study.toml").is_file() else path)
    if output:
        check_writable(output)
    return study


def print_tables(tables: Iterable[Any], most: int = _MOST_ROWS) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from gridign.report.tables import shown

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 120)
    for table in (table.cut(most) for table in tables):
        grid = Table(box=box.SIMPLE_HEAD, show_header=any(table.header), show_edge=False, pad_edge=False)
        for column, label in enumerate(table.header):
            grid.add_column(Text(label), justify="right" if table.is_numeric(column) else "left", overflow="fold")
        for row in table.rows:
            grid.add_row(*(Text(shown(cell)) for cell in row))
        console.print(
            Text(table.title, style="bold"), grid, *[Text(table.note, style="dim")] * bool(table.note), "", sep="\n"
        )


def print_warnings(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"warning: {note}", file=sys.stderr)


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


@contextmanager
def writing(output: Path) -> Iterator[Path]:
    """A scratch folder whose files all appear in `output` if the block finishes."""
    from gridign.io.files import output_folder, staged

    with staged(output_folder(output)) as folder:
        yield folder
        names = sorted(file.name for file in folder.iterdir())
    print(f"wrote to {output}: {', '.join(names)}", file=sys.stderr)


def deliver(
    result: Any,
    output: Path | None,
    as_json: bool,
    beside: Any = None,
    more_files: Callable[[Path], None] | None = None,
) -> None:
    """Write and print a result, and perhaps a second one beside it."""
    from gridign.report.tables import tables
    from gridign.results.store import summary

    results, found = [result, *([] if beside is None else [beside])], summary(result)
    if beside is not None:
        second = summary(beside)
        found["warnings"] = list(dict.fromkeys(found["warnings"] + second.pop("warnings")))
        found[beside.attrs["content"]] = second
    if output:
        from gridign.report.folder import write_files

        with writing(output) as folder:
            for each in results:
                write_files(each, folder)
            if more_files:
                more_files(folder)
    if as_json:
        print_json(found)
    else:
        most = 200 if result.attrs["content"] == "check" else _MOST_ROWS
        print_tables((table for each in results for table in tables(each)), most)
    print_warnings(found["warnings"])


@contextmanager
def screening_options(
    output: Path | None, workers: int | None = None, scheduler: str | None = None
) -> Iterator[dict[str, Any]]:
    """The options of `Study.screen`, with a progress bar on a terminal."""
    options: dict[str, Any] = {"workers": workers, "cache": output and output / "work"}
    with ExitStack() as stack:
        if scheduler:
            from gridign.runs.screening.runners import connect

            options["client"] = stack.enter_context(connect(scheduler))
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import MofNCompleteColumn, Progress

            bar = stack.enter_context(
                Progress(
                    *Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True), transient=True
                )
            )
            task = bar.add_task("Sweeping", total=None)
            options["progress"] = lambda done, total: bar.update(task, completed=done, total=total)
        yield options
