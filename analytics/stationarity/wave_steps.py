"""Kernels for Levenberg–Marquardt steps on a constant plus triangle waves.

A wave is a row of amplitude, frequency in cycles a step, and phase in cycles.
"""

import numpy as np

from analytics.core import FloatArray, kernel

SHORTEST_PERIOD = 4
# A period of twice the series is a straight trend, and no longer one can be told from it.
LONGEST_IN_SERIES = 2
# Waves of nearly one period would beat against each other with any amplitude.
LEAST_RATIO = 2
_ITERATIONS = 8


@kernel
def refine_rows(rows: FloatArray, steps: FloatArray, waves: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Improves each row's one or two waves in place. Returns the constants and the sums of squares."""
    offsets, squares = np.empty(len(rows)), np.empty(len(rows))
    residual, trial_residual = np.empty(steps.size), np.empty(steps.size)
    jacobian = np.ones((1 + 3 * waves.shape[1], steps.size))
    lowest, highest = 1 / (LONGEST_IN_SERIES * steps.size), 1 / SHORTEST_PERIOD
    for row in range(len(rows)):
        own, damping = waves[row], 1e-3
        offsets[row], squares[row] = _misfit(rows[row], steps, own, residual)
        equations = _normal_equations(residual, steps, own, jacobian)
        for _ in range(_ITERATIONS):
            move, trial = _damped_solution(equations, damping), own.copy()
            for part in range(trial.size):
                trial[part // 3, part % 3] += move[1 + part]
            for wave in range(len(trial)):
                trial[wave, 1] = min(max(trial[wave, 1], lowest), highest)
            offset, square = _misfit(rows[row], steps, trial, trial_residual)
            if square < squares[row] and _are_apart(trial):
                offsets[row], squares[row], damping = offset, square, 0.3 * damping
                for part in range(trial.size):
                    own[part // 3, part % 3] = trial[part // 3, part % 3]
                equations = _normal_equations(trial_residual, steps, own, jacobian)
            else:
                damping *= 10
    return offsets, squares


@kernel
def _are_apart(waves: FloatArray) -> bool:
    first, last = waves[0, 1], waves[-1, 1]
    return len(waves) == 1 or max(first, last) >= LEAST_RATIO * min(first, last)


@kernel
def _misfit(
    values: FloatArray, steps: FloatArray, waves: FloatArray, residual: FloatArray
) -> tuple[float, float]:
    """The best constant and the sum of squares. Fills in `residual`."""
    for i in range(steps.size):
        residual[i] = values[i]
    for wave in range(len(waves)):
        amplitude, frequency, phase = waves[wave, 0], waves[wave, 1], waves[wave, 2]
        for i in range(steps.size):
            cycles = frequency * steps[i] + phase
            residual[i] -= amplitude * (1 - 4 * abs(cycles - np.rint(cycles)))
    offset, square = residual.sum() / steps.size, 0.0
    for i in range(steps.size):
        residual[i] -= offset
        square += residual[i] ** 2
    return offset, square


@kernel
def _normal_equations(
    residual: FloatArray, steps: FloatArray, waves: FloatArray, jacobian: FloatArray
) -> FloatArray:
    """The upper triangle of JJᵀ, with J·residual as one more column. The constant's row of J stays at 1."""
    for wave in range(len(waves)):
        amplitude, frequency, phase = waves[wave, 0], waves[wave, 1], waves[wave, 2]
        for i in range(steps.size):
            cycles = frequency * steps[i] + phase
            past_crest = cycles - np.rint(cycles)
            slope = -4 * amplitude * np.sign(past_crest)
            jacobian[3 * wave + 1, i] = 1 - 4 * abs(past_crest)
            jacobian[3 * wave + 2, i] = slope * steps[i]
            jacobian[3 * wave + 3, i] = slope
    size = len(jacobian)
    equations = np.zeros((size, size + 1))
    for j in range(size):
        for k in range(j, size + 1):
            other, total = jacobian[k] if k < size else residual, 0.0
            for i in range(steps.size):
                total += jacobian[j, i] * other[i]
            equations[j, k] = total
    return equations


@kernel
def _damped_solution(equations: FloatArray, damping: float) -> FloatArray:
    """Gauss's elimination, which needs no pivoting as the matrix is positive definite."""
    size, left = len(equations), equations.copy()
    for j in range(size):
        left[j, j] = left[j, j] * (1 + damping) + 1e-12
    for j in range(size):
        for below in range(j + 1, size):
            factor = left[j, below] / left[j, j]
            for k in range(below, size + 1):
                left[below, k] -= factor * left[j, k]
    solution = np.empty(size)
    for j in range(size - 1, -1, -1):
        rest = left[j, size]
        for k in range(j + 1, size):
            rest -= left[j, k] * solution[k]
        solution[j] = rest / left[j, j]
    return solution
