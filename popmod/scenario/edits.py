"""Edits that make one scenario from another: a later start, and quotas set year by year."""

from collections.abc import Iterable, Mapping

from popmod.engine.model import SEXES, Rule, State
from popmod.errors import Place
from popmod.records.spans import parse_ages
from popmod.records.words import canonical
from popmod.scenario.assembly.covariates import values_in
from popmod.scenario.assembly.herds import herd_as_data
from popmod.scenario.assembly.hunts import build_quotas
from popmod.scenario.assembly.repeats import spells
from popmod.scenario.document import Document
from popmod.scenario.fields import in_force
from popmod.scenario.inputs import CORRELATED
from popmod.scenario.numbers import Number
from popmod.scenario.processes.base import without_past
from popmod.scenario.scenario import Scenario, read_keys, validate
from popmod.scenario.schema.file import PROCESSES
from popmod.tables.runs import describe, runs


def started_later(
    scenario: Scenario,
    state: State,
    years: int,
    initial: Mapping[str, object] | None = None,
    repeats: range | None = None,
) -> Document:
    """The document that goes on from a state, whose herd may be written as `initial`.

    The short changes within the years `repeats` are kept, to come again with any that
    already did.
    """
    spec = scenario.spec
    document = scenario.document.set(("start_year",), state.year).set(("years",), years)
    document = document.set(("initial",), initial or herd_as_data(state.herd[..., 0]))
    again = spec.repeat_changes
    if repeats and spells(spec.changes, repeats):
        again = range((again or repeats).start, repeats.stop)
        document = document.set(("repeat_changes",), f"{again[0]}-{again[-1]}")
    repeated = spells(spec.changes, again)
    once = [dated for dated in spec.changes if dated not in repeated]
    document = without_past(document, "changes", once, state.year)
    document = without_past(document, "harvest", spec.harvest, state.year)
    for process in PROCESSES:
        document = process.restarted(scenario, document, state)
    return document


def without_idle_parameters(document: Document) -> Scenario:
    """The scenario, less the parameters and correlations that an edit has left without a use."""
    spec, numbers = read_keys(document)
    used = _parameters_among(number for number in numbers if number.section != "parameters")
    used |= _parameters_among(n for name in used for n in spec.parameters[name].effects.values())
    if not any(spec.parameters[name].covariates for name in used):
        document = document.set(("covariates",), None)
    for name in spec.parameters.keys() - used:
        document = document.set(("parameters", name), None)
    if not used:
        document = document.set(("parameters",), None)
    for key, spread in CORRELATED.items():
        drawn = {name for name in used if getattr(spec.parameters[name], spread)}
        pairs = {pair: r for pair, r in getattr(spec, key).items() if drawn >= set(pair)}
        document = with_correlations(document, key, pairs)
    return validate(document)


def _parameters_among(numbers: Iterable[Number]) -> set[str]:
    return {str(each.key[1]) for each in numbers if canonical(str(each.key[0])) == "parameters"}


def with_correlations(
    document: Document, key: str, pairs: Mapping[tuple[str, str], float]
) -> Document:
    nested: dict[str, dict[str, float]] = {}
    for (first, second), value in pairs.items():
        nested.setdefault(first, {})[second] = value
    return document.set((key,), nested or None)


def quotas_as_written(scenario: Scenario, year: int) -> dict[str, object]:
    """A year's quotas by category. A total or licenses are worked out into numbers."""
    dated = in_force(scenario.spec.harvest, year)
    if dated is None:
        return {}
    written = {}
    for name, quota in build_quotas(scenario.spec, dated.entry, values_in(scenario, year)).items():
        node = scenario.document.get("harvest", dated.key, name)
        if node is not None:
            written[name] = node.data
        elif not isinstance(quota, Rule):
            written[name] = float(quota[0])
    return written


def licensed(scenario: Scenario, year: int) -> set[str]:
    """The categories that a year's licenses take."""
    hunt = in_force(scenario.spec.harvest, year)
    kinds = hunt.entry.licenses if hunt else {}
    return {name for kind in kinds for name in scenario.spec.licenses[kind]}


def with_licenses(
    document: Document, year: int, sold: Mapping[str, float], replaced: Iterable[str]
) -> Document:
    """The document with licenses in a year's own entry, and without the quotas `replaced`."""
    for kind, number in sold.items():
        plain = float(number) if number % 1 else int(number)
        document = document.set(("harvest", str(year), "licenses", kind), plain)
    for name in replaced:
        document = document.set(("harvest", str(year), name), None)
    return document


def with_quotas(
    scenario: Scenario, quotas: Mapping[int, Mapping[str, object]], origin: Place | None = None
) -> Document:
    """The document with these quotas, by year and category. The year's others are kept."""
    document = scenario.document
    for dated in scenario.spec.harvest:
        first = max(dated.years.first, scenario.start_year + 1)
        last = min(dated.years.last, scenario.last_year)
        if first <= last and all(year in quotas for year in range(int(first), int(last) + 1)):
            document = document.set(("harvest", dated.key), None)
    for year, changed in quotas.items():
        entry, sold = quotas_as_written(scenario, year), licensed(scenario, year)
        if (hunt := in_force(scenario.spec.harvest, year)) and sold and not sold & {*changed}:
            node = scenario.document.get("harvest", hunt.key, "licenses")
            entry = {name: quota for name, quota in entry.items() if name not in sold}
            entry["licenses"] = node and node.data
        entry |= changed
        document = document.set(("harvest", str(year)), entry, origin)
    return document


def with_change(
    document: Document, ages: int, year: int, rate: str, span: str, value: str, origin: Place
) -> Document:
    """The document with a rate such as "survival.females" set for some ages from `year` on."""
    path = ("changes", f"{year}+", *rate.split("."))
    if rate.startswith("hunt_categories."):  # the category's own name may have dots
        path = (*path[:3], ".".join(path[3:-1]), path[-1])
    chosen = parse_ages(span, ages, origin)
    if rate in ("winter_severity", "wounding_loss"):
        if len(chosen) < ages:
            raise origin.error("this is one value for every age; set the ages to all")
        return document.set(path, value, origin)
    earlier = document.get(*path)
    by_sex = earlier and any(earlier.get(sex) for sex in SEXES)
    for each in [(*path, sex) for sex in SEXES] if by_sex else [path]:
        document = _with_ages(document, each, ages, span, value, origin)
    return document


def _with_ages(
    document: Document, path: tuple[str, ...], ages: int, span: str, value: str, origin: Place
) -> Document:
    chosen, earlier = parse_ages(span, ages, origin), document.get(*path)
    if earlier is None:
        return document.set(path, {span: value}, origin)
    if isinstance(earlier.data, dict):
        parts = [(parse_ages(key, ages, origin), item) for key, item in earlier.data.items()]
    elif isinstance(earlier.data, list):
        parts = [(range(age, age + 1), item) for age, item in enumerate(earlier.data)]
    else:
        parts = [(range(ages), earlier.data)]
    kept = {describe(run, ".5"): item for old, item in parts for run in runs({*old} - {*chosen})}
    return document.set(path, {**kept, span: value}, origin)
