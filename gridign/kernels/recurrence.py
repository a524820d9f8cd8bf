"""The sum over cells of eq. 9 for the exp(-lambda p tau) of eq. 4, as a recurrence over the time steps.

`ignition.equations.split_eq_4` shows that, after first contact, H rises in proportion to

    S(t) = the sum, over the points that are flammable at t, of amount x exp(-k tau),  with k = lambda p.

Every term of S decays at the same rate k, so S itself does, and it changes otherwise only when a point enters or
leaves. Each point is therefore visited twice, however many steps there are. Throughout,

    psi(x) = (1 - exp(-k x)) / k,  which is x at k = 0,  and so  exp(-k x) = 1 - k psi(x).
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import CellContents, Visits

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_BLOCK = 256
_S, _S_PSI = 0, 1
_ENTRY, _EXIT = 0, 1
_SIGN = (1.0, -1.0)
"""Of an entry and of an exit."""
_SLOTS = _BLOCK + 8
"""The room for a block. It is no power of two, so that the blocks do not all compete for one set of the cache."""
_SERIES = (1.0, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720, 1 / 5040, 1 / 40320)
"""The coefficients of psi / x in powers of -k x."""
_POWERS = len(_SERIES)
_SERIES_HOLDS = 0.125
"""Up to this k x, the series gives psi to 2e-13."""
_DUST = 1e-12
"""Of the greatest S so far: what rounding may leave behind when the last point has gone."""


class Rates(NamedTuple):
    """One row for each source group, sorted by channel."""

    first_row: Ints
    """For each channel, and one past the last."""
    k_per_s: Floats
    """For each row."""


class _Blocks(NamedTuple):
    """Entries, or exits, gathered by channel so that their exponentials are vector loops."""

    size: Ints
    """For each channel, how many slots are filled. The other arrays are as [channel, slot]."""
    visit: Ints
    amount: Floats
    step: Ints
    to_step_end_s: Floats
    """x."""
    tau_s: Floats

    @classmethod
    def empty(cls, channels: int) -> "_Blocks":
        by_slot = (channels, _SLOTS)
        return cls(
            size=np.zeros(channels, np.int64),
            visit=np.empty(by_slot, np.uint32),
            amount=np.empty(by_slot),
            step=np.empty(by_slot, np.uint32),
            to_step_end_s=np.empty(by_slot),
            tau_s=np.empty(by_slot),
        )


class _EventSums(NamedTuple):
    """Over the events of each step."""

    by_row: Floats
    """As [row, step, _S or _S_PSI]: the sums of s and of s psi(x), side by side so that both are added at once."""
    moments: Floats
    """As [channel, step, power]: amount x^power, for the entries of first visits."""


class _Adjoint(NamedTuple):
    """How much probability of ignition comes of a unit of S, or of its integral I. Each is as [row, step]."""

    p_per_I: Floats
    """Within the step itself."""
    p_per_S: Floats
    """For S at the end of the step, over all the later steps."""
    net_p_per_I: Floats
    """Within the step, less what the later steps lose as S decays by k I."""


def integrate_forwards(visits: Visits, contents: CellContents, times: Floats, rates: Rates) -> Floats:
    """I[row, n], the integral of S over step n. The arrays are made here, since Numba is slow to compile that."""
    channels = len(rates.first_row) - 1
    shape = (len(rates.k_per_s), len(times))
    sums = _EventSums(np.zeros((*shape, 2)), np.zeros((channels, len(times), _POWERS + 1)))
    integral = np.zeros(shape)
    _forwards(visits, contents, times, rates, _Blocks.empty(channels), sums, integral)
    return integral


@kernel
def _forwards(
    visits: Visits,
    contents: CellContents,
    times: Floats,
    rates: Rates,
    blocks: _Blocks,
    sums: _EventSums,
    integral: Floats,
) -> None:
    """The recurrence.

    A point that enters x before the end of a step brings s = amount exp(-k tau). One that leaves brings -s. With the
    sums over those of step n,

        I[n] = S[n - 1] psi(times[n] - times[n - 1]) + sum of s psi(x)
        S[n] = S[n - 1] + sum of s - k I[n]
    """
    first_row, k_per_s = rates
    channels = len(first_row) - 1
    step_s = _step_lengths(times)
    longest_step_s = _greatest(step_s, len(times))
    psi_tau = np.empty(_BLOCK)
    psi_x = np.empty(_BLOCK)
    event_counts = np.zeros(channels)

    for event in range(2):
        done = 0
        while done < len(visits.point):
            done = _gather(event, done, visits, contents, times, first_row, blocks)
            for channel in range(channels):
                size = _take_block(blocks.size, channel, done == len(visits.point))
                if size == 0:
                    continue
                event_counts[channel] += size
                amount = blocks.amount[channel]
                step = blocks.step[channel]
                x = blocks.to_step_end_s[channel]
                tau_s = blocks.tau_s[channel]
                longest_tau_s = _greatest(tau_s, size)
                # On a first visit s is the amount whatever k is, so a few sums of powers of x serve every slow row.
                are_first_entries = event == _ENTRY and longest_tau_s == 0
                if are_first_entries:
                    _add_moments(amount, x, step, size, sums.moments[channel])
                for row in range(first_row[channel], first_row[channel + 1]):
                    k = k_per_s[row]
                    if not (are_first_entries and k * longest_step_s <= _SERIES_HOLDS):
                        _psi(k, tau_s, size, longest_tau_s, psi_tau)
                        _psi(k, x, size, longest_step_s, psi_x)
                        _add_events(_SIGN[event], k, amount, psi_tau, psi_x, step, size, sums.by_row[row])

    for channel in range(channels):
        if event_counts[channel] == 0:
            continue
        first, stop = first_row[channel], first_row[channel + 1]
        for row in range(first, stop):
            k = k_per_s[row]
            if k * longest_step_s <= _SERIES_HOLDS:
                _add_first_entries(k, sums.moments[channel], sums.by_row[row])
            _psi(k, step_s, len(times), longest_step_s, integral[row])
        _recur_forwards(k_per_s[first:stop], sums.by_row[first:stop], integral[first:stop])


@helper
def _recur_forwards(k_per_s: Floats, sums: Floats, integral: Floats) -> None:
    """`integral` comes in holding psi of each step's length.

    Each step must wait for the one before, so the rows go side by side, which keeps the processor busy.
    """
    rows, steps = integral.shape
    totals = np.zeros(rows)  # S
    most = np.zeros(rows)
    for n in range(steps):
        for row in range(rows):
            total = totals[row]
            integral[row, n] = max(total * integral[row, n] + sums[row, n, _S_PSI], 0.0)
            most[row] = max(most[row], total + abs(sums[row, n, _S]))
            total += sums[row, n, _S] - k_per_s[row] * integral[row, n]
            totals[row] = 0.0 if total < _DUST * most[row] else total


@helper
def _add_events(
    sign: float,
    k: float,
    amount: Floats,
    psi_tau: Floats,
    psi_x: Floats,
    step: Ints,
    size: int,
    sums: Floats,
) -> None:
    """Working out s apart from adding it up makes the first loop a vector one. It uses up the two arrays of psi."""
    for slot in range(size):
        s = sign * amount[slot] * (1 - k * psi_tau[slot])
        psi_tau[slot] = s
        psi_x[slot] *= s
    for slot in range(size):
        n = step[slot]
        s, s_psi = psi_tau[slot], psi_x[slot]
        sums[n, _S] += s
        sums[n, _S_PSI] += s_psi


@helper
def _add_moments(amount: Floats, to_step_end_s: Floats, step_in: Ints, size: int, moments: Floats) -> None:
    """Add amount x^power to moments[step, power]."""
    for slot in range(size):
        n = step_in[slot]
        x = to_step_end_s[slot]
        term = amount[slot]
        for power in range(_POWERS + 1):
            moments[n, power] += term
            term *= x


@helper
def _add_first_entries(k: float, moments: Floats, sums: Floats) -> None:
    """The sum of amount psi(x) is the series for psi with the moments in place of the powers of x."""
    for n in range(len(sums)):
        if moments[n, 0] > 0:
            series = 0.0
            for power in range(_POWERS, 0, -1):
                series = moments[n, power] * _SERIES[power - 1] - k * series
            sums[n, _S] += moments[n, 0]
            sums[n, _S_PSI] += series


def map_backwards(
    visits: Visits, contents: CellContents, times: Floats, rates: Rates, p_per_I: Floats, cell: Ints, by_cell: Floats
) -> None:
    """Add to by_cell[cell[point]] the point's own part of P, the sum of p_per_I[row, n] I[row, n]."""
    adjoint = _Adjoint(p_per_I, p_per_S=np.empty(p_per_I.shape), net_p_per_I=np.empty(p_per_I.shape))
    _backwards(visits, contents, times, rates, _Blocks.empty(len(rates.first_row) - 1), adjoint, cell, by_cell)


@kernel
def _backwards(
    visits: Visits,
    contents: CellContents,
    times: Floats,
    rates: Rates,
    blocks: _Blocks,
    adjoint: _Adjoint,
    cell: Ints,
    by_cell: Floats,
) -> None:
    """The adjoint of the recurrence.

    A unit of S at the end of step n goes on to add p_per_S[n] to P, and one that joins x before the end adds
    p_per_S[n] + psi(x) net_p_per_I[n], where

        net_p_per_I[n] = p_per_I[n] - k p_per_S[n]
        p_per_S[n - 1] = p_per_S[n] + psi(times[n] - times[n - 1]) net_p_per_I[n]

    A visit adds what its s would from its entry on, less what its s would from its exit on.
    """
    first_row, k_per_s = rates
    step_s = _step_lengths(times)
    longest_step_s = _greatest(step_s, len(times))
    psi_step = np.empty(len(times))
    for row in range(len(k_per_s)):
        _psi(k_per_s[row], step_s, len(times), longest_step_s, psi_step)
        _recur_backwards(k_per_s[row], psi_step, adjoint.p_per_I[row], adjoint.p_per_S[row], adjoint.net_p_per_I[row])

    psi_tau = np.empty(_BLOCK)
    psi_x = np.empty(_BLOCK)
    p_by_visit = np.zeros(len(visits.point))
    for event in range(2):
        done = 0
        while done < len(visits.point):
            done = _gather(event, done, visits, contents, times, first_row, blocks)
            for channel in range(len(first_row) - 1):
                size = _take_block(blocks.size, channel, done == len(visits.point))
                if size == 0:
                    continue
                step = blocks.step[channel]
                tau_s = blocks.tau_s[channel]
                longest_tau_s = _greatest(tau_s, size)
                p_per_amount = np.zeros(size)
                for row in range(first_row[channel], first_row[channel + 1]):
                    k = k_per_s[row]
                    p_per_S, net_p_per_I = adjoint.p_per_S[row], adjoint.net_p_per_I[row]
                    _psi(k, tau_s, size, longest_tau_s, psi_tau)
                    _psi(k, blocks.to_step_end_s[channel], size, longest_step_s, psi_x)
                    _add_p_of_events(_SIGN[event], k, psi_tau, psi_x, step, p_per_S, net_p_per_I, p_per_amount)
                for slot in range(size):
                    p_by_visit[blocks.visit[channel, slot]] += blocks.amount[channel, slot] * p_per_amount[slot]

    for visit in range(len(p_by_visit)):
        by_cell[cell[visits.point[visit]]] += max(p_by_visit[visit], 0.0)


@helper
def _recur_backwards(k: float, psi_step: Floats, p_per_I: Floats, p_per_S: Floats, net_p_per_I: Floats) -> None:
    total = 0.0
    for n in range(len(p_per_I) - 1, -1, -1):
        p_per_S[n] = total
        net_p_per_I[n] = p_per_I[n] - k * total
        total += psi_step[n] * net_p_per_I[n]


@helper
def _add_p_of_events(
    sign: float,
    k: float,
    psi_tau: Floats,
    psi_x: Floats,
    step: Ints,
    p_per_S: Floats,
    net_p_per_I: Floats,
    p_per_amount: Floats,
) -> None:
    """What each event of a block adds to P, for each unit of amount."""
    for slot in range(len(p_per_amount)):
        n = step[slot]
        p_per_amount[slot] += sign * (1 - k * psi_tau[slot]) * (p_per_S[n] + psi_x[slot] * net_p_per_I[n])


@helper
def _psi(k: float, x: Floats, size: int, greatest_x: float, psi: Floats) -> None:
    """The series at x / 2^m, then m doublings by psi(2 x) = psi(x) (2 - k psi(x)). Unlike exp, this is vectorised."""
    doublings = 0
    shrink = 1.0
    while k * greatest_x * shrink > _SERIES_HOLDS:
        doublings += 1
        shrink /= 2
    for i in range(size):
        small_x = x[i] * shrink
        z = -k * small_x
        tail = _SERIES[4] + z * (_SERIES[5] + z * (_SERIES[6] + z * _SERIES[7]))
        psi[i] = small_x * (1 + z * (_SERIES[1] + z * (_SERIES[2] + z * (_SERIES[3] + z * tail))))
    for _ in range(doublings):
        for i in range(size):
            psi[i] *= 2 - k * psi[i]


@helper
def _gather(
    event: int, done: int, visits: Visits, contents: CellContents, times: Floats, first_row: Ints, blocks: _Blocks
) -> int:
    """Add the next visits' entries, or exits, to the blocks until one is full. Returns how many are then done.

    An exit at the very end of the last step changes no integral, and is left out. Most of a spreading cloud's are so.
    """
    points, start_s, end_s, step_in, step_out, tau_in_s = visits
    first_entry, stop_entry, size_m2, channel_of, amount = contents
    size, slot_visit, slot_amount, slot_step, to_step_end_s, tau_s = blocks
    event_s = start_s if event == _ENTRY else end_s
    event_step = step_in if event == _ENTRY else step_out
    last_s = times[len(times) - 1]
    for i in range(np.uint64(done), np.uint64(len(points))):
        if event == _EXIT and event_s[i] == last_s:
            continue
        point = np.uint64(points[i])
        is_full = False
        for entry in range(np.uint64(first_entry[point]), np.uint64(stop_entry[point])):
            channel = np.uint64(channel_of[entry])
            if first_row[channel] < first_row[channel + _ONE]:
                slot = np.uint64(size[channel])
                slot_visit[channel, slot] = i
                slot_amount[channel, slot] = size_m2[point] * amount[entry]
                slot_step[channel, slot] = event_step[i]
                to_step_end_s[channel, slot] = times[event_step[i]] - event_s[i]
                tau_s[channel, slot] = tau_in_s[i] + (event_s[i] - start_s[i])
                size[channel] = slot + _ONE
                is_full |= slot == _BLOCK - 1
        if is_full:
            return int(i) + 1
    return len(points)


@helper
def _take_block(sizes: Ints, channel: int, is_last: bool) -> int:
    """The size of a block that is ready, which is then free to be filled again; 0 for one that is still filling."""
    size = sizes[channel]
    if size < _BLOCK and not is_last:
        return 0
    sizes[channel] = 0
    return int(size)


@helper
def _step_lengths(times: Floats) -> Floats:
    step_s = np.zeros(len(times))
    for n in range(1, len(times)):
        step_s[n] = times[n] - times[n - 1]
    return step_s


@helper
def _greatest(values: Floats, size: int) -> float:
    greatest = 0.0
    for i in range(size):
        greatest = max(greatest, values[i])
    return greatest
