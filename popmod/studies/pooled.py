"""Herds that borrow from each other: each is fitted alone, and again with the others as a prior."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from popmod.batches.workers import one_thread
from popmod.errors import Place
from popmod.estimation.filtering.method import Filtering
from popmod.estimation.methods import method_for
from popmod.estimation.parameters import unknowns_of
from popmod.estimation.period import last_hunt, usable_observations
from popmod.estimation.pooling import Evidence, Pooled, pool
from popmod.messages import Command, Message, Option, caution, note, warning
from popmod.scenario.document import Document
from popmod.scenario.refitting import before_the_fit
from popmod.scenario.scenario import Scenario
from popmod.scenario.schema.fitting import STATE_SPACE
from popmod.studies.common import names_in, scenario_result
from popmod.studies.fit import fit
from popmod.studies.plan import plan
from popmod.studies.result import Result
from popmod.tables.table import Row, Table

_LEAST_HERDS = 3
_LIMITS = ("", "_lower", "_upper")


@dataclass(frozen=True)
class Alone:
    """What a herd's own data say. A fit that did not converge lends nothing, and has no values."""

    evidence: Evidence
    converged: bool
    values: dict[str, tuple[float | None, ...]]


def fit_alone(scenario: Scenario, estimate: Sequence[str] | str = (), starts: int = 4) -> Alone:
    scenario_result("fit", scenario, {})
    unknowns = unknowns_of(scenario, names_in(estimate))
    observations = usable_observations(scenario, [])
    method = method_for(scenario, unknowns, starts, True, [], [])
    assert isinstance(method, Filtering)
    with one_thread():
        found = method.fit(scenario, observations, last_hunt(scenario, observations, []))
        evidence = Evidence.of(*found.samples(), [unknown.input for unknown in unknowns])
        if not found.converged:
            return Alone(evidence.unheard(), False, {})
        return Alone(evidence, True, _values(found.tables()))


def first_pass(study: object) -> partial[Alone]:
    """The fit alone that goes with a study, which must be one that fits."""
    options: dict[str, Any] = {}
    while isinstance(study, partial):
        options = study.keywords | options
        study = study.args[0] if study.args else study.func  # a wrapper is given what it wraps
    place = Place(option="pool")
    if study is plan and not (options.get("fit") or options.get("estimate")):
        raise place.error(
            "only a fit can be pooled", ("add ", Option("fit", True)), code="needs-option"
        )
    if study is not fit and study is not plan:
        raise place.error(
            ("it is for ", Command("fit"), " and ", Command("plan"), ", or a partial of either"),
            code="needs-option",
        )
    if not options.get("process_error", True):
        raise place.error(
            ("a pooled fit always has process error; leave out ", Option("process_error", False)),
            code="needs-process-error",
        )
    return partial(fit_alone, **{k: options[k] for k in ("estimate", "starts") if k in options})


def for_the_filter(document: Document) -> Document:
    document = before_the_fit(document)
    if (given := document.get("fit")) and not isinstance(given.data, dict | None):
        return document  # its fault is told when it is checked
    return document.set(("fit", "method"), STATE_SPACE, Place(option="pool"))


class Pooling:
    """`alone` has the herds that take part and could be fitted."""

    def __init__(self, alone: Mapping[str, Alone]) -> None:
        self._alone = alone
        self._lenders = sum(each.converged for each in alone.values())
        self._pooled: dict[str, Pooled] = {}
        if self._lenders >= _LEAST_HERDS:
            with one_thread():
                self._pooled = pool({name: each.evidence for name, each in alone.items()})

    def with_priors(self, documents: Mapping[str, Document]) -> dict[str, Document]:
        return {
            name: replace(each, borrowed=self._pooled[name].prior) if name in self._pooled else each
            for name, each in documents.items()
        }

    def finish(self, name: str, result: Result, opted_out: bool) -> None:
        """Show what pooling did to a herd. Its scenario keeps the estimates, and not the prior."""
        if result.scenario:
            document = replace(result.scenario.document, borrowed=None)
            result.scenario = replace(result.scenario, document=document)
        if opted_out:
            text = "It is left out of the pool, and neither lends nor borrows."
            result.notes.append(note("not-pooled", text))
        if name not in self._pooled:
            return
        unlike = self._pooled[name].unlike
        result.tables["pooling"] = Table.from_rows(_rows(self._alone[name], result, unlike))
        if "forecasts" in result or "retrospective" in result:
            text = (
                "The refits keep a prior from all the other herds' years, the later ones too, so "
                "they may flatter the model a little."
            )
            result.notes.append(note("pooled-refits", text))
        if unlike > 0.5:
            result.warnings.append(
                warning(
                    "herd-differs",
                    "Its rates are unlike the other herds', so it lends and borrows little.",
                    "check its data",
                    'put "no" in a column "pool" of the table of herds to leave it out',
                )
            )

    def messages(self) -> list[Message]:
        if not self._pooled:
            text = (
                f"Nothing was pooled: that takes {_LEAST_HERDS} herds that can be fitted alone, "
                f"and there are {self._lenders}."
            )
            return [caution("too-few-to-pool", text)]
        text = (
            f"Rates, feedback and error SDs are pooled among {len(self._pooled)} herds, with the "
            "state-space fit. Sizes are not. A herd that is fitted by itself will give other "
            "numbers, and the herds' errors are no longer independent."
        )
        return [note("pooled", text)]


def _values(tables: Mapping[str, Table]) -> dict[str, tuple[float | None, ...]]:
    """Each estimate with its limits. Error SDs have none."""
    errors = tables["fit_statistics"].rows()[0]
    return {name: (value, None, None) for name, value in errors.items()} | {
        row["parameter"]: (row["value"], row["lower"], row["upper"]) for row in tables["estimates"]
    }


def _rows(alone: Alone, result: Result, unlike: float) -> Iterator[Row]:
    both = {"alone": alone.values, "pooled": _values(result)}
    for at, name in enumerate(each.removeprefix("$") for each in alone.evidence.names):
        rate = at < alone.evidence.rates
        row: Row = {"parameter": name, "kind": "rate" if rate else "error"}
        for how, values in both.items():
            found = values.get(name, (None, None, None))
            row |= {how + end: value for end, value in zip(_LIMITS, found, strict=True)}
        yield row | {"chance_unlike": unlike if rate else None}
