"""A herd that was rebuilt from its harvest."""

from popmod.output.blocks import Block, Col, pivot
from popmod.output.styles import COUNT, INTEGER, TEXT, Fixed, Percent
from popmod.studies.result import Result
from popmod.tables.table import Table

_TITLES = {
    "downing": "Least pre-hunt herd, by Downing's method",
    "cohort": "Pre-hunt herd, by cohort analysis",
    "sak": "Herd by sex-age-kill",
    "ratio": "Herd by change in ratio",
}
_GROUP, _YEAR = Col("group", "Group", TEXT), Col("year", "Year", INTEGER)


def reconstruct(result: Result) -> list[Block]:
    title = _TITLES[result.settings["method"]]
    return (_cohorts if "unfinished" in result["totals"].columns else _ratios)(result, title)


def _cohorts(result: Result, title: str) -> list[Block]:
    keys = ["group"] if "group" in result["totals"].columns else []
    by_age, blocks = result["abundance"].groups(*keys), []
    columns = [
        _YEAR,
        Col("total", "Total", COUNT),
        Col("harvest", "Harvest", COUNT),
        Col("harvest_rate", "Harvest rate", Percent(1)),
        Col("aged", "Aged", COUNT),
        Col("unfinished", "Unfinished", TEXT),
    ]
    for name, totals in result["totals"].groups(*keys).items():
        named = (
            row | {"age": f"Age {row['age']:g}{'+' if row['open'] else ''}"} for row in by_age[name]
        )
        ages, headings = pivot(Table.from_rows(named), "year", "age", "number", COUNT)
        blocks += [
            Block(": ".join([title, *name]), totals, columns),
            Block("", ages, [_YEAR, *headings]),
        ]
    return blocks


def _ratios(result: Result, title: str) -> list[Block]:
    totals = result["totals"]
    keys = Block("", totals, [_GROUP, _YEAR]).shown
    herd = [
        Col("total", "Pre-hunt", COUNT),
        Col("se", "SE", COUNT),
        Col("lower", "95% lower", COUNT),
        Col("upper", "95% upper", COUNT),
        Col("posthunt", "Post-hunt", COUNT),
    ]
    shares = [
        Col("harvest", "Harvest", COUNT),
        Col("yearling_buck_share", "Yearling bucks", Percent(1)),
        Col("yearling_doe_share", "Yearling does", Percent(1)),
        Col("fawns_per_doe", "Fawns per doe", Fixed(2)),
        Col("share_before", "Share before", Percent(1)),
        Col("share_after", "Share after", Percent(1)),
    ]
    classes = result["abundance"].groups("class")
    numbers = {f"={name}": part["number"] for (name,), part in classes.items()}
    wide = Table({key.name: totals[key.name] for key in keys} | numbers)
    headings = [Col(name, name[1:].capitalize(), COUNT) for name in numbers]
    return [
        Block(title, totals, [*keys, *herd], keys=len(keys)),
        Block("Before the hunt", wide, [*keys, *headings], keys=len(keys)),
        Block("From the table", totals, [*keys, *shares], keys=len(keys)),
    ]
