"""The `laaslib` command. Exit status: 0 done, 1 a run failed, 2 bad input, 130 interrupted."""

import argparse
import io
import json
import os
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from . import _answer
from . import _checks as checks
from . import _wording as wording
from ._command import lab, notebooks, plan
from ._readers import decoding, parameters
from ._readers.settings import SETTINGS
from ._version import VERSION
from .scenario import CAT_I, CAT_III
from .study import Study, load_study

__all__ = ["main"]

_USEFUL_JOBS = 7  # while one runs the slowest notebook, six others run two each

_HELP = """examples:
  laaslib lab                                        open the notebooks
  laaslib lab --student class                        copy them without their solutions
  laaslib reproduce                                  regenerate all twelve figures
  laaslib reproduce 2 --set val=12 --out wider
  laaslib margin --set lat_deg=47.45N lon_deg=122.31W gad=C
  laaslib margin --scenario my-airport.toml

names for --set and scenario files:
  name                    text for the titles
  val                     vertical alert limit (m)
  k_md, k_ffd, k_ffd_gnd  multipliers: missed detection; false alert in the air, on the ground
  sigma_gnd, sigma_air    range error of one ground receiver, and of the aircraft (m)
  vdop                    vertical dilution of precision (no unit), or worst
  satellites, receivers   counts: N in the bound on VMAX; 2, 3 or 4 ground receivers
  single_risk, dual_risk  allowed probability of misleading information in one approach:
                          with no fault or one; and with all other failures, here two faults
"""
_HELP_COLUMN = 26


class _Parser(argparse.ArgumentParser):
    def format_help(self) -> str:
        own = super().format_help()
        return own if self.prog.endswith(" lab") else f"{own}\n{_HELP}{_settings_help()}"

    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _settings_help() -> str:
    lines = []
    for name, setting in SETTINGS.items():
        default = f" (default {wording.short(setting.default)})" if setting.default else ""
        entry = f"  {name}".ljust(_HELP_COLUMN) + setting.help + default
        lines += textwrap.wrap(entry, 96, subsequent_indent=" " * _HELP_COLUMN)
    return "\n".join(lines) + "\n"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, on any terminal
    try:
        args = _parse(list(sys.argv[1:] if argv is None else argv))
        for notice in notebooks.another_checkout():
            print(f"Notice: {notice}", file=sys.stderr)
        status: int = args.run(args) or 0
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        print(f"laaslib: {wording.one_line(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("laaslib: interrupted; no figure or result was changed", file=sys.stderr)
        return 130
    return status


def _parser() -> _Parser:
    parser = _Parser(prog="laaslib", description="Misleading information in LAAS (Shively, 2000).")
    parser.add_argument("--version", action="version", version=VERSION)
    parser.set_defaults(run=lambda _: parser.print_help())
    commands = parser.add_subparsers(metavar="{reproduce,margin,lab}")

    command = commands.add_parser("reproduce", help="run the notebooks; write figures and results")
    command.set_defaults(run=_reproduce)
    add = command.add_argument
    add("figures", nargs="*", metavar="FIGURE", help="1 to 12 (default: all)")
    add("--out", type=_path, metavar="DIR", help="output folder (default: figures)")
    add("--notebooks", type=_path, metavar="DIR", help="run your own copies of the notebooks")
    jobs = f"notebooks at once (default: the cores and one more, up to {_USEFUL_JOBS})"
    add("--jobs", type=int, metavar="N", help=jobs)
    add("--timeout", type=int, default=120, metavar="SECONDS", help="per cell (default: 120)")
    _add_study_options(command)

    command = commands.add_parser("margin", help="does your station meet the integrity budget?")
    command.set_defaults(run=_margin)
    command.add_argument("--json", action="store_true", help="print JSON instead of text")
    _add_study_options(command)

    epilog = "Options after -- go to Jupyter."
    command = commands.add_parser("lab", help="open JupyterLab", epilog=epilog)
    command.set_defaults(run=_lab)
    add = command.add_mutually_exclusive_group().add_argument
    add("folder", nargs="?", type=_path, metavar="DIR", help="where your copies live")
    add("--student", type=_path, metavar="DIR", help="copy them to DIR without their solutions")
    return parser


def _add_study_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--scenario", type=_path, metavar="FILE", help="your own system and site, as TOML")
    example = "change a parameter, such as val=12 or vdop=worst"
    add("--set", nargs="+", action="extend", default=[], metavar="NAME=VALUE", help=example)


def _parse(argv: list[str]) -> argparse.Namespace:
    ours = argv.index("--") if argv[:1] == ["lab"] and "--" in argv else len(argv)
    args, unknown = _parser().parse_known_args(argv[:ours])
    args.for_jupyter = argv[ours + 1 :]
    if args.run is _reproduce:  # figure numbers may stand anywhere, even after --set
        args.figures += [word for word in args.set + unknown if word.isdigit()]
        args.set = [word for word in args.set if not word.isdigit()]
        unknown = [word for word in unknown if not word.isdigit()]
    if unknown:
        cure = "; a file goes after --scenario" if unknown[0].lower().endswith(".toml") else ""
        raise ValueError(f"unrecognised arguments: {' '.join(unknown)}{cure}")
    return args


def _path(typed: str) -> Path:
    if not typed:
        raise argparse.ArgumentTypeError("the path is empty")
    return decoding.expand(typed)


def _changes(assignments: Sequence[str]) -> dict[str, Any]:
    """What --set gives."""
    pairs = []
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise ValueError(
                f"--set takes NAME=VALUE, not {assignment!r}; quote a value with spaces,"
                " and give each of a pair of coordinates its own name"
            )
        pairs.append((name, value))
    return parameters.convert(pairs)


def _margin(args: argparse.Namespace) -> None:
    changes = _changes(args.set)
    if args.scenario:
        studies = [load_study(args.scenario, **changes)]
    else:
        studies = [Study(preset).replace(**changes) for preset in (CAT_I, CAT_III)]
    answers = [study.solve() for study in studies]

    if args.json:
        whole = {"format": 3, "version": VERSION, "scenarios": [x.row() for x in answers]}
        print(json.dumps(whole, indent=1, allow_nan=False))
        return

    verdicts, premises = zip(*(answer.sections for answer in answers), strict=True)
    print(_answer.plain([*verdicts, premises[0]]))  # the two presets have the same


def _reproduce(args: argparse.Namespace) -> int:
    # One more than there are cores, since a kernel often waits for a message.
    jobs = min(_cores() + 1, _USEFUL_JOBS) if args.jobs is None else args.jobs
    workers = checks.whole("--jobs", jobs, 1)
    timeout = checks.whole("--timeout", args.timeout, 1, 1e6)
    changes = _changes(args.set)
    run = plan.make(args.scenario, changes, args.figures, args.notebooks)
    if (args.scenario or changes) and args.out is None:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")
    for notice in run.notices:
        print(f"Notice: {notice}", flush=True)
    if not run.notebooks:
        return 0

    # jsonschema would spend a second on this optional grammar for web addresses. We check none.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from ._command import reproduce  # papermill is slow to import

    return reproduce.reproduce(run, args.out or Path("figures"), workers, timeout)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _lab(args: argparse.Namespace) -> int:
    if args.student:
        print(notebooks.copy_to(args.student, for_students=True))
        if not args.for_jupyter:
            print(f"They have no solutions. To open them: {lab.command(args.student)}")
            return 0
    return lab.start(args.student or args.folder, args.for_jupyter)
