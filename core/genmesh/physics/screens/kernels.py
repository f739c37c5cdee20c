"""The outgoing Green's functions, for time going as exp(−iωt)."""

import numpy as np
import scipy

from genmesh.base.arrays import FloatArray
from genmesh.physics.screens.panels import Values

_NEARLY_ZERO = 1e-30


def green(dim: int, wavenumber: float, distances: FloatArray) -> Values:
    if not wavenumber:
        return np.log(distances) / (-2 * np.pi) if dim == 2 else (0.25 / np.pi) / distances
    result, phases = np.empty(distances.shape, complex), wavenumber * distances
    if dim == 2:
        np.multiply(scipy.special.y0(phases), -0.25, out=result.real)
        np.multiply(scipy.special.j0(phases), 0.25, out=result.imag)
    else:
        # Single precision is ten times as fast, and far finer than the quadrature.
        sizes, rounded = (0.25 / np.pi) / distances, phases.astype(np.float32)
        np.multiply(np.cos(rounded), sizes, out=result.real)
        np.multiply(np.sin(rounded), sizes, out=result.imag)
    return result


def remainder(dim: int, wavenumber: float, distances: FloatArray) -> Values:
    """Helmholtz's function less Laplace's. It is continuous."""
    distances = np.maximum(distances, _NEARLY_ZERO)
    if dim == 2:
        return green(2, wavenumber, distances) - green(2, 0, distances)
    return np.asarray(np.expm1(1j * wavenumber * distances) / (4 * np.pi * distances))


def remainder_slope(dim: int, wavenumber: float, distances: FloatArray) -> Values:
    """−R′(r)/r, for that remainder R. Times the height over a panel, it is ∂R/∂n."""
    # Nearer than this, rounding would be all that is left of the difference.
    phases = np.maximum(wavenumber * distances, 1e-5)
    result = np.empty(distances.shape, complex)
    if dim == 2:
        result.real = -scipy.special.y1(phases) / 4 - 1 / (2 * np.pi * phases)
        result.imag = scipy.special.j1(phases) / 4
        result *= wavenumber**2 / phases
    else:
        cosine, sine = np.cos(phases), np.sin(phases)
        result.real, result.imag = cosine - 1 + phases * sine, sine - phases * cosine
        result *= wavenumber**3 / (4 * np.pi) / (phases * phases * phases)
    return result
