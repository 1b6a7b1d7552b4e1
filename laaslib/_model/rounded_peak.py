"""E_max of one fault, once the aircraft's own error has rounded off the corner: where dP/dE = 0.

Raising E moves (B, E_v) across the three edges of the region |B| < T, E_v > VAL, and across their
mirror images. The flow through an edge is a normal density times a normal probability.
"""

import numpy as np
from scipy.special import log_ndtr

from .._checks import Array
from . import gaussian
from .faults import Model


def place(model: Model, corner: Array) -> Array:
    """The most dangerous fault, in metres; `corner` is eq. 19's."""
    from scipy.optimize.elementwise import find_root  # slow to import

    def slope(e: Array, *arrays: Array) -> Array:
        """Has the sign of dP/dE."""
        here = Model(model.val, model.receivers, *arrays)
        return np.arcsinh(_log_inflow(here, e) - _log_inflow(here, -e))

    # Below these floors the flows cancel to noise.
    sigma_a = np.maximum(model.sigma_a, 1e-12 * model.sigma_v)
    t = np.maximum(model.t, 1e-8 * model.sigma_v)
    bracket = 1e-4 * model.sigma_v, corner + 9 * model.sigma_v
    found = find_root(slope, bracket, args=(model.sigma_v, sigma_a, t))
    e_max = np.where(found.success, found.x, 0)  # without a root the curve only falls
    return np.where(model.t > 0, e_max, corner)


def _log_inflow(model: Model, e: Array) -> Array:
    healthy = model.receivers - 1
    diluted = e / model.receivers
    sigma_w = model.sigma_w
    sigma_ev = np.hypot(sigma_w, model.sigma_a)

    # Through E_v = VAL, where W is normal about `w` and must lie in the no-alert window.
    w = (model.val - diluted) * (sigma_w / sigma_ev) ** 2
    spread = sigma_w * model.sigma_a / sigma_ev
    ll = healthy * (diluted - model.t)
    no_alert = gaussian.log_mass((ll - w) / spread, 2 * model.radius / spread)
    at_the_limit = -(((model.val - diluted) / sigma_ev) ** 2) / 2 - np.log(sigma_ev)

    # Through B = -T, where W is at UL, and A must make the error hazardous either way.
    ul = healthy * (diluted + model.t)
    at_ul = -((ul / sigma_w) ** 2) / 2 - np.log(sigma_w / healthy)
    upward = log_ndtr((diluted + ul - model.val) / model.sigma_a)
    downward = log_ndtr((-diluted - ul - model.val) / model.sigma_a)
    return np.logaddexp.reduce([at_the_limit + no_alert, at_ul + upward, at_ul + downward])
