"""Argument checks whose errors name the argument."""

import math
import reprlib
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Values = Any  # a float for scalar arguments, an array for arrays


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """One finite real number in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a number, not {reprlib.repr(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ValueError(f"{name} must be finite, not {result}")
    if not low <= result <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise ValueError(f"{name} must be {allowed}, not {result:g}")
    return result


def whole(name: str, value: object, low: float, high: float = math.inf) -> int:
    """One whole number in [low, high]."""
    result = number(name, value, low, high)
    if not result.is_integer():
        raise ValueError(f"{name} must be a whole number, not {result}")
    return int(result)


def probability(name: str, value: object) -> float:
    """One number strictly between 0 and 1."""
    result = number(name, value)
    if not 0 < result < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {result:g}")
    return result


def letter(name: str, value: object, letters: Collection[str]) -> str:
    """One of some capital letters, given in either case."""
    found = value.strip().upper() if isinstance(value, str) else ""
    if found not in letters:
        raise ValueError(f"{name} must be one of {', '.join(letters)}, not {reprlib.repr(value)}")
    return found


def array(name: str, value: ArrayLike, *, signed: bool = True, finite: bool = False) -> Array:
    """Real numbers of any shape, without NaN."""
    values = np.asarray(value)
    if values.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be numeric, not {reprlib.repr(value)}")
    if np.isnan(values).any():
        raise ValueError(f"{name} must not be NaN")
    if finite and np.isinf(values).any():
        raise ValueError(f"{name} must be finite")
    if not signed and (values < 0).any():
        raise ValueError(f"{name} must not be negative")
    return values.astype(np.float64, copy=False)


def angles(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> tuple[Array, Array]:
    """Where satellites stand. They run along the last axis."""
    az = array("azimuth_deg", azimuth_deg, finite=True)
    el = array("elevation_deg", elevation_deg, finite=True)
    if az.shape != el.shape or not az.ndim:
        raise ValueError("give one azimuth_deg and elevation_deg per satellite")
    return az, el


def unwrap(values: ArrayLike) -> Values:
    """A plain float in place of a zero-dimensional array."""
    result = np.asarray(values)
    return result if result.ndim else float(result)
