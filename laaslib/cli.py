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
from typing import Any, NoReturn

from . import almanac, geometry, paper
from ._commands import margin, notebooks
from ._display import wording
from ._files import parameters
from ._numerics import checks
from .scenario import CAT_I, CAT_III, Scenario

__all__ = ["main"]

_DISTINCT = 1, 2, 4, 6, 8, 10, 12  # one of each pair


class _Parser(argparse.ArgumentParser):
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
    commands = parser.add_subparsers(required=True, metavar="{reproduce,margin,lab}")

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

    report = commands.add_parser("margin", help="thresholds, peaks and tolerable fault rates")
    report.set_defaults(run=_report)
    report.add_argument("--json", action="store_true", help="print JSON instead of a table")
    for add in (reproduce.add_argument, report.add_argument):
        add("--scenario", type=_path, metavar="FILE", help="your own system, as flat TOML")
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
        raise ValueError(f"unrecognised arguments: {' '.join(rest)}")
    return args


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(os.path.expanduser(text))  # noqa: PTH111 - leaves an unknown ~name alone


def _changes(items: Sequence[str], extra: Sequence[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values after --set, checked: scenario fields, then other settings."""
    for item in items:
        if "=" not in item:
            raise ValueError(f"--set takes NAME=VALUE, not {item!r}")
    values = parameters.convert(
        (item.partition("=")[::2] for item in items), (*parameters.FIELDS, *extra)
    )
    settings = {key: values.pop(key) for key in extra if key in values}
    checks.number("common_cause", settings.get("common_cause", 0), 0, 1)
    if settings.get("almanac_path"):
        settings["almanac_path"] = str(_path(settings["almanac_path"]).absolute())
        almanac.read(settings["almanac_path"])
    site = {key: settings.get(key, 0) for key in ("lat_deg", "lon_deg", "mask_deg")}
    geometry.survey(almanac.standard(), seconds=0, **site)
    return values, settings


def _report(args: argparse.Namespace) -> int:
    changes, settings = _changes(args.set, ["common_cause"])
    if args.scenario:
        scenarios = [parameters.load_scenario(args.scenario, **changes)]
    else:
        scenarios = [s.replace(**changes) for s in (CAT_I, CAT_III)]
    reports = [margin.summary(s, settings.get("common_cause", 0.01)) for s in scenarios]
    if args.json:
        print(json.dumps({"format": 1, "scenarios": reports}, indent=1, allow_nan=False))
    else:
        print("\n\n\n".join(map(margin.text, reports)))
    return 0


def _plan(args: argparse.Namespace) -> dict[int, dict[str, Any]]:
    """The parameters to inject into each figure's notebook. Prints the notices."""
    for word in args.figures:
        if not (word.isascii() and word.isdigit() and 1 <= int(word) <= 12):
            raise ValueError(f"unknown figure {word!r}; the figures are 1 to 12")
    figures = sorted(set(map(int, args.figures))) or (_DISTINCT if args.scenario else range(1, 13))
    changes, settings = _changes(args.set, list(parameters.SETTINGS))
    for key in settings:
        if not set(figures) & set(parameters.SETTINGS[key]):
            users = " and ".join(map(str, parameters.SETTINGS[key]))
            raise ValueError(f"{key} has no effect on these figures, only on {users}")
    own = parameters.load_scenario(args.scenario, **changes) if args.scenario else None
    scenarios: dict[int, Scenario] = {
        n: own or paper.scenario(n).replace(**changes) for n in figures
    }
    if (args.set or own) and args.out is None:
        raise ValueError("--set and --scenario need --out DIR, so that the paper's figures stay")
    if own and 4 in scenarios and "vdop" not in changes:
        scenarios[4] = own.replace(vdop=own.vdop / 2)  # as the paper does

    notices = [
        f"{wording.name(s)}: {text}" for s in scenarios.values() for text in wording.notices(s)
    ]
    if skipped := [n for n, s in scenarios.items() if n >= 9 and s.receivers == 2]:
        notices.append(f"{wording.NO_HEALTHY_RECEIVER}: skipping {', '.join(map(str, skipped))}.")
    for notice in dict.fromkeys(notices):
        print(f"Notice: {notice}", flush=True)
    return {
        n: (dataclasses.asdict(s) if own else changes)
        | {key: value for key, value in settings.items() if n in parameters.SETTINGS[key]}
        for n, s in scenarios.items()
        if n not in skipped
    }


def _reproduce(args: argparse.Namespace) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = checks.whole("--jobs", (cores or 1) if args.jobs is None else args.jobs, 1)
    timeout = checks.whole("--timeout", args.timeout, 1, 1e6)
    if plan := _plan(args):
        from ._commands.reproduce import RunError, reproduce  # papermill is slow to import

        folder, out = args.notebooks or notebooks.SHIPPED, args.out or Path("figures")
        try:
            print(reproduce(plan, folder, out, workers, timeout))
        except RunError as error:
            print(f"laaslib: {error}", file=sys.stderr)
            return 1
    return 0
