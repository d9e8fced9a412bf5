"""Reading `aged_harvest`."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from popmod.errors import Problems, quoted, suggest
from popmod.messages import Key, Option, Phrase, Place
from popmod.records.aged.bins import Cells, Entry, empty_bins, joined, samples_of
from popmod.records.aged.entries import POOLED, UNAGED, plain_records
from popmod.records.aged.kind import AgedAnimals
from popmod.records.aged.samples import AgedSample
from popmod.records.aged.table import REST, AgedTable
from popmod.records.harvest.categories import Categories
from popmod.records.reader.reading import Reading, beside_its_file
from popmod.records.reader.roles import Record
from popmod.records.reader.source import Source
from popmod.records.vocabulary.age_labels import AgeLabel, read_label
from popmod.records.vocabulary.animals import UNKNOWN, class_in
from popmod.tables.headers import words_of
from popmod.tables.runs import describe
from popmod.tables.sheet import listed

KEY = "aged_harvest"


def read_aged_harvest(
    sources: Sequence[Source], every: Categories, reading: Reading, whole: bool
) -> tuple[list[AgedSample], list[list[Entry]]]:
    """The samples, and each table's entries in all its years. `whole` tables are the harvest."""
    problems, tables, binned = Problems(), [], []
    for source in sources:
        with problems.gather(), beside_its_file(KEY, source):
            table = _Table(source, every, reading, whole)
            tables.append(table.entries())
            last = reading.until.get(KEY, math.inf)
            binned += table.binned([entry for entry in tables[-1] if entry.year <= last])
    problems.check()
    order = list(every.members)
    years = _by_year(binned).items()
    samples = [sample for year, entries in years for sample in samples_of(year, entries, order)]
    if binned and not samples:
        text = "no hunt category has animals in two or more age groups, so there is no aged sample."
        reading.warnings.append(sources[0].place.warning("no-aged-sample", text))
    return samples, tables


def _by_year(entries: Iterable[Entry]) -> dict[int, list[Entry]]:
    years = defaultdict(list)
    for entry in entries:
        years[entry.year].append(entry)
    return dict(sorted(years.items()))


def _ends(age: str) -> tuple[float, float]:
    label = read_label(age, None, Place())
    return label.start, math.inf if label.plus else label.end or label.start


class _Table:
    def __init__(self, source: Source, every: Categories, reading: Reading, whole: bool) -> None:
        if not every.members:
            raise source.place.error("ages are of a hunt's kill; add hunt_categories")
        self._source, self._every, self._hunted = source, every, every.only(source.categories)
        # For each category named and each sex, the ages that the table has.
        self._labels: dict[tuple[str | None, str], dict[str, Cells]] = defaultdict(dict)
        table, records = reading.read(KEY, source, AgedAnimals(one_herd=True))
        self._sheet, self._records = table.sheet, plain_records(AgedTable.of(table, records), whole)
        reading.kept(KEY, table, self._records)
        if not source.sex and all(
            r.keys.sex == POOLED and not r.keys.category for r in self._records
        ):
            self._check_titles()

    def _check_titles(self) -> None:
        """A sheet or a title may be all that gives the animals' sex."""
        sheet = self._sheet
        classes = {w: class_in(w) for t in (sheet.name, *sheet.titles) for w in words_of(t)}
        said = {w: c for w, c in classes.items() if c and len(w) > 1 and c.sex != UNKNOWN}
        sexes = {c.sex or "antlerless": w for w, c in said.items() if c.sex or c.antlerless}
        held = {sex for members in self._hunted.members.values() for sex, _ in members}
        if len(sexes) != 1 or len(held) < 2:
            return
        ((sex, word),) = sexes.items()
        if sex in held or not self._source.categories:
            option = (
                Option("sex", sex) if sex in held else Option("categories", self._every.named(word))
            )
            text = (
                f"its name or title says {quoted(word)}, but its animals are read as of both sexes."
            )
            sheet.warn("sex-in-title", text, ("if they are not, say ", option))

    def _note(self, text: str, *remedies: Phrase) -> None:
        self._sheet.note("left-out-of-samples", f"{text}.", *remedies)

    def entries(self) -> list[Entry]:
        problems, found = Problems(), []
        for record in self._records:
            with problems.gather():
                found.append(self._entry(record))
        problems.check()
        if outside := sum(entry.number or 0 for entry in found if not entry.kill):
            self._note(f"{outside:,g} animals are not of its categories, and are left out")
        return [entry for entry in found if entry.kill]

    def _entry(self, record: Record) -> Entry:
        keys, source, place = record.keys, self._source, self._sheet.place(record.cell)
        sex = source.sex or keys.sex
        if keys.sex not in (sex, POOLED):
            raise source.place.error(
                f"{self._sheet.source} has {keys.sex} too",
                ("remove ", Option("sex")),
                ("pick rows with ", Option("where")),
            )
        name = self._every.named(keys.category) if keys.category else None
        if keys.category and name is None:
            remedy = suggest(keys.category, self._every.members)
            raise place.error(f"no hunt category {quoted(keys.category)}", remedy)
        known = self._labels[name, sex]
        if keys.age not in known:
            known[keys.age] = self._kill(name, sex, keys.age)
        if record.number and keys.age not in (UNAGED, REST):
            self._check(name, sex, keys.age, known[keys.age], place)
        return Entry(keys.year or 0, known[keys.age], record.number, sex, keys.age, place)

    def _kill(self, name: str | None, sex: str, age: str) -> Cells:
        first, last = (0.5, math.inf) if age in (UNAGED, REST) else _ends(age)
        oldest, cells = self._every.ages - 1, set()
        for each, members in self._hunted.members.items():
            # In spring an animal has had a birthday since the Fall whose class it keeps.
            early = 0.25 * (each in self._every.spring)
            low, high = (math.floor(min(end, 1e9) - early) for end in (first, last))
            if name in (None, each) and (low <= oldest or self._every.plus_group):
                ages = range(min(low, oldest), min(high, oldest) + 1)
                cells |= {(each, s, a) for s, a in members if a in ages and sex in (s, POOLED)}
        return frozenset(cells)

    def _check(self, name: str | None, sex: str, age: str, kill: Cells, place: Place) -> None:
        every, who = self._every, f"{'animals' if sex == POOLED else sex} aged {age}"
        if not kill and _ends(age)[0] >= every.ages and not every.plus_group:
            raise place.error(
                f"{who} are past the oldest age, {every.ages - 0.5:g}",
                ("raise ", Key("ages.oldest")),
                ("say ", Key("ages.plus_group", True)),
            )
        if not kill and (not self._source.categories or name in self._source.categories):
            spring = " (in spring, last Fall's young are aged 1 or 0.5)" if every.spring else ""
            raise place.error(
                f"{who} are not in {quoted(name) if name else 'any hunt category'}{spring}",
                "widen a category",
                ("leave such rows out with ", Option("where"), " or ", Option("categories")),
            )
        names = [each for each in every.members if each in {cell[0] for cell in kill}]
        twice = len({cell[1:] for cell in kill}) < len(kill) and not self._source.categories
        if twice or len({each in every.spring for each in names}) > 1:
            raise place.error(
                f"{who} could be of {' or '.join(names)}",
                "add a column headed category",
                ("say ", Option("categories", names[0])),
            )

    def binned(self, entries: list[Entry]) -> list[Entry]:
        """The entries that make samples, with a 0 for each bin that a year lacks."""
        if unaged := sum(e.number or 0 for e in entries if e.age in (UNAGED, REST)):
            self._note(f"{unaged:,g} animals have no age, and are left out of the aged samples")
        aged = [entry for entry in entries if entry.age not in (UNAGED, REST)]
        years = {year: self._sexed(self._used(found)) for year, found in _by_year(aged).items()}
        kept = [entry for found in years.values() for entry in found]
        if unsexed := sum(e.number or 0 for e in aged) - sum(e.number or 0 for e in kept):
            self._note(f"{unsexed:,g} animals have no sex, and are left out of the aged samples")
        if blanks := [f"{e.sex} {e.age} in {e.year}" for e in kept if e.number is None]:
            self._note(
                f"a blank is not 0, so these are left out of their samples: {listed(blanks)}"
            )
        kills = {year: {entry.kill for entry in found} for year, found in years.items()}
        if mixed := [year for year, own in kills.items() if len(joined(own)) < len(own)]:
            self._note(f"groups that overlap are pooled in {describe(mixed)}")
        usual = sorted(dict.fromkeys(entry.kill for entry in kept), key=len) + self._between(kept)
        for found in years.values():
            kept += [replace(found[0], kill=k, number=0.0) for k in empty_bins(found, usual)]
        return kept

    def _between(self, entries: list[Entry]) -> list[Cells]:
        """A bin for every age from each sex's youngest to its oldest."""
        used, bins, short = {(entry.sex, entry.age) for entry in entries}, [], {}
        for (name, sex), known in sorted(self._labels.items(), key=lambda p: p[0][1] == POOLED):
            if not (ends := [_ends(age) for age in known if (sex, age) in used]):
                continue
            first, last = min(low for low, _ in ends), max(high for _, high in ends)
            steps = range(int(min(last - first, self._every.ages)) + 1)
            bins += [self._kill(name, sex, str(AgeLabel(first + step))) for step in steps]
            if 1 <= last < math.inf:
                older = self._kill(name, sex, str(AgeLabel(last + 1, plus=True)))
                if older - {cell for entry in entries for cell in entry.kill}:
                    short[f"{'animals' if sex == POOLED else sex} over {last:g}"] = last
        if short:
            self._note(
                f"{' and '.join(short)} are taken to have been left out of the samples",
                f"if the oldest age holds them, write it like {max(short.values()):g}+",
            )
        return bins

    @staticmethod
    def _used(entries: list[Entry]) -> list[Entry]:
        """A year's entries, less the blanks under a way of grouping that it did not use."""

        def replaced(blank: Entry, other: Entry) -> bool:
            (first, last), (low, high) = _ends(blank.age), _ends(other.age)
            return bool(blank.kill & other.kill) and first <= high and low <= last

        filled = [entry for entry in entries if entry.number is not None]
        return [
            e for e in entries if e.number is not None or not any(replaced(e, f) for f in filled)
        ]

    @staticmethod
    def _sexed(entries: list[Entry]) -> list[Entry]:
        """A few animals of unknown sex must not pool the sexes of all the others."""
        sexed = [entry for entry in entries if entry.sex != POOLED]
        clash = [e for e in entries if e.sex == POOLED and any(e.kill & s.kill for s in sexed)]
        if sum(e.number or 0 for e in clash) > sum(e.number or 0 for e in sexed):
            return entries
        return [entry for entry in entries if entry not in clash]
