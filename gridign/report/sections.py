"""What goes into a report, section by section."""

from collections.abc import Iterable, Iterator

import xarray as xr

from gridign.report.assumptions import assumptions
from gridign.report.captions import captioned
from gridign.report.document import Block, Bullets, Listing, Paragraph, Section
from gridign.report.figures import Pictures
from gridign.report.presentation import conclusion_of, tables_of
from gridign.report.table import Table
from gridign.results.finish import cautions_in
from gridign.results.provenance import checksums_in

_MOST_ROWS = 200


def sections_of(result: xr.Dataset, pictures: Pictures) -> Iterator[Section]:
    yield Section("conclusion", "Conclusion", [Paragraph(sentence) for sentence in conclusion_of(result)])
    yield Section("warnings", "Warnings", _warnings(result))
    yield Section("figures", "Maps and figures", captioned(pictures))
    yield Section("results", "Results", _cut(tables_of(result)))
    yield Section("assumptions", "Assumptions", [_method(result), *_cut(assumptions(result))])
    yield Section("inputs", "Inputs", list(_inputs(result)))


def _cut(tables: Iterable[Table]) -> list[Table]:
    return [table.cut(_MOST_ROWS) for table in tables]


def _warnings(result: xr.Dataset) -> list[Block]:
    texts = [caution.text for caution in cautions_in(result)]
    return [Bullets(texts) if texts else Paragraph("There are none.")]


def _method(result: xr.Dataset) -> Bullets:
    return Bullets(
        [
            f"The model is that of {result.attrs['references']}. Sources act independently, and the first ignition "
            "ends the release.",
            "Delayed harm is the footprint of the flash fire. Blast, and radiation beyond the cloud, are not modelled.",
            "The chance of explosion goes by the most obstructed land use under the cloud (ARAMIS D1C, appendix 12).",
            "Built-in clouds assume flat, open ground. Their widths have not been checked against any measurement.",
            "Whatever is not listed below has its default.",
        ]
    )


def _inputs(result: xr.Dataset) -> Iterator[Block]:
    checksums = checksums_in(result)
    if checksums:
        yield Table("Files read", ["File", "SHA-256"], list(checksums.items()))
    else:
        yield Paragraph("The study was built in Python, from no files.")
    if "study" in result.attrs:
        yield Listing("The study file", result.attrs["study"])
