"""The hazard table of each sweep in a batch, from exponentials that are tabled once for the cloud.

It is the recurrence of `kernels.recurrence`, with the first contacts of `kernels.contact`. A sample that enters x
before the end of a step brings s = amount exp(-k tau), and one that leaves brings -s. With the sums over step n,

    I[n]  = S[n - 1] psi(the step's length) + sum of s psi(x)
    S[n]  = S[n - 1] + sum of s - k I[n]
    dH[n] = on_contact x the amount first touched + per_s x I[n].

No step is longer than `LONGEST_STEP` / k, so psi(x) = (1 - exp(-k x)) / k is a short series in x. On a first visit s
is the amount whatever k is, and so a channel's sums of amount x^power serve all of its rows.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import Samples, TabledVisits

LONGEST_STEP = 0.25
"""Up to this k x, four terms of the series give psi to 3e-5."""
_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_POWERS = 5
"""From 0 to 4."""


class Rows(NamedTuple):
    """Source groups, sorted by channel."""

    first: Ints
    """Each channel's first row, and then the number of rows."""
    in_table: Ints
    """Each one's row of the hazard table."""
    k_per_s: Floats
    on_contact: Floats
    """The hazard of touching a unit of its channel."""
    per_s: Floats
    """The rate at which a unit adds hazard when it has only just become flammable."""


class Decay(NamedTuple):
    """The exponentials of some rows, over some steps."""

    end_s: Floats
    """For each step."""
    length_s: Floats
    psi_of_step: Floats
    """As [step, row]."""
    spacing_s: float
    left: Floats
    """As [j, row]: exp(-k tau) at tau = j spacing_s."""


class _Sums(NamedTuple):
    """Over the events of each step of one sweep."""

    moments: Floats
    """As [channel, step, power]: amount x^power, over the entries of first visits."""
    s: Floats
    """As [step, row], over all the other events."""
    s_psi: Floats
    gained: Ints
    """As [channel, step]: the number of entries, less that of exits."""
    is_met: Ints
    """For each channel."""


def add_hazard(visits: TabledVisits, samples: Samples, rows: Rows, decay: Decay, dH: Floats) -> None:
    """Add to dH[sweep, step, row of the hazard table]."""
    channels, steps = len(rows.first) - 1, len(decay.end_s)
    sums = _Sums(
        moments=np.zeros((channels, steps, _POWERS)),
        s=np.zeros(decay.psi_of_step.shape),
        s_psi=np.zeros(decay.psi_of_step.shape),
        gained=np.zeros((channels, steps), np.int64),
        is_met=np.zeros(channels, np.int64),
    )
    _each_sweep(visits, samples, rows, decay, sums, np.zeros(len(rows.k_per_s)), dH)


@kernel
def _each_sweep(
    visits: TabledVisits, samples: Samples, rows: Rows, decay: Decay, sums: _Sums, S: Floats, dH: Floats
) -> None:
    for sweep in range(len(dH)):
        _sum_events(visits, sweep, samples, rows, decay, sums)
        for channel in range(len(sums.is_met)):
            if sums.is_met[channel]:
                _recur(channel, rows, decay, sums, S, dH[sweep])


@helper
def _sum_events(visits: TabledVisits, sweep: int, samples: Samples, rows: Rows, decay: Decay, sums: _Sums) -> None:
    first_visit, visited, enters, leaves = visits
    channel_of, amount_of = samples.channel, samples.amount
    first_row, k_per_s = rows.first, rows.k_per_s
    end_s, length_s, _, spacing_s, left = decay
    moments, sum_s, sum_s_psi, gained, is_met = sums
    previous_sample = -1
    tau_s = 0.0
    for visit in range(np.uint64(first_visit[sweep]), np.uint64(first_visit[sweep + 1])):
        sample = np.uint64(visited[visit])
        channel = np.uint64(channel_of[sample])
        own = (np.uint64(first_row[channel]), np.uint64(first_row[channel + _ONE]))
        if own[0] == own[1]:
            continue
        amount = amount_of[sample]
        is_met[channel] = 1

        n, x = _step_and_rest(enters[visit], length_s)
        gained[channel, n] += 1
        if visited[visit] != previous_sample:
            previous_sample = visited[visit]
            tau_s = 0.0
            term = amount
            for power in range(_POWERS):
                moments[channel, n, power] += term
                term *= x
        else:
            _add_event(amount, tau_s, n, x, own, k_per_s, spacing_s, left, sum_s, sum_s_psi)

        if leaves[visit] >= len(end_s):  # an exit at the very end changes no integral
            continue
        entered_s = end_s[n] - x
        n, x = _step_and_rest(leaves[visit], length_s)
        gained[channel, n] -= 1
        tau_s += max(end_s[n] - x - entered_s, 0.0)
        _add_event(-amount, tau_s, n, x, own, k_per_s, spacing_s, left, sum_s, sum_s_psi)


@helper
def _step_and_rest(mark: float, length_s: Floats) -> tuple[np.uint64, float]:
    """n and x."""
    n = int(mark)
    return np.uint64(n), (n + 1 - mark) * length_s[np.uint64(n)]


@helper
def _add_event(
    amount: float,
    tau_s: float,
    n: np.uint64,
    x: float,
    own: tuple[np.uint64, np.uint64],
    k_per_s: Floats,
    spacing_s: float,
    left: Floats,
    sum_s: Floats,
    sum_s_psi: Floats,
) -> None:
    """For each of a channel's own rows. Past the last tabled tau, exp(-k tau) falls by the factor 1 - k psi."""
    j = int(tau_s / spacing_s)
    past_s = tau_s - j * spacing_s
    for row in range(own[0], own[1]):
        k = k_per_s[row]
        s = amount * left[np.uint64(j), row] * (1 - k * _psi(k, past_s))
        sum_s[n, row] += s
        sum_s_psi[n, row] += s * _psi(k, x)


@helper
def _psi(k: float, x: float) -> float:
    z = k * x
    return x * (1 - z * (1 / 2 - z * (1 / 6 - z * (1 / 24))))


@helper
def _recur(channel: int, rows: Rows, decay: Decay, sums: _Sums, S: Floats, dH: Floats) -> None:
    """For the rows of one channel. It leaves their sums at 0, ready for the next sweep."""
    first_row, in_table, k_per_s, on_contact, per_s = rows
    psi_of_step = decay.psi_of_step
    moments, sum_s, sum_s_psi, gained, is_met = sums
    first, stop = np.uint64(first_row[channel]), np.uint64(first_row[channel + 1])
    in_cloud = 0
    for n in range(len(dH)):
        touched = moments[channel, n, 0]
        # The series for psi, with the moments in place of the powers of x.
        first_term, second_term = moments[channel, n, 1], moments[channel, n, 2] / 2
        third_term, fourth_term = moments[channel, n, 3] * (1 / 6), moments[channel, n, 4] * (1 / 24)
        for power in range(_POWERS):
            moments[channel, n, power] = 0.0
        in_cloud += gained[channel, n]
        gained[channel, n] = 0
        for row in range(first, stop):
            k = k_per_s[row]
            of_first_entries = first_term - k * (second_term - k * (third_term - k * fourth_term))
            integral = max(S[row] * psi_of_step[n, row] + of_first_entries + sum_s_psi[n, row], 0.0)
            dH[n, np.uint64(in_table[row])] += on_contact[row] * touched + per_s[row] * integral
            # When the last sample has left, all that remains of S is the series' error.
            S[row] = S[row] + touched + sum_s[n, row] - k * integral if in_cloud else 0.0
            sum_s[n, row] = 0.0
            sum_s_psi[n, row] = 0.0
    for row in range(first, stop):
        S[row] = 0.0
    is_met[channel] = 0
