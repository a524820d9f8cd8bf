"""Commands on every release and weather of a study."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from gridign.cli.shared import (
    AsJson,
    Output,
    Scheduler,
    StudyPath,
    Workers,
    deliver,
    load,
    print_json,
    print_tables,
    print_warnings,
    screening_options,
    writing,
)

_RANKED = ("pll_per_year", "pll_offsite_per_year", "fires_per_year", "burnt_offsite_m2_per_year")


def screen(
    studies: Annotated[
        list[Path], Argument(metavar="STUDY...", help="With several, the sites are ranked too.", show_default=False)
    ],
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """Every release in every weather and direction, weighted and ranked.

    With -o, finished work is kept, and a run that was stopped goes on from where it was.
    """
    loaded = [load(path, output) for path in studies]
    if len(loaded) == 1:
        with screening_options(output, workers, scheduler) as options:
            result = loaded[0].screen(**options)
        return deliver(result, output, as_json)
    from gridign.results.store import summary

    sites = []
    for number, (path, study) in enumerate(zip(studies, loaded, strict=True), 1):
        own = output and output / f"site-{number}"
        with screening_options(own, workers, scheduler) as options:
            result = study.screen(**options)
        if own:
            from gridign.report.folder import write_files

            with writing(own) as folder:
                write_files(result, folder)
        sites.append({"study": str(path), "folder": f"site-{number}"} | summary(result))
    _rank(sites, output, as_json)


def _rank(sites: list[dict[str, Any]], output: Path | None, as_json: bool) -> None:
    """By deaths a year where every site has them, else by fires."""
    from gridign.io.tables import write_table
    from gridign.report.tables import Table

    key = next(
        (key for key in ("pll_per_year", "fires_per_year") if all(site[key] is not None for site in sites)), None
    )
    sites = sorted(sites, key=lambda site: -site[key]) if key else sites
    sites = [{"rank": rank if key else None} | site for rank, site in enumerate(sites, 1)]
    notes = [f"{site['study']}: {note}" for site in sites for note in site["warnings"]]
    notes += ["the sites cannot be ranked until every release has its frequency"] * (key is None)
    if output:
        with writing(output) as folder:
            write_table(
                folder / "sites.csv",
                [{k: site[k] for k in ("rank", "title", "study", "folder", *_RANKED, "harm_basis")} for site in sites],
            )
    if as_json:
        print_json({"ranked_by": key, "sites": sites, "warnings": notes})
    else:
        header = ["Site", "Deaths a year", "of the public", "Fires a year", "Fire off site (m² a year)", "Harm"]
        print_tables(
            [
                Table(
                    "Sites, worst first" if key else "Sites",
                    header,
                    [[site[k] for k in ("title", *_RANKED, "harm_basis")] for site in sites],
                )
            ]
        )
    print_warnings(notes)


def diff(
    study: StudyPath,
    workers: Workers = None,
    scheduler: Scheduler = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """The screening of each of the study's variants, beside the base case."""
    loaded = load(study, output)
    with screening_options(output, workers, scheduler) as options:
        result = loaded.diff(**options)
    deliver(result, output, as_json)


def check(study: StudyPath, output: Output = None, as_json: AsJson = False) -> None:
    """Validate a study, and say how each file was read. With -o, draw the grid."""
    deliver(load(study, output).check(), output, as_json)


COMMANDS = (screen, diff, check)
