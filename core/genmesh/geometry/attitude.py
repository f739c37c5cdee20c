"""Strike and dip, in degrees, with x east, y north and z up.

The strike runs clockwise from north, and the plane dips to the right of it.
"""

import numpy as np
import scipy

from genmesh.base.arrays import FloatArray


def normal_of(strike: float, dip: float) -> FloatArray:
    """The unit normal of a plane, which points up for a dip below 90."""
    cosdg, sindg = scipy.special.cosdg, scipy.special.sindg
    return np.array([cosdg(strike) * sindg(dip), -sindg(strike) * sindg(dip), cosdg(dip)]) + 0.0


def strike_and_dip(normal: FloatArray) -> tuple[float, float]:
    """Those of the plane with a normal. A level plane strikes north."""
    x, y, z = (-normal if normal[2] < 0 else normal) + 0.0
    strike, dip = np.degrees([np.arctan2(-y, x), np.arctan2(np.hypot(x, y), z)]).round(10)
    return float(strike % 360), float(dip)
