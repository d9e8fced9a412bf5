"""Print the frozen readings that have changed with no decision, or freeze a release."""

import argparse

from tests.compatibility.readings.corpus import tables
from tests.compatibility.readings.differences import decided, differences, outdated, undecided
from tests.compatibility.readings.frozen import freeze, is_digest
from tests.compatibility.readings.kinds import kinds_of
from tests.compatibility.readings.releases import read_with
from tests.compatibility.readings.showing import shown


def _arguments():
    parser = argparse.ArgumentParser("python -m tests.compatibility.readings", description=__doc__)
    add = parser.add_argument
    add("--only", default="", metavar="SUBSTRING", help="the tables whose id has this")
    add(
        "--against",
        action="append",
        default=[],
        metavar="DIR",
        help="an unpacked release, to show the readings behind digests; may be repeated",
    )
    add("--decided", action="store_true", help="show the decided differences too")
    add("--entries", action="store_true", help="print only lines for decisions.yaml")
    add("--freeze", metavar="DIR", help="add an unpacked release's readings; none is replaced")
    return parser.parse_args()


def main():
    asked = _arguments()
    chosen = [table for name, table in tables().items() if asked.only in name]
    names = {table.id for table in chosen if not table.is_absent}
    if not chosen:
        raise SystemExit(f"no table's id has {asked.only!r}")
    if absent := len(chosen) - len(names):
        print(f"# {absent} tables are skipped, since the real data are absent.")
    if asked.freeze:
        keys = [(name, kind) for name in sorted(names) for kind in kinds_of(tables()[name])]
        release, readings = read_with(asked.freeze, keys)
        print(f"{release} gave {len(readings)} readings; {freeze(release, readings)} are new.")
        return 0

    found, entries = differences(names), decided()
    left, stale = undecided(found, entries), outdated(found, entries, names)
    listed = found if asked.decided else left
    if asked.entries:
        lines = [f"  - {each.entry}" for each in listed]
    else:
        hidden = sorted({(each.table, each.kind) for each in listed if is_digest(each.stored)})
        lines = shown(listed, [read_with(folder, hidden)[1] for folder in asked.against])
    for line in (*lines, *(f"# No longer differs: {entry}" for entry in stale)):
        print(line)
    crashes = sum(each.is_crash for each in left)
    print(f"\n# {len(left)} undecided, of which {crashes} crash; {len(stale)} outdated entries.")
    return int(bool(left or stale))


if __name__ == "__main__":
    raise SystemExit(main())
