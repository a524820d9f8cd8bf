"""The sum over cells of eq. 9 for the exp(-lambda p tau) of eq. 4, as a recurrence over the time steps.

`ignition.equations.split_eq_4` shows that, after first contact, H rises in proportion to

    S(t) = the sum, over the points that are flammable at t, of amount x exp(-k tau),  with k = lambda p.

Every term of S decays at the same rate k, so S itself does, and it changes otherwise only when a point enters or
leaves. Each point is therefore visited twice, however many steps there are. Throughout,

    psi(x) = (1 - exp(-k x)) / k,  which is x at k = 0,  and so  exp(-k x) = 1 - k psi(x).

Amounts are for one square metre at each sample point.
"""

from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats, Ints
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import CellContents, Visits

_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones
_BLOCK = 256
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
    """Visits gathered by channel, as [channel, slot], so that their exponentials are vector loops."""

    size: Ints
    """For each channel, how many slots are filled."""
    point: Ints
    amount: Floats
    step_in: Ints
    step_out: Ints
    after_entry_s: Floats
    """From the visit's start to the end of that step."""
    after_exit_s: Floats
    """From the visit's end to the end of that step."""
    tau_in_s: Floats
    tau_out_s: Floats


@kernel
def integrate_forwards(visits: Visits, contents: CellContents, times: Floats, rates: Rates) -> Floats:
    """I[row, n], the integral of S over step n.

    A point that enters x before the end of a step brings s = amount exp(-k tau). One that leaves brings -s. With the
    sums over those of step n,

        I[n] = S[n - 1] psi(times[n] - times[n - 1]) + sum of s psi(x)
        S[n] = S[n - 1] + sum of s - k I[n]
    """
    first_row, k_per_s = rates
    channels = len(first_row) - 1
    step_s = _step_lengths(times)
    longest_step_s = _greatest(step_s, len(times))
    sum_of_s = np.zeros((len(k_per_s), len(times)))
    sum_of_s_psi = np.zeros((len(k_per_s), len(times)))
    moments = np.zeros((channels, len(times), _POWERS + 1))
    blocks = _empty_blocks(channels)
    psi_tau = np.empty(_BLOCK)
    psi_after = np.empty(_BLOCK)

    done = 0
    while done < len(visits.point):
        done = _gather(done, visits, contents, times, first_row, blocks)
        for channel in range(channels):
            size = _take_block(blocks.size, channel, done == len(visits.point))
            if size == 0:
                continue
            amount = blocks.amount[channel]
            step_in = blocks.step_in[channel]
            step_out = blocks.step_out[channel]
            longest_tau_in_s = _greatest(blocks.tau_in_s[channel], size)
            longest_tau_out_s = _greatest(blocks.tau_out_s[channel], size)
            # On a first visit s is the amount whatever k is, so a few sums of powers of x serve every slow row.
            first_visits = longest_tau_in_s == 0
            if first_visits:
                _add_moments(amount, blocks.after_entry_s[channel], step_in, size, moments[channel])
            for row in range(first_row[channel], first_row[channel + 1]):
                k = k_per_s[row]
                if not (first_visits and k * longest_step_s <= _SERIES_HOLDS):
                    _psi(k, blocks.tau_in_s[channel], size, longest_tau_in_s, psi_tau)
                    _psi(k, blocks.after_entry_s[channel], size, longest_step_s, psi_after)
                    _add_events(1.0, k, amount, psi_tau, psi_after, step_in, size, sum_of_s[row], sum_of_s_psi[row])
                _psi(k, blocks.tau_out_s[channel], size, longest_tau_out_s, psi_tau)
                _psi(k, blocks.after_exit_s[channel], size, longest_step_s, psi_after)
                _add_events(-1.0, k, amount, psi_tau, psi_after, step_out, size, sum_of_s[row], sum_of_s_psi[row])

    integral = np.zeros((len(k_per_s), len(times)))
    psi_step = np.empty(len(times))
    for channel in range(channels):
        for row in range(first_row[channel], first_row[channel + 1]):
            k = k_per_s[row]
            if k * longest_step_s <= _SERIES_HOLDS:
                _add_first_visits(k, moments[channel], sum_of_s[row], sum_of_s_psi[row])
            _psi(k, step_s, len(times), longest_step_s, psi_step)
            _recur_forwards(k, psi_step, sum_of_s[row], sum_of_s_psi[row], integral[row])
    return integral


@helper
def _recur_forwards(k: float, psi_step: Floats, sum_of_s: Floats, sum_of_s_psi: Floats, integral: Floats) -> None:
    total = 0.0  # S
    most = 0.0
    for n in range(len(integral)):
        integral[n] = max(total * psi_step[n] + sum_of_s_psi[n], 0.0)
        most = max(most, total + abs(sum_of_s[n]))
        total += sum_of_s[n] - k * integral[n]
        if total < _DUST * most:
            total = 0.0


@helper
def _add_events(
    sign: float,
    k: float,
    amount: Floats,
    psi_tau: Floats,
    psi_after: Floats,
    step: Ints,
    size: int,
    sum_of_s: Floats,
    sum_of_s_psi: Floats,
) -> None:
    """Entries have the sign 1, and exits -1."""
    for slot in range(size):
        n = step[slot]
        s = sign * amount[slot] * (1 - k * psi_tau[slot])
        s_psi = s * psi_after[slot]
        sum_of_s[n] += s
        sum_of_s_psi[n] += s_psi


@helper
def _add_moments(amount: Floats, after_entry_s: Floats, step_in: Ints, size: int, moments: Floats) -> None:
    """Add amount x^power to moments[step, power]."""
    for slot in range(size):
        n = step_in[slot]
        x = after_entry_s[slot]
        term = amount[slot]
        for power in range(_POWERS + 1):
            moments[n, power] += term
            term *= x


@helper
def _add_first_visits(k: float, moments: Floats, sum_of_s: Floats, sum_of_s_psi: Floats) -> None:
    """The sum of amount psi(x) is the series for psi with the moments in place of the powers of x."""
    for n in range(len(sum_of_s)):
        if moments[n, 0] > 0:
            series = 0.0
            for power in range(_POWERS, 0, -1):
                series = moments[n, power] * _SERIES[power - 1] - k * series
            sum_of_s[n] += moments[n, 0]
            sum_of_s_psi[n] += series


@kernel
def map_backwards(
    visits: Visits, contents: CellContents, times: Floats, rates: Rates, value: Floats, cell: Ints, by_cell: Floats
) -> None:
    """The adjoint of `integrate_forwards`: add to by_cell[cell[point]] its own part of the sum of value x I.

    `value` is as [row, step]. A unit of S at the end of step n goes on to earn L[n], and one that joins x before
    the end earns L[n] + psi(x) G[n], where

        G[n]     = value[n] - k L[n]
        L[n - 1] = L[n] + psi(times[n] - times[n - 1]) G[n]

    A visit earns what its s would from its start on, less what its s would from its end on.
    """
    first_row, k_per_s = rates
    channels = len(first_row) - 1
    step_s = _step_lengths(times)
    longest_step_s = _greatest(step_s, len(times))
    later = np.zeros((len(k_per_s), len(times)))  # L
    gain = np.zeros((len(k_per_s), len(times)))  # G
    psi_step = np.empty(len(times))
    for row in range(len(k_per_s)):
        _psi(k_per_s[row], step_s, len(times), longest_step_s, psi_step)
        _recur_backwards(k_per_s[row], psi_step, value[row], later[row], gain[row])

    blocks = _empty_blocks(channels)
    psi_tau = np.empty(_BLOCK)
    psi_after = np.empty(_BLOCK)
    done = 0
    while done < len(visits.point):
        done = _gather(done, visits, contents, times, first_row, blocks)
        for channel in range(channels):
            size = _take_block(blocks.size, channel, done == len(visits.point))
            if size == 0:
                continue
            longest_tau_in_s = _greatest(blocks.tau_in_s[channel], size)
            longest_tau_out_s = _greatest(blocks.tau_out_s[channel], size)
            earned = np.zeros(size)
            for row in range(first_row[channel], first_row[channel + 1]):
                k = k_per_s[row]
                _psi(k, blocks.tau_in_s[channel], size, longest_tau_in_s, psi_tau)
                _psi(k, blocks.after_entry_s[channel], size, longest_step_s, psi_after)
                _earn(1.0, k, psi_tau, psi_after, blocks.step_in[channel], later[row], gain[row], earned)
                _psi(k, blocks.tau_out_s[channel], size, longest_tau_out_s, psi_tau)
                _psi(k, blocks.after_exit_s[channel], size, longest_step_s, psi_after)
                _earn(-1.0, k, psi_tau, psi_after, blocks.step_out[channel], later[row], gain[row], earned)
            amount = blocks.amount[channel]
            point = blocks.point[channel]
            for slot in range(size):
                by_cell[cell[point[slot]]] += amount[slot] * max(earned[slot], 0.0)


@helper
def _recur_backwards(k: float, psi_step: Floats, value: Floats, later: Floats, gain: Floats) -> None:
    total = 0.0
    for n in range(len(value) - 1, -1, -1):
        later[n] = total
        gain[n] = value[n] - k * total
        total += psi_step[n] * gain[n]


@helper
def _earn(
    sign: float, k: float, psi_tau: Floats, psi_after: Floats, step: Ints, later: Floats, gain: Floats, earned: Floats
) -> None:
    """For each unit of amount. Entries have the sign 1, and exits -1."""
    for slot in range(len(earned)):
        n = step[slot]
        earned[slot] += sign * (1 - k * psi_tau[slot]) * (later[n] + psi_after[slot] * gain[n])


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
def _empty_blocks(channels: int) -> _Blocks:
    shape = (channels, _BLOCK)
    return _Blocks(
        size=np.zeros(channels, np.int64),
        point=np.empty(shape, np.uint32),
        amount=np.empty(shape),
        step_in=np.empty(shape, np.uint32),
        step_out=np.empty(shape, np.uint32),
        after_entry_s=np.empty(shape),
        after_exit_s=np.empty(shape),
        tau_in_s=np.empty(shape),
        tau_out_s=np.empty(shape),
    )


@helper
def _gather(done: int, visits: Visits, contents: CellContents, times: Floats, first_row: Ints, blocks: _Blocks) -> int:
    """Add the next visits to the blocks of their channels until one is full. Returns how many are then done."""
    points, start_s, end_s, step_in, step_out, tau_in_s = visits
    strip_of, first_entry, channel_of, amount = contents
    is_full = False
    while done < len(points) and not is_full:
        i = np.uint64(done)
        strip = np.uint64(strip_of[np.uint64(points[i])])
        for entry in range(np.uint64(first_entry[strip]), np.uint64(first_entry[strip + _ONE])):
            channel = np.uint64(channel_of[entry])
            if first_row[channel] < first_row[channel + _ONE]:
                slot = np.uint64(blocks.size[channel])
                blocks.point[channel, slot] = points[i]
                blocks.amount[channel, slot] = amount[entry]
                blocks.step_in[channel, slot] = step_in[i]
                blocks.step_out[channel, slot] = step_out[i]
                blocks.after_entry_s[channel, slot] = times[step_in[i]] - start_s[i]
                blocks.after_exit_s[channel, slot] = times[step_out[i]] - end_s[i]
                blocks.tau_in_s[channel, slot] = tau_in_s[i]
                blocks.tau_out_s[channel, slot] = tau_in_s[i] + (end_s[i] - start_s[i])
                blocks.size[channel] += 1
                is_full |= blocks.size[channel] == _BLOCK
        done += 1
    return done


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
