"""The names of the files that each command may write, which have to be known before its work starts."""

from gridign.io.output_folder import Product
from gridign.report.presentation import PRESENTATIONS
from gridign.results import kinds
from gridign.results.kinds import Kind


def file_patterns(kind: Kind) -> tuple[str, ...]:
    """Of all that `write_files` may write for a kind of result."""
    patterns = list(PRESENTATIONS[kind].file_patterns)
    if kind.is_saved:
        patterns.append(f"{kind.file_stem}.nc")
    if kind.report_name:
        patterns.append(kind.report_name)
    if kind.csv_dimension:
        patterns.append(f"{kind.file_stem}.csv")
    return tuple(patterns)


def of_kind(kind: Kind, *more_patterns: str) -> Product:
    """A result, and any other files that its command adds. A run, a screening and a diff take one another's place."""
    main_kind = kinds.RUN if kind.has_report else kind
    name = main_kind.file_stem if main_kind.is_saved else main_kind.name
    return Product(name, (*file_patterns(kind), *more_patterns), is_main=kind.has_report)


def of_run(*, converge: bool, animate: bool) -> Product:
    more_patterns = list(file_patterns(kinds.CONVERGENCE)) if converge else []
    if animate:
        more_patterns.append("cloud.gif")
    return of_kind(kinds.RUN, *more_patterns)


def of_sites(folder_names: list[str]) -> Product:
    """A ranking, and a screening in each of these subfolders."""
    screening = of_kind(kinds.SCREENING)
    in_subfolders = [f"{folder}/{pattern}" for folder in folder_names for pattern in screening.patterns]
    return screening._replace(patterns=("sites.csv", *in_subfolders))


PUBLISHED_CURVES = Product("published curves", ("by_area.png",))
COMPARISON = of_kind(kinds.COMPARISON, *PUBLISHED_CURVES.patterns)
CHECK = of_kind(kinds.CHECK, *file_patterns(kinds.GRID))
CLOUD = Product("cloud", ("cloud.nc", "cloud.geojson", "cloud.png"))

_EVERY_PRODUCT = (
    *(of_kind(kind) for kind in kinds.KINDS),
    of_run(converge=True, animate=True),
    of_sites(["site-[0-9]*"]),
    COMPARISON,
    CLOUD,
)
EVERY_PATTERN = frozenset(pattern for product in _EVERY_PRODUCT for pattern in product.patterns)
