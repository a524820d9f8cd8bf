"""The frames of a cloud whose outlines have times in KML's own way: a TimeStamp, or a TimeSpan."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

from gridign.errors import Caution, InputError
from gridign.io.guesses import note_guess
from gridign.io.kml.placemarks import TIME_FIELDS
from gridign.io.reader import Features


class _Span(NamedTuple):
    """The time for which an outline shows. For a stamp, or a span with one end open, the two are the same."""

    begin: datetime
    end: datetime

    def holds(self, time: datetime) -> bool:
        return time == self.begin or self.begin < time < self.end


def with_frames(outlines: Features) -> Features:
    """The outlines with a time_s, unless all are of one time. One that spans several frames comes in each.

    A frame starts whenever an outline does. The last one is held to the end of its span.
    """
    spans = _spans(outlines)
    if len(set(spans)) < 2:
        return as_footprint(outlines)
    if len(spans) < len(outlines.geometry):
        raise InputError("some of its outlines have times and some have none: pick the cloud's with name or layer")

    starts = sorted({span.begin for span in spans})
    shown = [(index, time) for time in starts for index, span in enumerate(spans) if span.holds(time)]
    last_end = max(span.end for span in spans)
    if last_end > starts[-1]:
        shown += [(index, last_end) for index, span in enumerate(spans) if span.end == last_end]
    release = starts[0]
    note_guess(f"the release was taken to be at the time of its first outline, {release:%Y-%m-%d %H:%M:%S}")

    indices = [index for index, _ in shown]
    fields = {name: [values[index] for index in indices] for name, values in outlines.fields.items()}
    fields["time_s"] = [(time - release).total_seconds() for _, time in shown]
    return Features(outlines.geometry[indices], fields, outlines.cautions)


def as_footprint(outlines: Features) -> Features:
    """The outlines as they are, with word that any times were passed over."""
    distinct_times = {times for times in _times_as_written(outlines) if any(times)}
    if len(distinct_times) > 1:
        text = "its outlines have times, but were merged into one footprint: to use them, drop duration_s and speed_m_s"
        return replace(outlines, cautions=[*outlines.cautions, Caution("outline-times-not-used", text)])
    if distinct_times:
        note_guess("its outlines are all of one time, so they were read as a footprint, and the time was not used")
    return outlines


def _times_as_written(outlines: Features) -> list[tuple[str | None, ...]]:
    """For each outline: its stamp, and the begin and end of its span."""
    blank = [None] * len(outlines.geometry)
    return list(zip(*(outlines.fields.get(name, blank) for name in TIME_FIELDS), strict=True))


def _spans(outlines: Features) -> list[_Span]:
    """Of those that have a time."""
    return [_span(*times) for times in _times_as_written(outlines) if any(times)]


def _span(stamp: str | None, begin: str | None, end: str | None) -> _Span:
    first = begin or stamp or end or ""
    span = _Span(_time(first), _time(end or first))
    if span.end < span.begin:
        raise InputError(f"has a TimeSpan that ends ({end}) before it begins ({begin})")
    return span


def _time(text: str) -> datetime:
    """Only differences matter, so times with no zone may as well be UTC."""
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"has the time '{text}', which should be like 2024-05-01T12:00:30Z") from None
    return time if time.tzinfo else time.replace(tzinfo=UTC)
