"""The frozen readings: a file a release, a line a table, and kinds that agree under one key."""

import hashlib

from tests.compatibility.readings.corpus import FOLDER, compact, read_lines, tables

FROZEN = FOLDER / "frozen"
LONGEST = 180


def digest(reading):
    return "#" + hashlib.sha256(compact(reading).encode()).hexdigest()[:10]


def is_digest(stored):
    return isinstance(stored, str)


def agrees(stored, reading):
    return stored == (digest(reading) if is_digest(stored) else reading)


def frozen():
    """By table and kind, the stored reading of each release."""
    found = {}
    for path in sorted(FROZEN.glob("*.jsonl")):
        for line in read_lines(path):
            name = line.pop("id")
            for kinds, stored in line.items():
                for kind in kinds.split():
                    found.setdefault((name, kind), {})[path.stem] = stored
    return found


def freeze(release, readings):
    """Add to a release's file the readings that no file has. Returns how many were added."""
    known, added = frozen(), 0
    kept = {key: each[release] for key, each in known.items() if release in each}
    for key, reading in readings.items():
        if key not in kept and not any(agrees(s, reading) for s in known.get(key, {}).values()):
            # The numbers of the real data belong to others.
            hidden = tables()[key[0]].real or len(compact(reading)) > LONGEST
            kept[key] = digest(reading) if hidden else reading
            added += 1
    grouped = {}
    for (name, kind), stored in sorted(kept.items()):
        grouped.setdefault(name, {}).setdefault(compact(stored), []).append(kind)
    lines = (
        {"id": name} | {" ".join(kinds): kept[name, kinds[0]] for kinds in alike.values()}
        for name, alike in grouped.items()
    )
    text = "".join(compact(line) + "\n" for line in lines)
    (FROZEN / f"{release}.jsonl").write_text(text, "utf-8", newline="\n")
    return added
