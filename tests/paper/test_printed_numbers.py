"""Verdicts on the numbers that the paper prints."""

from decimal import Decimal

import pytest
from helpers import (
    ROOT,
    results,
)

from laaslib import CAT_I, paper


def test_a_column_says_which_numbers_are_rounded_down(monkeypatch):
    row = {"id": "cat3_new", "figure": "1", "printed": "", "quantity": "New", "only_if": ""}
    for limit, shown in (("yes", "| 0.6666 |"), ("no", "| 0.6667 |")):
        monkeypatch.setitem(paper._table(), "cat3_new", row | {"limit": limit})
        assert shown in repr(paper.compare(1, paper.scenario(1), worst_vdop=5, e_max=9, new=2 / 3))
    assert {row["limit"] for row in paper._table().values()} == {"yes", "no"}


def test_the_stated_causes_give_the_printed_digits():
    from_rounded = {
        "cat1_peak_multiplier": 1 / 1.9e-3, "cat1_uniform_pmi": 2.7e-3 / 25,
        "cat1_uniform_multiplier": 25 / 2.7e-3, "cat1_uniform_gain": 1.9e-3 * 25 / 2.7e-3,
        "cat1_uniform_p_fault": 2.5e-8 * 25 / 2.7e-3, "cat3_peak": 1e-5,
        "cat3_uniform_multiplier": 15 / 4.2e-6, "cat3_uniform_gain": 1e-5 * 15 / 4.2e-6,
        "cat3_uniform_p_fault": 1e-10 * 15 / 4.2e-6, "cat3_mqm_low": 9.8 / 15,
        "cat1_dual_gain": 0.033**-0.5, "cat3_dual_gain": 0.0089**-0.5,
    }  # fmt: skip
    for row in results(ROOT / "figures")["claims"]:
        if row["cause"] not in ("", "cause unknown"):
            digits = Decimal(row["printed"])
            assert Decimal(from_rounded[row["id"]]).quantize(digits) == digits


def test_a_verdict_follows_the_computed_value():
    def verdict(s, e_max):
        return repr(paper.compare(1, s, worst_vdop=5.0, e_max=e_max))

    s = paper.scenario(1)
    assert "differs" not in verdict(s, 9.849)
    assert "**differs** | cause unknown" in verdict(s, 9.851)
    assert "matches" not in verdict(s.replace(val=5.31), 9.8)
    with pytest.raises(ValueError, match="no such quantity: emax"):
        paper.compare(1, s, emax=9.8)


def test_a_notebook_that_lacks_a_later_printed_number_still_runs():
    assert [row["id"] for row in paper.compare(5, CAT_I, t_mrcc=0.67).rows] == ["cat1_t_mrcc"]
