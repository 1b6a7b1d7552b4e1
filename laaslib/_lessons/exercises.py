"""Checks of the exercises that ask for code. Each says what is wrong, and never what is right.

A check is a generator of complaints, mildest cases first; the reader is told the first.
"""

import math
import reprlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr

from .. import geometry, simulate, single
from .._checks import Array
from ..scenario import CAT_I

_Function = Callable[..., Any]
_Complaints = Iterator[str]


class _NoAnswerError(Exception):
    """The function returned nothing that a check could judge."""


def verdict(function: _Function) -> str:
    """One or two sentences on a reader's function, which is known by its name."""
    name = getattr(function, "__name__", "")
    if name not in _CHECKS:
        raise ValueError(f"no exercise asks for {name!r}; keep one of {', '.join(_CHECKS)}")
    try:
        complaint = next(_CHECKS[name](partial(_attempt, function)), None)
    except _NoAnswerError as error:
        return str(error)
    return f"Not yet. {complaint}" if complaint else f"Right: {name} passes every case."


def _attempt(function: _Function, *arguments: Any, may_be_nan: bool = False) -> Array:
    """The function's result, if it is finite numbers. NaN would fail every test of being wrong."""
    inputs = (np.round(x, 2).tolist() for x in arguments)  # before the function can change them
    call = f"{function.__name__}({', '.join(map(reprlib.repr, inputs))})"
    try:
        result = function(*arguments)
        found = np.asarray(result)
    except Exception as error:
        raise _NoAnswerError(f"Not yet. {call} raised {type(error).__name__}: {error}") from error

    if result is None:
        cure = "Every path must end with `return`; printing is not returning."
        raise _NoAnswerError(f"{call} returns nothing yet. {cure}")
    if found.dtype.kind not in "iuf" or not found.size:
        raise _NoAnswerError(f"Not yet. {call} must return numbers, not {reprlib.repr(result)}.")
    if np.isinf(found).any() or (np.isnan(found).any() and not may_be_nan):
        raise _NoAnswerError(f"Not yet. {call} gives NaN or infinity where a number is due.")
    return found.astype(float)


def _same(found: Any, wanted: Any, tolerance: float = 1e-6) -> bool:
    alike = np.shape(found) == np.shape(wanted)
    return alike and np.allclose(found, wanted, rtol=tolerance, atol=1e-15)


def _any_b_values(attempt: _Function) -> _Complaints:
    for errors in ([6.0, 0.4, -0.7], [6.0, 0.4, -0.7, 0.2], [6.0, 0.4]):
        found = attempt(np.array(errors))
        wanted = simulate.b_values(errors)
        if _same(found, wanted):
            continue
        if found.shape != wanted.shape:
            yield f"For {len(errors)} receivers, return {len(errors)} values: one for each."
        elif _same(found, -wanted):
            yield "The signs are reversed. A receiver that pulls the average up has a positive B."
        elif _same(found, np.subtract(errors, np.mean(errors))):
            yield "That is each receiver's distance from the average, not how far it moves it."
        elif len(errors) != 3:
            yield f"Three receivers work, but not {len(errors)}. How many others has each one?"
        else:
            yield f"The values for {errors} are off. Compare eq. 1: which two means are meant?"


def _any_spike(attempt: _Function) -> _Complaints:
    for m in (3, 4, 2):
        s = CAT_I.replace(receivers=m, vdop="worst")
        for side, e in zip(
            ("left", "right"), single.peak(s).error + np.array([-1, 1]), strict=True
        ):
            found = attempt(float(e), m, s.val, s.t_vpl, s.sigma_w)
            if _same(found, single.pmi_given_error(s, e), 1e-4):
                continue
            if m != 3:
                yield f"Three receivers work, but not {m}. Which numbers in LL and UL count them?"
            elif side == "right":
                yield "It works left of the peak, but not right. Which limit on W binds there?"
            else:
                yield "Left of the peak it is off. Are the limits in sigmas, and is the tail upper?"
    val, t, sigma_w = 10.0, 1.5, 4.0  # a narrow window in much noise, so that UL counts too
    for m in (3, 4, 2):
        e = val + (m - 1) * t  # E_max, where the whole window is hazardous
        window = (m - 1) * (e / m + np.array([-t, t]))
        above_ll, above_ul = ndtr(-window / sigma_w)
        if _same(attempt(e, m, val, t, sigma_w), above_ll - above_ul, 1e-4):
            continue
        if m == 3:
            yield "With much noise it is off. Too large a W raises an alert too: check UL."
        else:
            yield f"With much noise, three receivers work, but not {m}. Does your UL count them?"
    if attempt(0.0, 3, 10.0, 1.0, 4.0) != 0:
        yield "When LL is above UL no W misleads, and the result must say so."


def _sum_exceeds(attempt: _Function) -> _Complaints:
    z1, z2 = np.random.default_rng(0).standard_normal((2, 200_000))
    for x in (7.0, 9.0):
        found = attempt(x, z1.copy(), z2.copy())
        wanted = ndtr(-x / math.sqrt(2))
        if found.shape:
            yield "Return one number: the mean score of all the trials."
        elif found == 0:
            yield f"At x = {x:g} no trial was a hit. Move the draws to where the hits are."
        elif found > 1:
            yield "That is above 1. The weight is the true density over the one you drew from."
        elif found > 0.01:
            yield "That is how often the moved draws hit. Each hit must count for less than one."
        elif not _same(found, wanted, 0.05):
            yield (
                f"At x = {x:g} it is over 5 % off. Is each draw that you moved also weighted, and"
                " are both moved towards the likeliest pair that reaches x?"
            )
        elif _same(attempt(x, z1 - 10, z2 - 10, may_be_nan=True), wanted, 0.05):
            yield "That is the value, but it ignores the draws. Estimate it from z1 and z2."


def _vdop_without(attempt: _Function) -> _Complaints:
    azimuth = np.array([20.0, 75, 130, 190, 250, 300, 345])
    elevation = np.array([65.0, 15, 40, 10, 50, 25, 35])
    full_sky = geometry.weights(azimuth, elevation)
    for lost in (3, 0):
        found = attempt(azimuth.copy(), elevation.copy(), lost)
        remaining = np.delete([azimuth, elevation], lost, axis=1)
        wanted = np.linalg.norm(geometry.weights(*remaining))
        if found.shape:
            yield "Return one number, not the weights."
        elif _same(found, wanted**2):
            yield "That is a ratio of variances, and VDOP is one of standard deviations."
        elif _same(found, np.linalg.norm(np.delete(full_sky, lost))):
            yield "You left out one weight of the old fit. The others change too: fit again."
        elif _same(found, np.linalg.norm(full_sky)):
            yield "That is the VDOP of the whole sky. The lost satellite is still in the fit."
        elif _same(found, np.linalg.norm(geometry.weights(*np.degrees(remaining)))):
            yield "The angles come in degrees, and NumPy's sine and cosine take radians."
        elif not _same(found, wanted):
            yield "It is off. Has X a column for the clock, and did you take the height's row?"


def _broadcast(attempt: _Function) -> _Complaints:
    limit = CAT_I.k_ffd_gnd * CAT_I.sigma_gnd
    cases = {
        (0.3, -0.1, 0.1): "All of these pass, so none may be excluded.",
        (1.9, 0.1, 0.0): "These only just pass. Is your threshold the one for three receivers?",
        (2.2, 0.1, 0.0): "These only just fail. Is your threshold the one for three receivers?",
        (-9.0, 0.1, 0.4): "Exclude only the one whose B is largest in size, whatever its sign.",
        (5.0, 4.8, 0.1): "The rule does not know which receiver is healthy. Which stands out?",
        (9.0, 2.0, 0.0): "After an exclusion, the threshold is for the receivers that remain.",
        (9.0, 3.0, 0.0): "After an exclusion, test again. What if the last two disagree?",
        (9.0, -5.0, 0.2, 0.0): "With four receivers the rule may have to exclude twice.",
    }
    for errors, hint in cases.items():
        kept = simulate.screen(CAT_I.replace(receivers=len(errors)), errors)
        wanted = np.mean(errors, where=kept) if kept.any() else math.nan
        found = attempt(np.array(errors), limit, may_be_nan=True)
        if found.shape:
            yield "Return one number: the mean of those that are kept."
        elif not np.isclose(found, wanted, equal_nan=True):
            if not kept.all() and _keeps_everyone(attempt, limit):
                hint = "A B value fails here, so a receiver must be excluded."
            yield f"It is wrong for {list(errors)}. {hint}"


def _keeps_everyone(attempt: _Function, limit: float) -> bool:
    """Whether the function averages all, even with one receiver far beyond any threshold."""
    errors = np.array([90.0, 0.1, 0.0])
    return _same(attempt(errors.copy(), limit, may_be_nan=True), errors.mean())


def _window_below(attempt: _Function) -> _Complaints:
    """Tries the limits against the definitions: between them, and only there, E3 must mislead."""
    s = CAT_I

    def misleads(e1: float, e2: float, e3: float) -> bool:
        quiet = simulate.protection_levels(s, [e1, e2, e3]).max() < s.val
        return bool(quiet and (e1 + e2 + e3) / 3 < -s.val)

    for e1, e2 in ((-12.0, -13.0), (-20.0, -21.0), (-23.0, -9.0), (-9.0, -23.0)):
        found = attempt(e1, e2, s.val, s.t_vpl)
        if found.shape != (2,):
            yield "Return two numbers: LL, then UL."
            return
        faults = f"For E1 = {e1:g} and E2 = {e2:g}"
        if not found[0] < found[1]:
            yield f"{faults} some E3 misleads, but your window is empty. Which limit is VAL's now?"
        for name, edge, inward in zip(("LL", "UL"), found, (1e-6, -1e-6), strict=True):
            inside = np.array([e1, e2, edge + inward])
            if inside.mean() >= -s.val:
                yield f"{faults}, the error at your {name} is not below -VAL."
            elif not misleads(*inside):
                loudest = simulate.protection_levels(s, inside).argmax() + 1
                yield f"{faults}, the test of receiver {loudest} alerts just inside your {name}."
            elif misleads(e1, e2, edge - inward):
                yield f"{faults}, E3 still misleads just outside your {name}."


_CHECKS: dict[str, Callable[[_Function], _Complaints]] = {
    "any_b_values": _any_b_values,
    "any_spike": _any_spike,
    "sum_exceeds": _sum_exceeds,
    "vdop_without": _vdop_without,
    "broadcast": _broadcast,
    "window_below": _window_below,
}
