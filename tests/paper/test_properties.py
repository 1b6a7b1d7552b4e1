import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from laaslib import CAT_I, dual, single

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60,
    phases=["explicit", "generate"],  # shrinking a numerical failure takes minutes
)  # fmt: skip
settings.load_profile("seeded")


@st.composite
def scenarios(draw, fewest=2):
    """From nearly noiseless to always alerting."""
    s = CAT_I.replace(
        val=draw(st.floats(0.5, 50)),
        k_md=draw(st.floats(0.1, 9)),
        k_ffd=draw(st.floats(0.5, 9)),
        sigma_gnd=draw(st.floats(0.02, 2)),
        receivers=draw(st.integers(fewest, 4)),
    )
    air = s.sigma_gnd * draw(st.sampled_from([0, 0, 1e-6, 0.3, 1, 30]))
    s = s.replace(sigma_air=air, vdop="worst")
    return s.replace(vdop=s.vdop * draw(st.floats(0.02, 2)))


sizes = st.floats(-5, 5)  # in units of VAL
anything = st.floats(allow_nan=False)


def close(value):
    return approx(value, rel=1e-6, abs=1e-13)


@given(scenarios(3), anything | sizes, anything | sizes)
def test_probabilities_lie_in_0_1(s, a, b):
    values = [single.pmi_given_error(s, a), single.pmi_given_error(s, a, abs(b))]
    values += [dual.pmi_given_errors(s, a, b), *single.peak(s)[1:], *dual.peak(s)[1:]]
    values += [f(s, abs(a)) for f in (single.pmi_uniform, dual.pmi_uniform)]
    assert all(0 <= value <= 1 for value in values)


@given(scenarios(3), sizes, sizes)
def test_symmetry(s, a, b):
    a, b = a * s.val, b * s.val
    assert single.pmi_given_error(s, a) == single.pmi_given_error(s, -a)
    both = dual.pmi_given_errors(s, a, b)
    assert both == dual.pmi_given_errors(s, b, a) == dual.pmi_given_errors(s, -a, -b)


@given(scenarios(3), sizes, sizes, st.floats(1e-3, 1e3))
def test_the_unit_of_length_does_not_matter(s, a, b, k):
    def probabilities(s):
        x, y = a * s.val, b * s.val
        return [
            *(single.pmi_given_error(s, x), dual.pmi_given_errors(s, x, y)),
            *(single.pmi_uniform(s, abs(x)), dual.pmi_uniform(s, abs(x))),
            single.worst_uniform(s).probability,
        ]

    scaled = s.replace(val=k * s.val, sigma_gnd=k * s.sigma_gnd, sigma_air=k * s.sigma_air)
    assert probabilities(scaled) == close(probabilities(s))


@given(scenarios(), sizes, st.floats(0, 2))
def test_a_further_test_never_hurts(s, e, t):
    e, t, slack = e * s.val, t * s.val, 1 + 1e-12
    assert single.pmi_given_error(s, e, t) <= single.pmi_given_error(s, e) * slack
    assert single.peak(s, t).probability <= single.peak(s).probability * slack


def check_maximum(f, peak, s):
    x = np.append(
        np.linspace(0, 6 * s.val + 5 * s.sigma_v, 150), peak[0] * np.linspace(0.99, 1.01, 21)
    )
    assert f(peak[0]) == close(peak.probability)
    assert f(x).max() <= peak.probability * (1 + 1e-9)


@given(scenarios(), st.floats(0, 2))
def test_single_peaks_are_maxima(s, t):
    check_maximum(lambda e: single.pmi_given_error(s, e, t * s.val), single.peak(s, t * s.val), s)
    check_maximum(lambda width: single.pmi_uniform(s, width), single.worst_uniform(s), s)


@given(scenarios(3), st.floats(0, 3))
def test_dual_peaks_are_maxima(s, gap):
    peak = dual.peak(s)
    check_maximum(lambda e: dual.pmi_given_errors(s, e, e), peak, s)
    check_maximum(lambda width: dual.pmi_uniform(s, width), dual.worst_uniform(s), s)
    e = np.linspace(-s.val, 4 * s.val, 100)
    assert dual.pmi_given_errors(s, e, e + gap * s.val).max() <= peak.probability * (1 + 1e-9)


@given(scenarios(), st.sampled_from([stats.norm, stats.laplace, stats.cauchy]), st.floats(0.1, 9))
def test_the_worst_uniform_bounds_symmetric_unimodal_faults(s, family, scale):
    bound = single.worst_uniform(s).probability
    assert single.pmi_distribution(s, family(0, scale * s.val)) <= bound * (1 + 1e-6)
