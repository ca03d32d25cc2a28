"""Maximum likelihood for a mixture of laws, each truncated below `cut`: EM, then Newton's method.

`theta` has a row for each component: the logarithms of its share, shape and scale. The sample is `times`,
their `logs` and their `weights`. A mixture divided by its own 1 − F(cut) is a mixture of components that are
each divided by theirs, so truncation only changes each component's constant.
"""

import math

import numpy as np

from analytics.core import FloatArray, IntArray, kernel
from analytics.distributions.special import log_complement, log_gamma_tails, log_normal_tail

GAMMA, WEIBULL, LOGNORMAL, BPT = range(4)
LEAST_LOG_SHARE = -40.0
_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
_DELTA = 3e-5

Points = tuple[FloatArray, FloatArray, FloatArray]
Terms = tuple[float, float, float, float, float, float]
"""A value, its derivatives by ln shape and ln scale, and its second derivatives: both, mixed, both."""


@kernel
def _density_terms(law: int, shape: float, ratio: float, log_ratio: float) -> Terms:
    """The log density of ln t, but for its constant, at t = ratio × scale."""
    if law == GAMMA:
        u = shape * log_ratio
        return u - ratio, u, ratio - shape, u, -shape, -ratio
    if law == WEIBULL:
        u = shape * log_ratio
        z = math.exp(u)
        return (
            u - z,
            u * (1 - z),
            shape * (z - 1),
            u * (1 - z - u * z),
            shape * (z - 1 + u * z),
            -shape * shape * z,
        )
    if law == LOGNORMAL:
        u = log_ratio / shape
        return -u * u / 2, u * u, u / shape, -2 * u * u, -2 * u / shape, -1 / (shape * shape)
    half = 0.5 / (shape * shape)
    u, v = half * (ratio - 2 + 1 / ratio), half * (ratio - 1 / ratio)
    return -u - log_ratio / 2, 2 * u, v + 0.5, -4 * u, -2 * v, -u - 2 * half


@kernel
def _log_constant(law: int, log_shape: float, log_scale: float, cut: float) -> float:
    """ln of what that density integrates to above the cut."""
    shape, ratio = math.exp(log_shape), cut * math.exp(-log_scale)
    if law == GAMMA:
        return math.lgamma(shape) + log_gamma_tails(shape, ratio)[1]
    if law == WEIBULL:
        return -log_shape - ratio**shape
    whole = log_shape + _LOG_ROOT_TWO_PI
    if cut == 0:
        return whole
    if law == LOGNORMAL:
        return whole + log_normal_tail(math.log(ratio) / shape)
    root = math.sqrt(ratio)
    direct = log_normal_tail((root - 1 / root) / shape)
    reflected = 2 / (shape * shape) + log_normal_tail((root + 1 / root) / shape)
    return whole + direct + log_complement(reflected - direct)


@kernel
def _constant_terms(law: int, a: float, b: float, cut: float) -> Terms:
    # By differences: the incomplete gamma function has no simple derivative by its shape.
    here = _log_constant(law, a, b, cut)
    a_up, a_down = _log_constant(law, a + _DELTA, b, cut), _log_constant(law, a - _DELTA, b, cut)
    b_up, b_down = _log_constant(law, a, b + _DELTA, cut), _log_constant(law, a, b - _DELTA, cut)
    both = _log_constant(law, a + _DELTA, b + _DELTA, cut) + _log_constant(law, a - _DELTA, b - _DELTA, cut)
    aa, bb = (a_up + a_down - 2 * here) / _DELTA**2, (b_up + b_down - 2 * here) / _DELTA**2
    ab = ((both - 2 * here) / _DELTA**2 - aa - bb) / 2
    return here, (a_up - a_down) / (2 * _DELTA), (b_up - b_down) / (2 * _DELTA), aa, ab, bb


@kernel
def _expect(
    laws: IntArray, theta: FloatArray, points: Points, cut: float, observed: bool
) -> tuple[float, FloatArray, FloatArray, FloatArray]:
    """The E-step: ln L, each component's number of points, the gradient and the information's lower half.

    The information is that of the labelled sample, as the M-step needs it, or else the `observed` one, which
    is less by what the labels would have told (Louis 1982).
    """
    times, logs, weights = points
    count, size = laws.size, 3 * laws.size
    held, gradient, information = np.zeros(count), np.zeros(size), np.zeros((size, size))
    constants, terms, score = np.zeros((count, 8)), np.zeros((count, 6)), np.zeros(size)
    for j in range(count):
        constant = _constant_terms(laws[j], theta[j, 1], theta[j, 2], cut)
        for term in range(6):
            constants[j, term] = constant[term]
        constants[j, 6], constants[j, 7] = math.exp(theta[j, 1]), math.exp(-theta[j, 2])

    log_likelihood = total_weight = 0.0
    for i in range(times.size):
        top = -math.inf
        for j in range(count):
            found = _density_terms(
                laws[j], constants[j, 6], times[i] * constants[j, 7], logs[i] - theta[j, 2]
            )
            terms[j, 0] = theta[j, 0] + found[0] - constants[j, 0]
            terms[j, 1], terms[j, 2] = found[1] - constants[j, 1], found[2] - constants[j, 2]
            terms[j, 3], terms[j, 4], terms[j, 5] = found[3], found[4], found[5]
            top = max(top, terms[j, 0])
        total = 0.0
        for j in range(count):
            below = terms[j, 0] - top
            terms[j, 0] = 0.0 if below < -36 else 1.0 if below == 0 else math.exp(below)
            total += terms[j, 0]
        log_likelihood += weights[i] * (top + math.log(total) - logs[i])
        total_weight += weights[i]
        for j in range(count):
            at, share = 3 * j, terms[j, 0] / total
            a, b = (terms[j, 1], terms[j, 2]) if share > 0 else (0.0, 0.0)
            score[at], score[at + 1], score[at + 2] = share, share * a, share * b
            if share > 0:
                part = weights[i] * share
                held[j] += part
                gradient[at + 1] += part * a
                gradient[at + 2] += part * b
                square = 1.0 if observed else 0.0
                information[at + 1, at + 1] -= part * (terms[j, 3] - constants[j, 3] + square * a * a)
                information[at + 2, at + 1] -= part * (terms[j, 4] - constants[j, 4] + square * a * b)
                information[at + 2, at + 2] -= part * (terms[j, 5] - constants[j, 5] + square * b * b)
        if observed:
            for row in range(size):
                part = weights[i] * score[row]
                if part != 0:
                    for column in range(row + 1):
                        information[row, column] += part * score[column]

    if observed:
        for j in range(count):
            at, expected = 3 * j, total_weight * math.exp(theta[j, 0])
            gradient[at] = held[j] - expected
            for term in range(3):
                information[at + term, at] -= gradient[at + term]
            for other in range(j + 1):
                information[at, 3 * other] -= expected * math.exp(theta[other, 0])
    return log_likelihood, held, gradient, information


@kernel
def _damped_step(
    theta: FloatArray,
    bounds: FloatArray,
    held: FloatArray,
    gradient: FloatArray,
    information: FloatArray,
    damping: float,
) -> FloatArray:
    """Newton's step by Cholesky's factors, with NaN if the damped information is not positive.

    A parameter that presses against its bound stays there.
    """
    size = gradient.size
    factor, step = np.zeros((size, size)), np.zeros(size)
    for row in range(size):
        j, term = row // 3, row % 3
        at_lower = theta[j, term] <= bounds[0, j, term] and gradient[row] <= 0
        if at_lower or (theta[j, term] >= bounds[1, j, term] and gradient[row] >= 0):
            factor[row, row] = math.inf
            continue
        pivot, rest = information[row, row] + damping * (held[j] + 1), gradient[row]
        for column in range(row):
            entry = information[row, column]
            for inner in range(column):
                entry -= factor[row, inner] * factor[column, inner]
            factor[row, column] = entry / factor[column, column]
            pivot -= factor[row, column] ** 2
            rest -= factor[row, column] * step[column]
        factor[row, row] = math.sqrt(pivot) if pivot > 0 else math.nan
        step[row] = rest / factor[row, row]
    for row in range(size - 1, -1, -1):
        for later in range(row + 1, size):
            step[row] -= factor[later, row] * step[later]
        step[row] /= factor[row, row]
    return step


@kernel
def _moved(theta: FloatArray, step: FloatArray, bounds: FloatArray) -> FloatArray:
    """A step of limited length, kept within the bounds, with the shares summing to 1."""
    longest, total, moved = 1.0, 0.0, np.zeros(theta.shape)
    for row in range(step.size):
        longest = max(longest, abs(step[row]) / 2)
    for row in range(step.size):
        j, term = row // 3, row % 3
        moved[j, term] = min(
            max(theta[j, term] + step[row] / longest, bounds[0, j, term]), bounds[1, j, term]
        )
        total += 0.0 if term else math.exp(moved[j, 0])
    for j in range(theta.shape[0]):
        moved[j, 0] -= math.log(total)
    return moved


@kernel
def climb(
    laws: IntArray,
    start: FloatArray,
    bounds: FloatArray,
    points: Points,
    cut: float,
    em_steps: int,
    newton_steps: int,
    tolerance: float,
) -> tuple[FloatArray, float]:
    """The maximum of ln L nearest to `start`. No step lowers it. `bounds` holds the lowest and highest theta.

    The M-step sets the shares exactly, and takes one damped Newton step for each component (Lange 1995). EM
    finds the hill, but crawls near its top; Newton's method on the whole likelihood finishes the climb.
    """
    theta, best = _moved(start, np.zeros(start.size), bounds), -math.inf
    for phase in range(2):
        is_newton, damping = phase == 1, 0.01
        steps = newton_steps if is_newton else em_steps
        if not steps:
            continue
        best, held, gradient, information = _expect(laws, theta, points, cut, is_newton)
        total = 0.0
        for j in range(laws.size):
            total += held[j]
        while steps and damping < 1e9:
            step = _damped_step(theta, bounds, held, gradient, information, damping)
            if math.isnan(step[0]):
                damping *= 4
                continue
            promised = 0.0
            for row in range(step.size):
                promised += step[row] * gradient[row]
                if row % 3 == 0 and not is_newton:
                    step[row] = max(math.log(held[row // 3] / total) - theta[row // 3, 0], -2.0)
            trial = _moved(theta, step, bounds)
            found = _expect(laws, trial, points, cut, is_newton)
            steps -= 1
            is_better = best < found[0] < math.inf
            if is_better:
                theta = trial
                best, held, gradient, information = found
            if promised < tolerance and (damping < 1e-3 or not is_better):
                break
            damping = max(damping / 5, 1e-9) if is_better else max(damping * 8, 1e-6)
    return theta, best if math.isfinite(best) else -math.inf
