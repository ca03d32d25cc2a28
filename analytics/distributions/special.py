"""Special functions for the kernels, which cannot call SciPy's. They work in logarithms, so no tail is lost.

Numba's cache does not see a change to this file from the kernels that call it: delete their `__pycache__`.
"""

import math

from analytics.core import kernel

_PRECISION = 1e-15
_MOST_TERMS = 100_000


@kernel
def log_complement(log_probability: float) -> float:
    """ln(1 − p) from ln p."""
    if log_probability > -0.7:
        return math.log(-math.expm1(min(log_probability, 0.0)))
    return math.log1p(-math.exp(log_probability))


@kernel
def log_gamma_tails(shape: float, x: float) -> tuple[float, float]:
    """ln P(X ≤ x) and ln P(X > x) for a gamma law of scale 1 (DLMF 8.7.1 and Legendre's fraction)."""
    if not x > 0:
        return -math.inf, 0.0
    front = shape * math.log(x) - x - math.lgamma(shape)
    if x < shape + 1:
        term = total = 1 / shape
        for n in range(1, _MOST_TERMS):
            term *= x / (shape + n)
            total += term
            if term < total * _PRECISION:
                break
        lower = front + math.log(total)
        return lower, log_complement(lower)
    fraction = above = x + 1 - shape
    below = 0.0
    for n in range(1, _MOST_TERMS):
        numerator, denominator = n * (shape - n), x + 2 * n + 1 - shape
        below = 1 / (denominator + numerator * below)
        above = denominator + numerator / above
        fraction *= above * below
        if not abs(above * below - 1) > _PRECISION:
            break
    upper = front - math.log(fraction)
    return log_complement(upper), upper


@kernel
def log_beta_tails(a: float, b: float, x: float) -> tuple[float, float]:
    """ln P(X ≤ x) and ln P(X > x) for a beta law, 0 < x < 1 (DLMF 8.17.22)."""
    front = math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) + a * math.log(x) + b * math.log1p(-x)
    mirrored = x > (a + 1) / (a + b + 2)
    if mirrored:
        a, b, x = b, a, 1 - x
    fraction, above, below = 1.0, 1.0, 0.0
    for n in range(1, _MOST_TERMS):
        m = n // 2
        numerator = (-(a + m) * (a + b + m) if n % 2 else m * (b - m)) * x / ((a + n - 1) * (a + n))
        below = 1 / (1 + numerator * below)
        above = 1 + numerator / above
        fraction *= above * below
        if n % 2 and not abs(above * below - 1) > _PRECISION:
            break
    near = front - math.log(a * fraction)
    far = log_complement(near)
    return (far, near) if mirrored else (near, far)


@kernel
def log_normal_tail(x: float) -> float:
    """ln P(X > x) for the standard normal law."""
    if x < 30:
        return math.log(0.5 * math.erfc(x / math.sqrt(2.0)))
    inverse = 1 / (x * x)
    series = 1 - inverse * (1 - 3 * inverse * (1 - 5 * inverse * (1 - 7 * inverse)))
    return -0.5 * x * x + math.log(series / (x * math.sqrt(2 * math.pi)))
