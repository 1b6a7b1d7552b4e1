import ast
import dataclasses
import inspect
import tracemalloc
import types

import numpy as np
import oracle
import pytest
from pytest import approx
from scipy.optimize import brentq

from laaslib import CAT_I, CAT_III, almanac, dual, geometry, simulate, single

presets = pytest.mark.parametrize("preset", [CAT_I, CAT_III], ids=["CAT I", "CAT III"])


def check(estimate, exact, precision):
    assert 0 < estimate.stderr <= precision * estimate.value
    assert abs(estimate.value - exact) < 4 * estimate.stderr


@presets
@pytest.mark.parametrize("receivers", [2, 3, 4])
def test_single_peak(preset, receivers):
    s = preset if receivers == 3 else preset.replace(receivers=receivers, vdop="worst")
    error, probability = single.peak(s)
    check(simulate.pmi(s, (error,)), probability, 0.01)
    check(simulate.pmi(s, (-error,), seed=1, vpl1_only=True), probability, 0.01)


@presets
@pytest.mark.parametrize("receivers", [3, 4])
@pytest.mark.parametrize("along", [0, 0.6, 1])
def test_dual_ridge(preset, receivers, along):
    s = preset.replace(receivers=receivers)
    faults = dual.peak(s).error + along * s.t_vpl * np.array([1, -1])
    check(simulate.pmi(s, faults), dual.pmi_given_errors(s, *faults), 0.01)


@presets
@pytest.mark.parametrize("far", [0, 4], ids=["small faults", "large faults"])
def test_one_in_a_trillion(preset, far):
    s = preset
    e = brentq(lambda e: single.pmi_given_error(s, e) - 1e-12, far * s.val, single.peak(s).error)
    check(simulate.pmi(s, (e,), vpl1_only=True), 1e-12, 0.05)
    value, stderr = simulate.pmi(s, (e,))
    assert 0 < stderr < 0.05 * value and value < 1e-12 + 4 * stderr
    e = brentq(lambda e: dual.pmi_given_errors(s, e, e) - 1e-12, far * s.val, dual.peak(s).error)
    check(simulate.pmi(s, (e, e)), 1e-12, 0.05)


@presets
def test_one_in_a_trillion_at_the_end_of_the_ridge(preset):
    """For CAT I only a sliver of healthy errors misleads there."""
    s, centre = preset, dual.peak(preset).error
    gap = brentq(lambda d: dual.pmi_given_errors(s, centre + d, centre - d) - 1e-12, 0, 3 * s.t_vpl)
    check(simulate.pmi(s, (centre + gap, centre - gap)), 1e-12, 0.05)


def test_both_signs_and_the_far_tail():
    s = CAT_III.replace(vdop=2.5)
    check(simulate.pmi(s, (0.0,), vpl1_only=True), single.pmi_given_error(s, 0), 0.05)
    check(simulate.pmi(CAT_III, (30.0,), vpl1_only=True), single.pmi_given_error(CAT_III, 30), 0.05)


def test_the_standard_error_is_honest():
    error, exact = single.peak(CAT_III)
    runs = [simulate.pmi(CAT_III, (error,), 5000, seed, vpl1_only=True) for seed in range(200)]
    z = np.array([(value - exact) / stderr for value, stderr in runs])
    assert abs(z.mean()) < 0.25 and z.std() == approx(1, abs=0.15)


@pytest.mark.parametrize(("s", "drop"), [(CAT_I, 0.0027), (CAT_III, 0.0010)])
def test_the_cost_of_testing_vpl_1_only(s, drop):
    faults = (single.peak(s).error,)
    first, every = (simulate.pmi(s, faults, 4_000_000, vpl1_only=x).value for x in (True, False))
    assert 1 - every / first == approx(drop, abs=2e-4)


def test_a_wrong_formula_would_be_caught():
    error = single.peak(CAT_III).error
    with pytest.raises(AssertionError):
        check(
            simulate.pmi(CAT_III, (error,)), oracle.single(CAT_III.replace(k_md=4.3), error), 0.01
        )


def test_it_borrows_no_formula():
    """It imports none, and works as well from the bare fields as from a Scenario."""
    nodes = list(ast.walk(ast.parse(inspect.getsource(simulate))))
    imported = {x.name for node in nodes for x in getattr(node, "names", ())}
    imported |= {(getattr(node, "module", None) or "").split(".")[-1] for node in nodes}
    assert not imported & {"single", "dual", "gbas", "faults", "gaussian", "quadrature"}
    s = CAT_I.replace(sigma_air=0.1)
    bare = types.SimpleNamespace(**dataclasses.asdict(s))
    for faults in [(18,), (15, 14)]:
        assert simulate.pmi(bare, faults, 999) == simulate.pmi(s, faults, 999) != (0, 0)
    assert simulate.range_domain(bare, [1, -1]) == simulate.range_domain(s, [1, -1])


@presets
@pytest.mark.parametrize("receivers", [2, 3, 4])
@pytest.mark.parametrize("ratio", [1e-4, 1, 30])
def test_the_aircrafts_own_error_is_drawn(preset, receivers, ratio):
    s = preset.replace(receivers=receivers, sigma_air=ratio * preset.sigma_gnd, vdop="worst")
    error, probability = single.peak(s)
    check(simulate.pmi(s, (error,), vpl1_only=True), probability, 0.01)
    if receivers > 2:
        error, probability = dual.peak(s)
        check(simulate.pmi(s, (error, error)), probability, 0.01)


def test_seeds_and_impossible_events():
    assert simulate.pmi(CAT_I, (20,), 999, 5) == simulate.pmi(CAT_I, (20,), 999, 5)
    assert simulate.pmi(CAT_I, (20,), 999, 5) != simulate.pmi(CAT_I, (20,), 999, 6)
    assert simulate.pmi(CAT_I, (40, -40)) == simulate.pmi(CAT_I.replace(vdop=30), (10,)) == (0, 0)


def test_memory_does_not_grow_with_the_sample_count():
    tracemalloc.start()
    simulate.pmi(CAT_I, (20,), 3_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6  # one float per sample would be 24 MB


@pytest.mark.parametrize(
    ("receivers", "faults", "samples", "message"),
    [
        (3, 20, 9, "faults"),
        (4, (1, 2, 3), 9, "faults"),
        (3, (np.nan,), 9, "faults"),
        (3, (1,), 0, "samples"),
        (2, (1, 2), 9, "no healthy receiver"),
    ],
)
def test_bad_arguments(receivers, faults, samples, message):
    with pytest.raises(ValueError, match=message):
        simulate.pmi(CAT_I.replace(receivers=receivers), faults, samples)


@pytest.mark.parametrize("receivers", [2, 3, 4])
def test_range_domain_approaches_eq_56_and_never_passes_it(receivers):
    s, s_v = (
        CAT_I.replace(receivers=receivers),
        geometry.coefficients(almanac.standard(), 39, -77, 0),
    )
    run = simulate.range_domain(s, s_v, receivers * s.t_mrcc * np.sign(s_v), 200_000)
    assert 0.9 < run.largest / (s.t_mrcc * np.abs(s_v).sum()) <= 1
    assert run.passed == approx(200_000 / 2 ** len(s_v), rel=0.2)
    assert run.vdop == approx(np.linalg.norm(s_v), rel=0.01)
