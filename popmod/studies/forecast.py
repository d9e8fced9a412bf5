"""What a plan foretold, to set beside the surveys that come after it."""

from popmod.batches.bands import risk_tables
from popmod.batches.replicates import Replication
from popmod.records.measures import STATE
from popmod.scenario import describe
from popmod.scenario.scenario import Scenario
from popmod.tables.table import Row, Table

_CHANCE, _YEARS = Replication(replicates=500, seed=1), 3


def issued_forecast(scenario: Scenario) -> Table:
    """The next post-hunt herds with 90% limits, each as its latest survey would see it."""
    shares = {row["measure"]: row["share"] for row in describe.observations(scenario)}
    return Table.from_rows(
        {
            "year": row["year"],
            "measure": row["measure"],
            **{name: row[name] * shares.get(row["measure"], 1.0) for name in ("p5", "p50", "p95")},
        }
        for row in risk_tables(scenario, _CHANCE)[0]["bands"]
        if row["measure"] in STATE and row["p50"] is not None
        if 0 < row["year"] - scenario.present_year <= _YEARS
    )


def beside_surveys(forecast: list[Row], scenario: Scenario) -> Table:
    """The forecasts whose years have since been surveyed, with those surveys."""
    seen = {(s.year, s.measure): s for s in scenario.observations if s.season == "posthunt"}
    return Table.from_rows(
        {**row, "observed": found.value, "se": found.se}
        for row in forecast
        if (found := seen.get((row.get("year", 0), row.get("measure", ""))))
    )
