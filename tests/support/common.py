"""Paths, a small herd to vary, and the comparison of whole results."""

import csv
import sys
from pathlib import Path

import pytest

import popmod

ROOT = Path(__file__).parents[2]
SCENARIOS = ROOT / "scenarios"
DATA = ROOT / "tests" / "data"
REAL_DATA = ROOT.parent / "shared" / "data"
DEER, ELK = SCENARIOS / "deer.yaml", SCENARIOS / "hard-winters.yaml"
WORKED = DATA / "worked-example" / "scenario.yaml"
POPMOD = [sys.executable, "-m", "popmod"]

needs_real_data = pytest.mark.skipif(
    not REAL_DATA.is_dir(), reason="the real data belong to others and are not in the project"
)
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals or limits")

# Unhunted, its females have R0 = 0.5 × (0.4 + 0.32 + 0.256 + ...) × 2 = 2.
SMALL = {
    "years": 6,
    "ages": {"oldest": 2.5, "plus_group": True},
    "initial": {"females": [300, 200, 500], "males": [300, 150, 150]},
    "survival": {"females": [0.5, 0.8, 0.8], "males": [0.5, 0.7, 0.7]},
    "breeding": {"clutch_size": [0, 2, 2], "first_mating_age": 1.5},
    "hunt_categories": {"bucks": {"males": "1.5+"}, "does": {"females": "1.5+"}},
    "harvest": {"all": {"bucks": 100, "does": 50}},
}


def small(**keys):
    """The small herd with these keys replaced, or removed by None."""
    return popmod.from_dict({k: v for k, v in (SMALL | keys).items() if v is not None})


def read_csv(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def as_rows(result):
    return {name: table.rows() for name, table in result.items()}


def assert_same(found, expected, rel=1e-9):
    """Two lists of rows agree in every column that `expected` has."""
    found, expected = list(found), list(expected)
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected, strict=True):
        for name, value in theirs.items():
            is_number = isinstance(value, float)
            assert ours[name] == (pytest.approx(value, rel=rel, abs=rel) if is_number else value), (
                name
            )


def printed(text):
    """Figures as a source prints them: each may be cut or rounded in its last place."""
    places = [len(figure.partition(".")[2]) for figure in text.split()]
    pairs = zip(text.split(), places, strict=True)
    return [pytest.approx(float(figure), abs=1.0001 * 10**-place) for figure, place in pairs]


def flat(rows):
    return [value for row in rows for value in row]
