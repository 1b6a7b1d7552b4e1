"""The `laaslib` command. Exit status: 0 done, 1 a run failed, 2 bad input, 130 interrupted."""

import argparse
import dataclasses
import io
import json
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn, cast

from . import paper
from ._commands import margin, notebooks, site
from ._display import wording
from ._files import decoding, parameters
from ._files.study import load_study
from ._numerics import checks
from .scenario import CAT_I, CAT_III, Scenario

__all__ = ["main"]

_DISTINCT = 1, 2, 4, 6, 8, 10, 12  # one of each pair
_HELP = """examples:
  laaslib lab                                        open the notebooks
  laaslib reproduce                                  regenerate all twelve figures
  laaslib reproduce 2 --set val=12 vdop=worst --out wider
  laaslib margin --set lat_deg=47.45N lon_deg=122.31W gad=C
  laaslib margin --scenario my-airport.toml

names for --set and scenario files:
  name                    text for the titles
  val                     vertical alert limit (m)
  k_md, k_ffd, k_ffd_gnd  multipliers: missed detection; false alert in the air, on the ground
  sigma_gnd, sigma_air    range error of one ground receiver, and of the aircraft (m)
  vdop                    vertical dilution of precision (no unit), or worst
  satellites, receivers   counts: N in the bound on VMAX; 2, 3 or 4 ground receivers
  single_risk, dual_risk  allowed probability of misleading information from one, two faults
  common_cause            share of faults that strike two receivers alike (0 to 1)
  lat_deg, lon_deg        the site (degrees north and east), such as 47.45N or 122:18:33W
  mask_deg                lowest usable elevation (degrees)
  almanac_path            a YUMA or SEM file
  gad, aad                accuracy designators for the weighted solution: A, B or C; A or B
  sigma_iono              its ionospheric error at the zenith (m)
"""


class _Parser(argparse.ArgumentParser):
    def format_help(self) -> str:
        return super().format_help() + ("" if self.prog.endswith(" lab") else f"\n{_HELP}")

    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, on any terminal
    try:
        args = _parse(list(sys.argv[1:] if argv is None else argv))
        status: int = args.run(args)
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


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = _Parser(prog="laaslib", description="Misleading information in LAAS (Shively, 2000).")
    parser.add_argument("--version", action="version", version=version("laaslib"))
    parser.set_defaults(run=lambda _: _show(parser.format_help().rstrip()))
    commands = parser.add_subparsers(metavar="{reproduce,margin,lab}")

    reproduce = commands.add_parser(
        "reproduce", help="run the notebooks; write figures and results"
    )
    reproduce.set_defaults(run=_reproduce)
    add = reproduce.add_argument
    add("figures", nargs="*", metavar="FIGURE", help="1 to 12 (default: all)")
    add("--out", type=_path, metavar="DIR", help="output folder (default: figures)")
    add("--notebooks", type=_path, metavar="DIR", help="run your own copies of the notebooks")
    add("--jobs", type=int, metavar="N", help="notebooks at a time (default: one per core)")
    add("--timeout", type=int, default=120, metavar="SECONDS", help="per cell (default: 120)")

    report = commands.add_parser("margin", help="the tolerable fault probability, and what sets it")
    report.set_defaults(run=_report)
    report.add_argument("--json", action="store_true", help="print JSON instead of a table")
    for add in (reproduce.add_argument, report.add_argument):
        add("--scenario", type=_path, metavar="FILE", help="your own system and site, as TOML")
        add("--set", nargs="+", action="extend", default=[], metavar="NAME=VALUE",
            help="change a parameter, such as val=12 or vdop=worst")  # fmt: skip

    lab = commands.add_parser(
        "lab", help="open JupyterLab", epilog="Options after -- go to Jupyter."
    )
    lab.add_argument("folder", nargs="?", type=_path, metavar="DIR", help="where your copies live")
    cut = argv.index("--") if argv[:1] == ["lab"] and "--" in argv else len(argv)
    lab.set_defaults(run=lambda args: notebooks.lab(args.folder, argv[cut + 1 :]))
    args, rest = parser.parse_known_args(argv[:cut])
    if args.run is _reproduce:  # figure numbers may stand anywhere, even after --set
        args.figures += [word for word in args.set + rest if word.isdigit()]
        args.set, rest = (
            [word for word in words if not word.isdigit()] for words in (args.set, rest)
        )
    if rest:
        cure = "; a file goes after --scenario" * rest[0].lower().endswith(".toml")
        raise ValueError(f"unrecognised arguments: {' '.join(rest)}{cure}")
    return args


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    return decoding.expand(text)


def _study(args: argparse.Namespace) -> tuple[Scenario | None, dict[str, Any], dict[str, Any]]:
    """The file's scenario if there is one, the fields after --set, and the settings of both."""
    for item in args.set:
        if "=" not in item:
            raise ValueError(f"--set takes NAME=VALUE, not {item!r}; quote a value with spaces")
    pairs = (item.partition("=")[::2] for item in args.set)
    changes = parameters.convert(pairs, (*parameters.FIELDS, *parameters.SETTINGS))
    args.typed = {key: changes.pop(key) for key in parameters.SETTINGS if key in changes}
    own, stored = load_study(args.scenario, changes) if args.scenario else (None, {})
    settings = stored | args.typed
    if settings.get("almanac_path"):
        settings["almanac_path"] = str(_path(settings["almanac_path"]).absolute())
    # The notebooks have a site of their own, which `reproduce --set` may change in part.
    strict = stored if args.run is _reproduce else settings
    needing = [key for key in parameters.SITE if strict.get(key, "") != ""]
    if needing and (missing := [key for key in ("lat_deg", "lon_deg") if key not in settings]):
        raise ValueError(f"{needing[0]} belongs to a site: give {' and '.join(missing)} too")
    return own, changes, settings


def _report(args: argparse.Namespace) -> int:
    own, changes, settings = _study(args)
    scenarios = [own] if own else [s.replace(**changes) for s in (CAT_I, CAT_III)]
    reports = [margin.summary(s, settings) for s in scenarios]
    if args.json:
        return _show(json.dumps({"format": 1, "scenarios": reports}, indent=1, allow_nan=False))
    return _show("\n\n\n".join(map(margin.text, reports)))


def _show(text: str) -> int:
    print(text)
    return 0


def _plan(args: argparse.Namespace) -> tuple[dict[int, dict[str, Any]], dict[str, Any] | None]:
    """The parameters to inject into each figure's notebook, and the site. Prints the notices."""
    for word in args.figures:
        if not (word.isascii() and word.isdigit() and 1 <= int(word) <= 12):
            raise ValueError(f"unknown figure {word!r}; the figures are 1 to 12")
    figures = sorted(set(map(int, args.figures))) or (_DISTINCT if args.scenario else range(1, 13))
    own, changes, settings = _study(args)
    for key in args.typed:
        if not set(figures) & set(parameters.SETTINGS[key]):
            users = " and ".join(map(str, parameters.SETTINGS[key]))
            raise ValueError(f"{key} has no effect on these figures, only on {users}")
    scenarios: dict[int, Scenario] = {
        n: own or paper.scenario(n).replace(**changes) for n in figures
    }
    orbit_notices = site.read_almanac(settings.get("almanac_path", ""))[1]
    if (args.set or own) and args.out is None:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")
    if own and 4 in scenarios and "vdop" not in changes:
        scenarios[4] = own.replace(vdop=own.vdop / 2)  # as the paper does

    notices = [
        f"{wording.name(s)}: {text}" for s in scenarios.values() for text in wording.notices(s)
    ]
    local = None
    if {"lat_deg", "lon_deg"} <= settings.keys():
        local = site.summary(own or CAT_III.replace(**changes), settings)
    elif half := settings.keys() & {"lat_deg", "lon_deg"}:
        notices.append(f"Only {half.pop()} is given, so the other is the notebooks' own.")
    notices += local["notices"] if local else orbit_notices
    if skipped := [n for n, s in scenarios.items() if n >= 9 and s.receivers == 2]:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(map(str, skipped))}.")
    for notice in dict.fromkeys(notices):
        print(f"Notice: {notice}", flush=True)
    plan = {
        n: (dataclasses.asdict(s) if own else changes)
        | {key: value for key, value in settings.items() if n in parameters.SETTINGS[key]}
        for n, s in scenarios.items()
        if n not in skipped
    }
    return plan, local


def _reproduce(args: argparse.Namespace) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = checks.whole("--jobs", (cores or 1) if args.jobs is None else args.jobs, 1)
    timeout = checks.whole("--timeout", args.timeout, 1, 1e6)
    plan, local = _plan(args)
    if plan:
        # papermill is slow to import. Most of that is an optional checker of web addresses,
        # which jsonschema loads if it can and no notebook needs.
        hidden = sys.modules.setdefault("rfc3987_syntax", cast(Any, None)) is None
        from ._commands.reproduce import RunError, reproduce

        if hidden:
            del sys.modules["rfc3987_syntax"]
        folder, out = args.notebooks or notebooks.SHIPPED, args.out or Path("figures")
        try:
            print(reproduce(plan, folder, out, workers, timeout, local))
        except RunError as error:
            print(f"laaslib: {error}", file=sys.stderr)
            return 1
    return 0
