"""Aged animals as a kind of table: counts with ages down or across, or a row an animal."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from popmod.errors import quoted
from popmod.messages import Phrase
from popmod.records.aged import shapes
from popmod.records.reader import captions, counting, values
from popmod.records.reader.kind import Kind, Repeats
from popmod.records.reader.roles import (
    COUNT,
    NOT_UNDERSTOOD,
    AsKey,
    AsValue,
    Keys,
    Record,
    Role,
    Unread,
)
from popmod.records.reader.series import Series, SeriesTable
from popmod.records.reader.years import plain_year, year_in_header
from popmod.records.vocabulary import keys
from popmod.records.vocabulary import life_tables as words
from popmod.records.vocabulary.age_labels import is_an_age
from popmod.records.vocabulary.animals import UNKNOWN, class_in, sex_in, sex_word
from popmod.records.vocabulary.kills import KILLS, of_kills
from popmod.tables.headers import squeeze
from popmod.tables.layout import Layout
from popmod.tables.numbers import looks_numeric

# The number that was aged, where the table has shares of it.
SAMPLE = "sample_size"
SUM_OF_SEXES = "it is the sum of the sexes"
_COARSER = Unread("another column has the ages", harmless=True)
_PLAIN_TOTAL = re.compile("(grand)?totals?|sum|total(harvest|kill)")


@dataclass
class AgedAnimals(Kind):
    """With `yearly`, ages are whole years apart, and each row needs its year."""

    one_herd: bool = False
    yearly: bool = True
    across: bool = False

    name = "aged animals"
    needs = "an age and a count, or ages across the top like female_0, age_1 or 2.5+"
    wanted = ("sex", "age", COUNT)
    labels = ("label",)
    lists_animals = True
    counts_bare_numbers = True

    def role_of(self, heading: str) -> Role | None:
        animals, name = class_in(heading), words.of_ages(heading)
        if animals and animals.age not in ("", UNKNOWN):
            fixed = Keys(sex=animals.sex, age=animals.age)
            return AsValue(COUNT, fixed=fixed, part=bool(animals.part))
        if name == "age" and (not self.one_herd or "age" in heading.lower()):
            return AsKey("age", keys.ages_a_year(heading))
        if kill := of_kills(heading) or ("total" if squeeze(heading) == "all" else None):
            measure, _, of = kill.partition(" ")
            return AsValue(measure, fixed=Keys(sex=of), enough=False)
        if squeeze(heading) == squeeze(SAMPLE):
            return AsValue(SAMPLE, enough=False)
        sex = sex_in(sex_word(heading)) if name == "nx" or animals else None
        if sex and not year_in_header(heading):
            return AsValue(COUNT, fixed=Keys(sex=sex))
        if keys.names_a_count(heading) or (name == "nx" and not year_in_header(heading)):
            usual = keys.names_a_count(heading) or words.is_standard(heading)
            return AsValue(COUNT, weak=not usual, enough=False)
        key = keys.key_of(heading)
        is_group = (
            key == "category"
            or squeeze(heading) == "season"
            or (name == "group" and key not in ("sex", "year"))
        )
        return AsKey("group") if is_group and not self.one_herd else None

    def role_named(self, name: str) -> Role | None:
        return AsValue(COUNT) if name in ("harvest", "harvested") else self.role_of(name)

    def is_plainly(self, names: set[str]) -> bool:
        return "age" in names or shapes.are_ages(names, self.one_herd)

    def layouts(self, down: Layout, years_across: Layout) -> list[Layout]:
        return shapes.layouts(self, down, years_across)

    def prepare(self, table: SeriesTable) -> None:
        of_ages = [each for each in table.measuring(COUNT) if each.value.fixed.age]
        ages = table.keyed("age")
        self.across = bool(of_ages) and (
            not ages or len(of_ages) > 2 or not any(map(is_an_age, ages[0].texts))
        )
        plain = [each for each in ages if each.said or squeeze(each.heading) == "age"]
        for each in ages if self.across else [s for s in ages if plain and s not in plain]:
            each.role = NOT_UNDERSTOOD if self.across else _COARSER
        if self.across:
            _sexes_from_titles(table)
        elif ages:
            table.unread(of_ages, "the ages run down the side")
        for each in (s for s in table.keyed("label") if s.column and (ages or self.across)):
            is_sex = not table.keyed("sex") and each.texts and all(map(sex_in, each.texts))
            each.role = AsKey("sex") if is_sex else NOT_UNDERSTOOD
        if not self.one_herd:
            self._name_groups(table, of_ages)

    def _name_groups(self, table: SeriesTable, of_ages: list[Series]) -> None:
        for at, each in enumerate(table.keyed("year")):
            is_year = all(re.match(r"-?\d+(\D|$)", plain_year(text)) for text in each.texts)
            if not self.yearly and (at or not is_year or len(each.texts) != len(_years(each))):
                each.role = AsKey("group")
        for each in (s for s in table.keyed("group") if squeeze(s.heading) == "population"):
            varied = len(each.texts) > max(len(each.cells) / 2, 1)
            if varied and all(map(looks_numeric, each.texts)) and not table.measuring(COUNT):
                each.role = AsValue(COUNT)
        for each in [
            s for s in table.unknown if self.across and s.head.column < of_ages[0].head.column
        ]:
            if table.rows_repeat(table.keyed("year", "unit", "group", "sex", "part")):
                each.role = AsKey("group")

    def settle(self, table: SeriesTable) -> None:
        for each in table.values:
            if each.value.fixed.sex:
                table.spellings.setdefault(
                    each.value.fixed.sex, sex_word(each.heading) or each.value.fixed.sex
                )
        if self.across or any(each.value.fixed.age for each in table.values):
            self._settle_across(table)
            codes = captions.age_codes(table.sheet)
            if any(each.value.fixed.age in codes for each in table.values):
                text = "a title or footnote gives codes for ages, but they are read as years."
                table.sheet.warn("age-codes", text, "head the columns with the ages")
        elif ages := table.key("age"):
            self._settle_down(table, ages)
        elif table.sheet.rows:
            raise table.cannot_tell()
        if not (self.yearly and not self.one_herd):  # only a reconstruction scales to the kill
            kills = table.measuring(*KILLS[1:3], *([] if self.across else ["total"]))
            kills += [s for s in table.measuring("total") if self.one_herd and not _is_plain(s)]
            table.unread(dict.fromkeys(kills), "it is a whole kill, and no count of an age")

    def _settle_across(self, table: SeriesTable) -> None:
        for each in table.measuring(COUNT):
            if each.is_bare:
                each.becomes(SAMPLE)
            elif not each.value.fixed.age:
                table.unread([each], "it has no age")
        for total in table.measuring("total", SAMPLE):
            sex = total.value.fixed.sex
            parts = [s for s in table.measuring(COUNT, "unaged") if sex in ("", s.value.fixed.sex)]
            values.fill_blanks(parts, values.gaps(table, total, parts))

    def _settle_down(self, table: SeriesTable, ages: Series) -> None:
        """Harvest is the count by age, unless another column is, or it is the same at every age."""
        samples = list(table.rows_by(table.keyed("year", "unit", "group", "sex", "part")))

        def is_steady(series: Series) -> bool:
            held = ({series.cells[r].text for r in rows if r in series.cells} for rows in samples)
            return (
                all(len(texts - {""}) < 2 for texts in held)
                and max(map(len, samples), default=0) > 1
            )

        sexed = [each for each in table.measuring(COUNT) if each.value.fixed.sex]
        if len(sexed) == 1 and len(sexed[0].heading) == 1 and table.measuring(COUNT) != sexed:
            sexed.pop().role = NOT_UNDERSTOOD  # a lone M or F is some other symbol
        if table.keyed("sex"):
            table.unread(sexed, "each row has its own sex")
        totals = [each for each in table.measuring("total") if not each.said]
        scaled = self.yearly and not self.one_herd
        counted = table.measuring(COUNT)
        if not any(each.is_numeric or not each.texts for each in counted):
            found = [each for each in totals if not (scaled and is_steady(each))]
            for each in [s for s in found if not _is_plain(s)] or found or table.measuring(SAMPLE):
                each.becomes(COUNT)
        bare = [each for each in table.measuring(COUNT) if each.is_bare]
        if sexed := [each for each in table.measuring(COUNT) if each not in bare]:
            sums = [*bare, *(each for each in table.measuring("total") if not is_steady(each))]
            for each in (each for each in sums if not each.value.fixed.sex):
                gaps = values.gaps(table, each, sexed)
                values.warn_of_gaps(table, each, gaps)
                # A column such as Count is the table's own count. A Total is only a check.
                is_total = re.search("total|sum|^all$", each.heading, re.I) and not each.said
                why = "it is a check on the sexes" if is_total else SUM_OF_SEXES
                table.unread([each], why, harmless=True)
        elif counting.count_column(table, bare) is None and table.sheet.rows:
            counting.each_row_an_animal(table, ages)
        self._check_unit(table, ages)

    def _check_unit(self, table: SeriesTable, ages: Series) -> None:
        """A life table may run in months, but a harvest's jaws go by years."""
        if ages.role == AsKey("age") or self.yearly or (table.listed and table.keyed("year")):
            return
        ages.role = AsKey("age")
        text = f"the rates are for one step of {quoted(ages.heading)}, which is not a year."
        (table.sheet.warn if table.listed else table.sheet.note)("age-unit", text)

    def subjects(self, table: SeriesTable) -> Collection[str]:
        """Shares of the ages are checked with the numbers, and survival needs no more than them."""
        living = () if self.yearly else ("surveys", "other deaths", "a density", "a rate")
        return self.name, "harvest", "a share", *living

    def keys_of(self, role: AsValue, keys: Keys) -> Keys:
        return keys if role.measure == COUNT else keys._replace(age="")

    def repeats(self, measure: str) -> Repeats:
        return Repeats.ADDED_AS_PARTS if measure == COUNT or self.across else Repeats.SAME

    def counts_animals(self, measure: str) -> bool:
        return measure != COUNT  # the counts may be shares, which are checked together

    def blank_is_none(self, role: AsValue) -> bool:
        return role.measure == "unaged"

    def ways_to_read(self, table: SeriesTable, unread: list[Series]) -> list[Phrase]:
        numbers = [each.heading for each in unread if each.is_numeric and each.heading]
        if numbers and self.yearly and not self.one_herd:
            return [
                (
                    f"if {quoted(numbers[0])} is the harvest, say ",
                    table.saying({"total": numbers[0]}),
                )
            ]
        return super().ways_to_read(table, unread)

    def written(self, records: list[Record]) -> list[tuple[dict[str, str], str, Record]]:
        named = any(record.keys.category for record in records)
        rows = []
        for record in records:
            own = {"category": record.keys.category or "NA"} if named else {}
            rows.append((own | {"sex": record.keys.sex, "age": record.keys.age}, "number", record))
        return rows


def _years(series: Series) -> set[str]:
    return {plain_year(text)[:4] for text in series.texts}


def _is_plain(total: Series) -> bool:
    bare = squeeze(total.heading.replace(sex_word(total.heading), ""))
    return total.said or _PLAIN_TOTAL.fullmatch(bare) is not None


def _sexes_from_titles(table: SeriesTable) -> None:
    """A sex may stand above the first of its ages. Where each ends in a Total, it is that sex's."""
    above, sexes = "", {}
    for each in (each for each in table.values if each.column):
        assert each.column is not None
        above = sex_word(each.column.title) if each.column.title else above
        sexes[each] = above
    for each, word in sexes.items():
        role = each.value
        twins = [other for other in sexes if other.heading == each.heading]
        if word and not role.fixed.sex and (role.fixed.age or len(twins) > 1):
            sex = sex_in(word) or ""
            table.spellings.setdefault(sex, word)
            each.role = replace(role, fixed=role.fixed._replace(sex=sex))
