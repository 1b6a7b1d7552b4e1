"""`laaslib margin`: do these receivers meet the integrity budget?"""

import json
from importlib.metadata import version

from .._answer import answer_json, answer_text
from .._answer.answer import solve
from ..scenario import CAT_I, CAT_III
from . import details
from .request import Request, need_site


def report(request: Request, as_json: bool, with_details: bool) -> str:
    """The answer for the file's study, or else for both of the paper's systems."""
    studies = [request.own] if request.own else [request.study(CAT_I), request.study(CAT_III)]
    need_site(studies[0])
    answers = [solve(study) for study in studies]
    if as_json:
        scenarios = [answer_json.scenario(answer) for answer in answers]
        whole = {"format": 1, "version": version("laaslib"), "scenarios": scenarios}
        return json.dumps(whole, indent=1, allow_nan=False)
    sections = answer_text.sections(answers)
    if with_details:
        for answer in answers:
            sections += details.sections(answer)
    return answer_text.plain(sections)
