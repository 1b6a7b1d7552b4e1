"""A results.json that someone has edited opens whole, or is refused and left alone."""

import json

import pytest
from helpers import ROOT, refused

from laaslib._commands import results

pytestmark = pytest.mark.usefixtures("no_kernel")
TEXT = (ROOT / "figures/results.json").read_text(encoding="utf-8")


def edited(old, new):
    assert old in TEXT
    return TEXT.replace(old, new, 1)


DAMAGED = {
    "line 1": "{",
    "not a JSON object": "[]",
    "format 2": '{"format": 2}',
    "no 'scenarios'": '{"format": 1}',
    "NaN is not": edited("9.84717", "NaN"),
    "1e999 is not": edited("9.84717", "1e999"),
    "'computed' has the wrong type": edited("9.84717", '"9.84717"'),
    "'printed' has the wrong type": edited('"9.8"', "9.8"),
    "'figure' has the wrong type": edited('"figure": 1,', '"figure": true,'),
    "val must be a number": edited('"val": 5.3', '"val": [5.3]'),
    "unknown parameter 'colour'": edited('"val": 5.3', '"val": 5.3, "colour": 1'),
    "lacks the parameter 'val'": edited('"val": 5.3,', ""),
    "'val' is given twice": edited('"val": 5.3', '"val": 5.3, "val": 6'),
    "unknown verdict": edited('"matches"', '"fine"'),
    "unreadable": edited('"format": 1', '"format": 1, "site": [1]'),
}


@pytest.mark.parametrize("problem", DAMAGED)
def test_what_cannot_be_carried_over_is_left_alone(cli, save, problem):
    path = save(DAMAGED[problem], "results.json")
    refused(cli("reproduce", 3, "--out", "."), "results.json", problem, "mend it")
    assert path.read_bytes() == DAMAGED[problem].encode()


@pytest.mark.parametrize("key", ['"format": 1', '"figure": 1'])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_readers_own_keys_are_kept(save, key, encoding):
    text = edited(key, f'"remark": "checked in Orléans", {key}').replace("\n", "\r\n")
    stored = results.load(save(text.encode(encoding), "results.json"))
    assert json.loads(results.to_json(*stored)) == json.loads(text)
