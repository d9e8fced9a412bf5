"""The result that every study of a scenario starts from."""

from collections.abc import Mapping, Sequence
from typing import Any

from popmod.errors import InputError, Place
from popmod.scenario.assembly.model import check_batch
from popmod.scenario.cautions import cautions
from popmod.scenario.fields import known_name
from popmod.scenario.scenario import Scenario
from popmod.tables.result import Result
from popmod.tables.table import Table

RESOLVED_SCENARIO = "resolved-scenario.yaml"


def scenario_result(
    kind: str, scenario: Scenario, tables: dict[str, Table], **settings: Any
) -> Result:
    check_batch(scenario, {})
    return Result(
        kind,
        scenario.name,
        tables,
        warnings=cautions(scenario, uses_harvest=kind not in ("yield", "matrix")),
        notes=list(scenario.reading.notes),
        settings=settings,
        inputs={RESOLVED_SCENARIO: scenario.to_yaml()},
        sources=scenario.sources,
    )


def unfitted(scenario: Scenario) -> list[str]:
    """A warning, for results that decisions rest on, if the scenario has surveys left to fit."""
    if not any(seen.last_hunt > scenario.start_year for seen in scenario.observations):
        return []
    return [
        "These numbers come from the scenario's own values, not from its surveys. To use the "
        "surveys, run `popmod fit` with --save, and go on from the file that it writes."
    ]


def names_in(names: Sequence[str] | str) -> list[str]:
    """Names given as a list, or as one text with commas."""
    listed = names.split(",") if isinstance(names, str) else names
    return list(dict.fromkeys(name.strip() for name in listed if name.strip()))


def categories_in(scenario: Scenario, names: Sequence[str] | str, option: str) -> list[str]:
    """The hunt categories named, or all of them if none is."""
    known = list(scenario.spec.hunt_categories)
    if not known:
        raise InputError(f"{scenario.document.source}: there is no hunt; add `hunt_categories`")
    chosen = {known_name(name, known, "hunt category", Place(option)) for name in names_in(names)}
    return [name for name in known if name in chosen or not chosen]


def combine(kind: str, title: str, column: str, results: Mapping[str, Result]) -> Result:
    """Several results as one, with `column` saying whose each row is."""
    names = dict.fromkeys(table for result in results.values() for table in result)
    combined = Result(kind, title, {})
    for table in names:
        parts = (r[table].labelled(**{column: name}) for name, r in results.items() if table in r)
        combined.tables[table] = Table.stack(parts)
    for attribute in ("warnings", "notes"):
        whose: dict[str, list[str]] = {}
        for name, result in results.items():
            for text in getattr(result, attribute):
                whose.setdefault(text, []).append(name)
        for text, owners in whose.items():
            shared = len(owners) == len(results) > 1
            getattr(combined, attribute).append(text if shared else f"{', '.join(owners)}: {text}")
    for index, result in enumerate(results.values(), start=1):
        combined.inputs[f"resolved-{column}-{index}.yaml"] = result.inputs[RESOLVED_SCENARIO]
        combined.sources += [path for path in result.sources if path not in combined.sources]
        combined.settings, combined.seed = result.settings, result.seed
    return combined
