"""Commands on every release and weather of a study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from gridign.cli.options import AsJson, Output, Scheduler, StudyPath, Workers, load, screening_options
from gridign.cli.output import deliver, print_json, print_table, print_warnings, writing

if TYPE_CHECKING:
    from gridign.analysis.ranking import Ranking, ScreenedSite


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
    if len(studies) > 1:
        from gridign.analysis.ranking import rank_sites

        sites = _screen_each(studies, output, workers, scheduler)
        _deliver_ranking(rank_sites(sites), output, as_json)
        return
    (study,) = studies
    loaded = load(study, output)
    with screening_options(output, workers, scheduler) as options:
        result = loaded.screen(**options)
    deliver(result, output, as_json)


def _screen_each(
    paths: list[Path], output: Path | None, workers: int | None, scheduler: str | None
) -> list["ScreenedSite"]:
    """Screen several sites in turn. Each has a folder of its own under `output`."""
    from gridign.analysis.ranking import ScreenedSite
    from gridign.results.finish import cautions_in
    from gridign.results.summary import summary

    # Read them all first, so that a slip in the last file shows before the long work starts.
    studies = [load(path, output) for path in paths]
    sites = []
    for number, (path, study) in enumerate(zip(paths, studies, strict=True), start=1):
        folder_name = f"site-{number}"
        own_output = output / folder_name if output else None
        with screening_options(own_output, workers, scheduler) as options:
            result = study.screen(**options)
        if own_output:
            from gridign.report.folder import write_files

            with writing(own_output) as folder:
                write_files(result, folder)
        sites.append(
            ScreenedSite(study=str(path), folder=folder_name, summary=summary(result), cautions=cautions_in(result))
        )
    return sites


def _deliver_ranking(ranking: "Ranking", output: Path | None, as_json: bool) -> None:
    from gridign.report.analysis_tables import of_ranking
    from gridign.report.presentation import TERMINAL_ROWS

    if output:
        from gridign.report.folder import write_ranking

        with writing(output) as folder:
            write_ranking(ranking, folder)
    if as_json:
        print_json(ranking.summary())
    else:
        print_table(of_ranking(ranking).cut(TERMINAL_ROWS))
    print_warnings(ranking.cautions)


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
