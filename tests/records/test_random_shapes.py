"""Records written out in random shapes read back the same, or stop with a message."""

import random
from collections import Counter

import pytest

import popmod
from tests.support.common import small

DEER = {"bucks": {"males": "1.5+"}, "antlerless": {"females": "all", "males": 0.5}}
SEXES = {"F": ["F", "Female", "female"], "M": ["M", "Male", "male"]}
AGES = [0.5, 1.5, 2.5]


def truth(chance):
    years = range(2011, 2011 + chance.randint(3, 4))
    return {(y, s, a): chance.randint(2, 9) for y in years for s in "FM" for a in AGES}


def written(animals, chance):
    """The rows of one shape, and whether it hides a split that only the user can settle."""
    sex = {s: chance.choice(words) for s, words in SEXES.items()}
    parted = chance.choice([None, None, "Weapon", "Park"])
    cells = []
    for (year, s, age), n in animals.items():
        row = {"Year": year, "Sex": sex[s], "Age": age}
        some = chance.randint(1, n - 1)
        cells += (
            [(row | {parted: "A"}, some), (row | {parted: "B"}, n - some)] if parted else [(row, n)]
        )
    across = chance.choice([(), ("Age",), ("Sex",), ("Year",), ("Sex", "Age"), "list"])
    if across == "list":
        rows = [dict(row) for row, n in cells for _ in range(n)]
        chance.shuffle(rows)
        return [row | {"Tag": f"T{at}"} for at, row in enumerate(rows)], False
    table, count = {}, chance.choice(["Count", "Number", "N", "Quantity"])
    for row, n in cells:
        down = {key: value for key, value in row.items() if key not in across}
        header = " ".join(str(row[key]) for key in across) or count
        table.setdefault(tuple(down.values()), down)[header] = n
    return list(table.values()), parted == "Park"


def as_text(rows, chance):
    """With stray columns and rows."""
    headers = list(rows[0])
    for stray in chance.sample(["Notes", "Entered by", "Observer"], chance.randint(0, 2)):
        headers.insert(chance.choice([0, len(headers)]), stray)
        rows = [row | {stray: "kept on file"} for row in rows]
    lines = [headers, *([row[header] for header in headers] for row in rows)]
    if chance.random() < 0.3:
        lines.insert(chance.randint(2, len(lines) - 1), [])
    if chance.random() < 0.3:
        lines.insert(chance.randint(2, len(lines) - 1), headers)
    lines = chance.choice([[], [["Check station"]], [["Deer, all areas"], []]]) + lines
    lines += chance.choice([[], [[], ["Source: the district office"]]])
    mark = chance.choice(",;\t")
    return "".join(mark.join(f'"{cell}"' for cell in line) + "\n" for line in lines)


def as_harvest(path):
    history = small(hunt_categories=DEER, harvest=None, harvest_history=path).harvest_history
    return {(year, name): n for year, kill in history.items() for name, n in kill.items()}


def as_samples(path):
    samples = small(hunt_categories=DEER, harvest=None, aged_harvest=path).aged
    bins = ((s.year, min(one), n) for s in samples for one, n in zip(s.bins, s.counts, strict=True))
    return {(year, sex[0].upper(), age + 0.5): n for year, (sex, age), n in bins}


def as_reconstructed(path):
    rows = popmod.reconstruct(path, last_rate=0.5, by="sex")["abundance"]
    return {(r["year"], r["group"][0].upper(), r["age"]): r["harvest"] for r in rows}


def as_catch_curve(path):
    rows = popmod.survival(path, by="year,sex")["catch_curve"]
    words = (sorted(row["group"].replace(",", "").split()) for row in rows)
    return {(int(y), s[0].upper(), r["x"]): r["nx"] for (y, s), r in zip(words, rows, strict=True)}


@pytest.mark.parametrize("seed", range(120))
def test_every_command_reads_back_the_same_animals(write, seed):
    chance = random.Random(seed)
    animals = truth(chance)
    rows, must_ask = written(animals, chance)
    path = write("t.csv", as_text(rows, chance))
    kill = Counter()
    for (year, sex, age), n in animals.items():
        kill[year, "bucks" if sex == "M" and age > 1 else "antlerless"] += n
    for read, expected in ((as_harvest, kill), (as_samples, animals)):
        if must_ask:
            with pytest.raises(popmod.InputError, match="Park"):
                read(path)
        else:
            assert read(path) == expected
    for read in (as_reconstructed, as_catch_curve):  # `by` says what is to be pooled
        assert read(path) == pytest.approx(animals)
