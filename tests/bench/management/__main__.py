"""Manage simulated herds for ten years, and print what became of them under each manager."""

import argparse
import json
import pkgutil
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import popmod

from .measures import table
from .planner import planner
from .rivals import nothing, oracle
from .species import KINDS
from .spreadsheet import spreadsheet
from .stand_in import stand_in
from .trial import manage, world

MANAGERS = {
    "oracle": oracle,
    "spreadsheet": spreadsheet,
    "nothing": nothing,
    "popmod": planner,
    "stand-in": stand_in,
}


def _options():
    parser = argparse.ArgumentParser(prog="management-study", description=__doc__)
    add = parser.add_argument
    add("--kind", choices=KINDS, default="deer and elk")
    add("--herds", type=int, default=60)
    add("--first-seed", type=int, default=1000, help="seeds under 1000 are for tuning")
    add("--workers", type=int, default=1)
    add("--managers", default="oracle,spreadsheet,popmod", help="also stand-in, or nothing")
    add("--max-change", metavar="25%", help="limit the yearly change of popmod's female hunts")
    add("--keep", type=Path, metavar="FOLDER", help="save and resume; use one for each revision")
    add("--summarise", action="store_true", help="run nothing, and report the herds already kept")
    options = parser.parse_args()
    if options.summarise and not options.keep:
        parser.error("--summarise needs --keep")
    return options


def _managers(options):
    managers = {}
    for name in options.managers.split(","):
        if name in ("popmod", "stand-in") and options.max_change:
            limited = partial(MANAGERS[name], max_change=options.max_change)
            managers[f"{name}, max change {options.max_change}"] = limited
        else:
            managers[name] = MANAGERS.get(name) or pkgutil.resolve_name(name)
    return managers


def _herd(options, seed):
    """One herd's runs, by manager. Those that were kept are not run again."""
    path = options.keep and options.keep / f"{options.kind.replace(' ', '-')}-{seed}.json"
    runs = json.loads(path.read_text()) if path and path.exists() else {}
    missing = {name: each for name, each in _managers(options).items() if name not in runs}
    if missing and not options.summarise:
        start = world(options.kind, seed)
        runs |= {name: manage(start, manager) for name, manager in missing.items()}
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".part").write_text(json.dumps(runs))
            path.with_suffix(".part").replace(path)
    return runs


def main():
    options = _options()
    names = list(_managers(options))
    seeds = range(options.first_seed, options.first_seed + options.herds)
    with ProcessPoolExecutor(options.workers) as pool:
        herds = [
            runs for runs in pool.map(partial(_herd, options), seeds) if set(names) <= set(runs)
        ]
    if not herds:
        raise SystemExit("No herd has been run under all of these managers.")
    print(f"popmod {popmod.__version__}, from {Path(popmod.__file__).parent}")
    print(f"{len(herds)} simulated herds ({options.kind}), seeds from {seeds[0]}; ± one SE")
    print(table(herds, names))


if __name__ == "__main__":
    main()
