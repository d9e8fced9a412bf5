"""One scenario's replicates as tables: bands by year, chances, and the expected harvest."""

import math
import os
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.batches import risk
from popmod.batches.outcomes import EXTINCT_BELOW, density, within_ranges
from popmod.batches.replicates import Replicates, Replication, replicate
from popmod.batches.rule_steps import StepUse, has_steps
from popmod.errors import JobError
from popmod.messages import Key
from popmod.scenario.scenario import Scenario
from popmod.tables.table import Row, Table

# Between NumPy's loops one thread runs at a time, so more than these would only wait.
_MOST_THREADS = 4
_NEAR = 0.2
_PERCENTS = (5, 25, 50, 75, 95)
_STATISTICS = ("mean", "sd", *(f"p{percent}" for percent in _PERCENTS))


def _spread(values: Array) -> Row:
    """The mean, SD and percentiles of the replicates in which a value is defined."""
    ordered = np.sort(values, axis=None)
    if math.isnan(ordered[-1]):
        ordered = ordered[: np.searchsorted(ordered, np.nan)]
    last = len(ordered) - 1
    if last < 0:
        return dict.fromkeys(_STATISTICS)
    percentiles = []
    for percent in _PERCENTS:
        at = last * percent / 100
        below, above = ordered.item(math.floor(at)), ordered.item(math.ceil(at))
        percentiles.append(below + (above - below) * (at % 1))
    # Measured from the median, replicates that are all alike have an SD of exactly 0.
    ordered -= (median := ordered.item(last // 2))
    shift = float(np.einsum("i->", ordered)) / len(ordered)
    squares = float(np.einsum("i,i->", ordered, ordered)) - len(ordered) * shift * shift
    sd = math.sqrt(squares / last) if last and squares >= 0 else None
    return dict(zip(_STATISTICS, (median + shift, sd, *percentiles), strict=True))


def _chances(values: dict[str, Array], scenario: Scenario, floor: float | None) -> Row:
    happened = {"extinct": values["total"] < EXTINCT_BELOW}
    if floor is not None:
        happened["below_floor"] = values["total"] < floor
    for name, slack in (("within_objective", 0.0), ("near_objective", _NEAR)):
        if (within := within_ranges(scenario, values, slack)) is not None:
            happened[name] = within
    return {name: column[0] for name, column in risk.chance_columns(happened).items()}


def risk_tables(scenario: Scenario, chance: Replication) -> tuple[dict[str, Table], Replicates]:
    bands: dict[str, list[Row]] = {}
    area = scenario.spec.objective.area if scenario.spec.objective else None
    yearly: list[Row] = []

    def summarise(values: dict[str, Array]) -> None:
        year = scenario.start_year + len(yearly)
        values = values | density(values["total"], area)
        yearly.append({"year": year, **_chances(values, scenario, chance.floor)})
        for name, column in values.items():
            bands.setdefault(name, []).append({"year": year, "measure": name, **_spread(column)})

    steps = StepUse(scenario) if has_steps(scenario) else None
    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    # Sorting takes a third of the time, so another core does it while the next year is stepped.
    with ThreadPoolExecutor(1) as sorter:
        pending: list[Future[None]] = []

        def observe(values: dict[str, Array]) -> None:
            pending.append(sorter.submit(summarise, values))
            if len(pending) > 2:
                pending.pop(0).result()

        runs = replicate(scenario, chance, observe=observe, threads=threads, steps=steps)
        for future in pending:
            future.result()
    if np.isnan(runs.outcomes["final_total"]).any():
        raise JobError(
            f"some replicates pass {limits.HERD:g} animals",
            "project fewer years",
            ("add ", Key("density")),
            code="herd-too-large",
        )
    events = risk.events(runs, chance.floor)
    harvests = {"total": "total_harvested"}
    harvests |= {name: f"harvested_{name}" for name in scenario.spec.hunt_categories}
    return {
        "bands": Table.from_rows(row for rows in bands.values() for row in rows),
        "risk": Table.stack(Table({"event": [e], **risk.chance_of(h)}) for e, h in events.items()),
        "risk_by_year": Table.from_rows(yearly),
        "expected_harvest": Table.from_rows(
            {"category": name, **_spread(runs.outcomes[key])} for name, key in harvests.items()
        ),
        **(steps.tables() if steps else {}),
    }, runs
