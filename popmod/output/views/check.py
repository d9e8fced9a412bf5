"""A scenario as it was understood."""

from itertools import groupby

from popmod.output.blocks import Block, Col, pivot
from popmod.output.styles import (
    BRIEF,
    COUNT,
    INTEGER,
    PRECISE,
    TENTHS,
    TEXT,
    WORDS,
    Percent,
    Significant,
    show,
)
from popmod.studies.result import Result
from popmod.tables.table import Row, Table

_AS_TYPED = Significant(6, commas=True)


def schedules(table: Table) -> list[Block]:
    numbers = [
        Col("age", "Age", PRECISE),
        Col("initial_females", "Initial females", TENTHS),
        Col("initial_males", "Initial males", TENTHS),
        Col("female_survival", "Female survival"),
        Col("male_survival", "Male survival"),
        Col("clutch_size", "Clutch size"),
        Col("proportion_male", "Share male"),
        Col("proportion_breeding", "Share breeding"),
    ]
    halves = [
        Col("age", "Age", PRECISE),
        Col("female_summer", "Females, summer"),
        Col("female_winter", "Females, winter"),
        Col("male_summer", "Males, summer"),
        Col("male_winter", "Males, winter"),
    ]
    differ = any(table[f"{sex}_summer"] != table[f"{sex}_winter"] for sex in ("female", "male"))
    return [
        Block("Schedules", table, numbers),
        *([Block("Survival by season", table, halves)] if differ else []),
    ]


def categories(table: Table) -> Block:
    columns = [
        Col("category", "Category", TEXT),
        Col("females", "Female ages", TEXT),
        Col("males", "Male ages", TEXT),
        Col("wounding_loss", "Wounding loss", Percent(1)),
        Col("vulnerability", "Vulnerability", TEXT),
    ]
    if any((row["season"], row["order"]) != ("fall", 1) for row in table):
        columns[1:1] = [Col("season", "Season", WORDS), Col("order", "Order", INTEGER)]
    if any(row["available"] < 1 for row in table):
        columns.append(Col("available", "Available", Percent(1)))
    return Block("Hunt categories", table, columns)


def settings(table: Table) -> Block:
    return Block("", table, [Col("setting", "Setting", TEXT), Col("value", "As understood", TEXT)])


def changes(table: Table) -> Block:
    columns = [
        Col("years", "Years", TEXT),
        Col("rate", "Rate", WORDS),
        Col("ages", "Ages", TEXT),
        Col("value", "Value"),
    ]
    return Block("Changes", table, columns)


def _quota_in_words(row: Row, first: bool) -> str:
    """The `first` hunts of the Fall meet the pre-hunt herd."""
    closure = f", closing at {row['closes_at']}" if row.get("closes_at") else ""
    if row["animals"] is not None:
        return f"{show(row['animals'], _AS_TYPED)} animals{closure}"
    base = "its pre-hunt number" if first else "the number that it meets"
    if row["above"] is not None:
        base = f"the {'pre-hunt ' if first else ''}total over {show(row['above'], _AS_TYPED)}"
    cap = "" if row["max"] is None else f", at most {show(row['max'], _AS_TYPED)}"
    return str(row["rule"] or f"{100 * row['rate']:.6g}% of {base}") + cap + closure


def _quotas(table: Table, kinds: Table) -> Table:
    """Consecutive years with one quota share a row."""
    rows = []
    fall = {row["category"]: row["order"] for row in kinds.where(season="fall")} if kinds else {}
    for (category,), part in table.groups("category").items():
        first = fall.get(category) == min(fall.values(), default=0)
        worded = [(_quota_in_words(row, first), row["year"]) for row in part]
        for (quota, _), same in groupby(enumerate(worded), lambda p: (p[1][0], p[1][1] - p[0])):
            years = [year for _, (_, year) in same]
            span = f"{years[0]}-{years[-1]}" if len(years) > 1 else f"{years[0]}"
            rows.append({"first": years[0], "years": span, "category": category, "quota": quota})
    return Table.from_rows(sorted(rows, key=lambda row: row["first"]))


def _covariates(table: Table) -> Block:
    by_year, columns = pivot(table.where(recorded=True), "year", "parameter", "value", BRIEF)
    columns = [Col("year", "Year", INTEGER), *columns]
    return Block("Parameters by year", by_year, columns)


def _aged(table: Table) -> list[Block]:
    blocks = []
    for (names,), part in table.groups("categories").items():
        by_year, columns = pivot(part, "year", "animals", "number", _AS_TYPED)
        blocks.append(Block(f"Aged: {names}", by_year, [Col("year", "Year", INTEGER), *columns]))
    return blocks


def _effort(table: Table) -> Block:
    by_year, columns = pivot(table, "year", "category", "effort", _AS_TYPED)
    return Block("Effort", by_year, [Col("year", "Year", INTEGER), *columns])


def accounts(table: Table) -> list[Block]:
    """For each table that was read, what became of each of its columns and rows."""
    columns = [
        Col("where", "Where", TEXT),
        Col("header", "Header", TEXT),
        Col("how", "Reading", TEXT),
    ]
    blocks = []
    for (name, kind), part in table.groups("table", "kind").items():
        rows = (
            {
                "where": f"{row['part']} {row['where']}",
                "header": row["header"] or "",
                "how": row["how"] if row["used"] else f"left out: {row['how']}",
            }
            for row in part
        )
        blocks.append(Block(f"{name}, read as {kind}", Table.from_rows(rows), columns))
    return blocks


def check(result: Result) -> list[Block]:
    releases = [
        Col("year", "Year", INTEGER),
        Col("sex", "Sex", WORDS),
        Col("age", "Age", PRECISE),
        Col("number", "Number", COUNT),
    ]
    parameters = [
        Col("parameter", "Name", TEXT),
        Col("value", "Value", PRECISE),
        Col("sd", "SD"),
        Col("yearly_sd", "Yearly SD"),
        Col("follows", "Follows", TEXT),
        Col("used_in", "Used in", TEXT),
    ]
    seen = [
        Col("year", "Year", INTEGER),
        Col("season", "Season", WORDS),
        Col("measure", "Measure", TEXT),
        Col("value", "Value"),
        Col("se", "SE"),
    ]
    return [
        settings(result["settings"]),
        *schedules(result["schedules"]),
        categories(result["categories"]),
        Block(
            "Quotas",
            _quotas(result["quotas"], result["categories"]),
            [
                Col("years", "Years", TEXT),
                Col("category", "Category", TEXT),
                Col("quota", "Quota", TEXT),
            ],
        ),
        changes(result["changes"]),
        Block("Releases", result["releases"], releases),
        Block("Parameters", result["parameters"], parameters),
        _covariates(result["covariates"]),
        Block("Observations", result["observations"], seen),
        *_aged(result["aged_harvest"]),
        _effort(result["effort"]),
        *accounts(result["account"]),
        Block("", text="The scenario is valid."),
    ]
