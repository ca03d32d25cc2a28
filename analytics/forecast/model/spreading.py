"""Spreads events over cells by the power-law kernel d/2π × (r² + d²)^(−3/2), cut off at a reach."""

import math

import numpy as np

from analytics.catalog.geometry import EARTH_RADIUS_KM, KM_PER_DEGREE, unit_vectors
from analytics.core import FloatArray, IntArray, kernel
from analytics.forecast.model.laws import MEMORY_STEPS, share_within

# Beyond this many cells, the kernel at a cell's centre stands for its mean over the cell.
_NEAR_CELLS = 4
_X, _Y, _Z, _LONGITUDE, _LATITUDE, _SCALE, _WEIGHT = range(7)
_WIDTH, _HEIGHT = _SCALE, _WEIGHT
_ROUNDING = 1e-10
# Below this, five terms of the arctangent's series give every digit.
_SMALL_SLOPE = 0.03
_Row = tuple[float, float, float, float, float, float, float]


def places(longitude: FloatArray, latitude: FloatArray) -> FloatArray:
    """A row for each place, as the kernels here take them."""
    return np.column_stack((EARTH_RADIUS_KM * unit_vectors(longitude, latitude), longitude, latitude))


def sources(where: FloatArray, scale_km: FloatArray, weight: FloatArray, reach_km: float) -> FloatArray:
    """A row for each event, whose kernel adds up to its weight within the reach."""
    return np.column_stack((where, scale_km, weight / share_within(reach_km, scale_km)))


@kernel
def _event(events: FloatArray, i: int) -> _Row:
    return events[i, 0], events[i, 1], events[i, 2], events[i, 3], events[i, 4], events[i, 5], events[i, 6]


@kernel
def _cell(cells: FloatArray, j: int, size: float) -> _Row:
    """A place, with its cell's width and height in km."""
    height = size * KM_PER_DEGREE
    width = height * math.sqrt(cells[j, _X] ** 2 + cells[j, _Y] ** 2) / EARTH_RADIUS_KM
    return cells[j, 0], cells[j, 1], cells[j, 2], cells[j, 3], cells[j, 4], width, height


@kernel
def _in_cell(event: _Row, cell: _Row, size: float, reach_km: float) -> float:
    """What an event puts into a cell. Tuples, unlike arrays, cost nothing to pass."""
    x, y, z = event[_X] - cell[_X], event[_Y] - cell[_Y], event[_Z] - cell[_Z]
    squared = x * x + y * y + z * z
    if squared > reach_km * reach_km:
        return 0.0
    if squared > (_NEAR_CELLS * cell[_HEIGHT]) ** 2:
        return _in_far_cell(event, squared, cell[_WIDTH] * cell[_HEIGHT])
    return _in_near_cell(event, cell, size)


@kernel
def _in_far_cell(event: _Row, squared_km: float, area: float) -> float:
    softened = squared_km + event[_SCALE] ** 2
    return event[_WEIGHT] * event[_SCALE] * area / (2 * math.pi) / (softened * math.sqrt(softened))


@kernel
def _in_near_cell(event: _Row, cell: _Row, size: float) -> float:
    d, width, height = event[_SCALE], cell[_WIDTH], cell[_HEIGHT]
    degrees = cell[_LONGITUDE] - event[_LONGITUDE]
    east = (degrees - 360 * np.floor(degrees / 360 + 0.5)) / size * width
    north = (cell[_LATITUDE] - event[_LATITUDE]) * KM_PER_DEGREE
    # The kernel's integral over a rectangle is the solid angle that it fills, seen from the height d.
    # Each corner adds or takes away an arctangent; multiplying complex numbers needs only one in all.
    turn = 1 + 0j
    for across in (-0.5, 0.5):
        for along in (-0.5, 0.5):
            x, y = east + across * width, north + along * height
            turn *= complex(d * math.sqrt(x * x + y * y + d * d), 4 * across * along * x * y)
    slope = turn.imag / turn.real
    is_small = turn.real > 0 and abs(slope) < _SMALL_SLOPE
    t = slope * slope
    angle = (
        slope * (1 - t * (1 / 3 - t * (1 / 5 - t * (1 / 7 - t / 9))))
        if is_small
        else math.atan2(turn.imag, turn.real)
    )
    return event[_WEIGHT] * (angle if angle > -_ROUNDING else angle + 2 * math.pi) / (2 * math.pi)


@kernel
def spread(events: FloatArray, lattice: FloatArray, columns: int, size: float, reach_km: float) -> FloatArray:
    """The events' sum in every cell of a lattice that is given row by row."""
    total, squared = np.zeros(lattice.shape[0]), np.empty(columns)
    reach = 2 * math.asin(reach_km / EARTH_RADIUS_KM / 2)
    xs, ys, latitudes = np.empty(total.size), np.empty(total.size), np.empty(total.size // columns)
    for j in range(total.size):
        xs[j], ys[j], latitudes[j // columns] = lattice[j, _X], lattice[j, _Y], lattice[j, _LATITUDE]
    for i in range(events.shape[0]):
        event = _event(events, i)
        sine = math.sin(reach) / math.cos(math.radians(event[_LATITUDE]))
        span = math.degrees(math.asin(sine)) if sine < 1 else 180.0
        east, done = (event[_LONGITUDE] - lattice[0, _LONGITUDE]) % 360, 0
        # The columns within reach may lie at both ends of the lattice.
        for turn in range(-360, 720, 360):
            first = max(math.floor((east + turn - span) / size), done)
            last = min(math.ceil((east + turn + span) / size) + 1, columns)
            if first >= last:
                continue
            done = last
            for row in range(latitudes.size):
                if abs(latitudes[row] - event[_LATITUDE]) > math.degrees(reach):
                    continue
                # Unsigned indices and no branch, so that the loop over the far cells is vectorised.
                start, count = np.uint64(row * columns + first), np.uint64(last - first)
                _, _, level, _, latitude, width, height = _cell(lattice, row * columns, size)
                z, near, near_cells = event[_Z] - level, (_NEAR_CELLS * height) ** 2, 0
                for k in range(count):
                    x, y = event[_X] - xs[start + k], event[_Y] - ys[start + k]
                    squared[k] = apart = x * x + y * y + z * z
                    is_far = (near < apart) & (apart <= reach_km * reach_km)
                    total[start + k] += _in_far_cell(event, apart, width * height) * is_far
                    near_cells += apart <= near
                for k in range(count if near_cells else np.uint64(0)):
                    if squared[k] <= min(near, reach_km * reach_km):
                        cell = (0.0, 0.0, 0.0, lattice[start + k, _LONGITUDE], latitude, width, height)
                        total[start + k] += _in_near_cell(event, cell, size)
    return total


@kernel
def own_parts(
    events: FloatArray, own: IntArray, cells: FloatArray, size: float, reach_km: float
) -> FloatArray:
    """What each cell gets from the event that `own` names for it, if any."""
    parts = np.zeros(own.size)
    for j in range(own.size):
        if own[j] >= 0:
            parts[j] = _in_cell(_event(events, own[j]), _cell(cells, j, size), size, reach_km)
    return parts


@kernel
def _add_decays(
    total: FloatArray, amounts: FloatArray, onsets: IntArray, starts: IntArray, count: int, decays: FloatArray
) -> None:
    """Adds each amount times the decay that begins at its start. Four at a time spare loads and stores."""
    for k in range(count, count + 3):
        amounts[k], starts[k] = 0.0, starts[max(count - 1, 0)]
    for k in range(0, count, 4):
        a, b, c, d = amounts[k], amounts[k + 1], amounts[k + 2], amounts[k + 3]
        p, q = np.uint64(starts[k]), np.uint64(starts[k + 1])
        r, s = np.uint64(starts[k + 2]), np.uint64(starts[k + 3])
        last = min(onsets[min(k + 3, count - 1)] + MEMORY_STEPS, total.size)
        for t in range(np.uint64(max(onsets[k], 0)), np.uint64(last)):
            total[t] = (
                total[t] + a * decays[p + t] + b * decays[q + t] + c * decays[r + t] + d * decays[s + t]
            )


@kernel
def rates_and_ratios(
    events: FloatArray,
    first_step: IntArray,
    decay_starts: IntArray,
    decays: FloatArray,
    cells: FloatArray,
    own: IntArray,
    long_term: FloatArray,
    background_share: float,
    steps: int,
    size: float,
    reach_km: float,
) -> tuple[FloatArray, FloatArray]:
    """In each cell (rows) and step (columns), without the event that `own` names.

    The events are in time order. Step t gets the share `decays[decay_starts[i] + t]` of event i's weight.
    """
    rates, ratios, total = np.empty((own.size, steps)), np.empty((own.size, steps)), np.zeros(steps)
    most = events.shape[0] + 3
    band, xs, ys, nearby = np.empty(most, np.int64), np.empty(most), np.empty(most), np.empty(most, np.int64)
    amounts, onsets, starts = np.empty(most), np.empty(most, np.int64), np.empty(most, np.int64)
    in_band = acting = 0
    for j in range(own.size):
        cell = _cell(cells, j, size)
        is_new_row = j == 0 or cells[j, _LATITUDE] != cells[j - 1, _LATITUDE]
        if is_new_row:
            in_band = 0
            for i in range(events.shape[0]):
                band[in_band], xs[in_band], ys[in_band] = i, events[i, _X], events[i, _Y]
                in_band += abs(events[i, _LATITUDE] - cell[_LATITUDE]) * KM_PER_DEGREE <= 1.01 * reach_km
        if is_new_row or cells[j, _LONGITUDE] != cells[j - 1, _LONGITUDE]:
            count = acting = 0
            for k in range(in_band):
                nearby[np.uint64(count)] = band[k]
                count += (xs[k] - cell[_X]) ** 2 + (ys[k] - cell[_Y]) ** 2 <= (1.01 * reach_km) ** 2
            for k in range(count):
                i = nearby[k]
                amounts[acting] = _in_cell(_event(events, i), cell, size, reach_km)
                onsets[acting], starts[acting] = first_step[i], decay_starts[i]
                acting += amounts[acting] > 0
            for t in range(steps):
                total[t] = 0.0
            if acting:
                _add_decays(total, amounts, onsets, starts, acting, decays)
        own_amount, own_start = 0.0, np.uint64(0)
        if own[j] >= 0:
            own_amount = _in_cell(_event(events, own[j]), cell, size, reach_km)
            own_start = np.uint64(decay_starts[own[j]])
        # Summed in this order, p/P is exactly the same wherever nothing is triggered, and so ties.
        usual, inverse = background_share * long_term[j], 1 / long_term[j]
        for t in range(np.uint64(steps)):
            triggered = total[t] - own_amount * decays[own_start + t]
            rates[j, t], ratios[j, t] = triggered + usual, triggered * inverse + background_share
    return rates, ratios
