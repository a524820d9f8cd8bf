"""How results reach the terminal and the output folder."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gridign.errors import Caution

if TYPE_CHECKING:
    import xarray as xr

    from gridign.report.table import Table

_COLUMNS_WHEN_PIPED = 120


def deliver(
    result: "xr.Dataset",
    output: Path | None,
    as_json: bool,
    *,
    companions: Sequence["xr.Dataset"] = (),
    write_more: Callable[[Path], None] | None = None,
) -> None:
    """Write a result's files if there is an output folder, then print it and its warnings.

    `companions` are other results that go out with it. `write_more` adds files of its own to the folder.
    """
    from gridign.report.presentation import presentation_of, tables_of
    from gridign.results.summary import joint_cautions, joint_summary

    results = [result, *companions]
    if output:
        from gridign.report.folder import write_files

        with writing(output) as folder:
            for each in results:
                write_files(each, folder)
            if write_more:
                write_more(folder)
    if as_json:
        print_json(joint_summary(result, companions))
    else:
        for each in results:
            for table in tables_of(each):
                print_table(table.cut(presentation_of(each).terminal_rows))
    print_warnings(joint_cautions(results))


@contextmanager
def writing(output: Path) -> Iterator[Path]:
    """A scratch folder whose files all appear in `output` if the block finishes."""
    from gridign.io.files import output_folder, staged

    with staged(output_folder(output)) as folder:
        yield folder
        names = sorted(file.name for file in folder.iterdir())
    print(f"wrote to {output}: {', '.join(names)}", file=sys.stderr)


def print_table(table: "Table") -> None:
    import rich.box
    import rich.table
    from rich.console import Console
    from rich.text import Text

    from gridign.report.table import shown

    # Everything goes in as Text, since Rich would read [brackets] in a plain string as markup.
    body = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_header=any(table.header), show_edge=False, pad_edge=False)
    for column, heading in enumerate(table.header):
        body.add_column(Text(heading), justify="right" if table.is_numeric(column) else "left", overflow="fold")
    for row in table.rows:
        body.add_row(*(Text(shown(cell)) for cell in row))

    console = Console(highlight=False, width=None if sys.stdout.isatty() else _COLUMNS_WHEN_PIPED)
    console.print(Text(table.title, style="bold"))
    console.print(body)
    if table.note:
        console.print(Text(table.note, style="dim"))
    console.print()


def print_warnings(cautions: Iterable[Caution]) -> None:
    for caution in cautions:
        print(f"warning: {caution.text}", file=sys.stderr)


def print_json(data: Mapping[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))
