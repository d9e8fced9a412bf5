"""The herd and the hunt around the present year: what a commission compares."""

from statistics import fmean

from popmod.records.measures import RATIOS, STATE
from popmod.scenario.fields import in_force
from popmod.scenario.scenario import Scenario
from popmod.tables.table import Table

# A measure, with the hunt category that it is of, if any.
Key = tuple[str, str | None]
Years = dict[int, dict[Key, float | None]]
_TOTAL: Key = ("total", None)
_HARVEST: Key = ("harvest", None)


def known_years(scenario: Scenario, summary: Table, harvest: Table) -> Years:
    """What is known of each year: from records and an earlier fit, and then from the run."""
    years: Years = {}
    for year, counts in scenario.harvest_taken.items():
        years[year] = {("harvest", name): count for name, count in counts.items()}
        years[year][_HARVEST] = sum(counts.values())
    for year in range(scenario.start_year - 200, scenario.start_year + 1):
        if dated := in_force(scenario.spec.past_estimates, year):
            row = years.setdefault(year, {})
            row |= {(name, None): getattr(dated.entry, name) for name in STATE}
            for name, there in dated.entry.prehunt.items():
                if there and (taken := row.get(("harvest", name))) is not None:
                    row["harvest_rate", name] = taken / there
    for line in summary:
        row = years.setdefault(line["year"], {})
        row |= {(name, None): line[name] for name in STATE}
        if line["harvested"] is not None:
            row[_HARVEST] = line["harvested"]
            for name in scenario.spec.hunt_categories:
                row["harvest", name] = row["harvest_rate", name] = 0.0
    for line in harvest:
        row, name = years[line["year"]], line["category"]
        row["harvest", name], row["harvest_rate", name] = line["harvested"], line["harvest_rate"]
    if aim := _aim(scenario):
        for row in years.values():
            if (total := row.get(_TOTAL)) is not None:
                row["from_objective", None] = total / aim - 1
    return dict(sorted(years.items()))


def _aim(scenario: Scenario) -> float | None:
    """The middle of the range for the total, or else of that for the density, in animals."""
    objective = scenario.spec.objective
    if objective and objective.total:
        return objective.total.middle
    if objective and objective.density and objective.area:
        return objective.density.middle * objective.area
    return None


def recorded_harvest(scenario: Scenario) -> Table:
    """`estimated` marks a number that has an error, or that takes in animals not reported."""
    rows = (
        {
            "year": year,
            "category": name,
            "harvested": count,
            "estimated": count != scenario.harvest_history[year][name]
            or not isinstance(scenario.spec.reporting_rate, dict)
            or bool(scenario.harvest_errors.get(year, {}).get(name)),
        }
        for year, counts in sorted(scenario.harvest_taken.items())
        for name, count in counts.items()
    )
    return Table.from_rows(rows, ("year", "category", "harvested", "estimated"))


def past_table(scenario: Scenario, years: Years) -> Table:
    """The herd up to the start year, as a fit estimated it."""
    rows = (
        {"year": year, **{name: row.get((name, None)) for name in STATE}}
        for year, row in years.items()
        if year <= scenario.start_year and _TOTAL in row
    )
    return Table.from_rows(rows, ["year"])


def decision_table(scenario: Scenario, years: Years) -> Table:
    """The five years before this one on average, this year, and the year proposed."""
    present, names = scenario.present_year, list(scenario.spec.hunt_categories)
    keys: list[Key] = [_TOTAL, _HARVEST, *(("harvest", name) for name in names)]
    keys += [(name, None) for name in RATIOS]
    keys += [*(("harvest_rate", name) for name in names), ("from_objective", None)]
    rows = []
    for measure, category in keys:
        values = {year: row.get((measure, category)) for year, row in years.items()}
        earlier = [v for year in range(present - 5, present) if (v := values.get(year)) is not None]
        row = {"average": fmean(earlier) if earlier else None, "this_year": values.get(present)}
        row["proposed"] = values.get(present + 1)
        if any(value is not None for value in row.values()):
            labels = {"measure": measure, "category": category}
            rows.append({**labels, **row, "years_averaged": len(earlier)})
    return Table.from_rows(rows)
