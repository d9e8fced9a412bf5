"""What each request of the page is answered with. No route reads or writes a file."""

import base64
import binascii
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from popmod.errors import InputError
from popmod.output.page import page
from popmod.output.views.verdict import verdict_sentences
from popmod.scenario import species
from popmod.scenario.refitting import with_origin
from popmod.scenario.scenario import Scenario, validate
from popmod.studies.plan import plan
from popmod.studies.report import report
from popmod.studies.result import Result
from popmod.workbench import data_step, fit_step, herd_step, opening, overlaps, panels
from popmod.workbench.editing import Edited, apply_edits
from popmod.workbench.wording import applying, plain
from popmod.workbench.work import Work

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
Asked = Mapping[str, object]


@dataclass(frozen=True)
class File:
    content: str | bytes
    kind: str


def _edited(base: Scenario, edits: object) -> Edited:
    if not isinstance(edits, dict) or not all(
        isinstance(texts, list) and all(isinstance(text, str) for text in texts)
        for texts in edits.values()
    ):
        raise InputError("the request holds no edits; reload the page")
    return apply_edits(base, edits)


def _solved(scenario: Scenario, categories: object) -> dict[str, object]:
    if not categories or not isinstance(categories, list):
        raise InputError("tick at least one category to solve for")
    objective = scenario.spec.objective
    risky = bool(objective and objective.max_risk)
    result = plan(
        scenario,
        [str(name) for name in categories],
        replicates=panels.REPLICATES if risky else None,
        seed=panels.SEED if risky else None,
        yield_curve=False,
    )
    edits = {f"quota|{r['year']}|{r['category']}": str(r["quota"]) for r in result["quotas"]}
    if result.scenario and result.scenario.years != scenario.years:
        edits["years"] = str(result.scenario.years)
    verdict = " ".join(verdict_sentences(result)) or "These quotas meet the objective."
    return {"edits": edits, "message": plain(result.failure or verdict)}


class Routes:
    """`given` is the scenario that the command named. A request with no work is about that."""

    def __init__(self, given: Scenario | None) -> None:
        self._given = given
        self._fitting: fit_step.Fitting | None = None

    def by_name(self) -> dict[str, Callable[[Asked], Mapping[str, object] | File]]:
        return {
            "start": self._start,
            "blank": lambda asked: File(
                species.blank_workbook(str(asked.get("species"))), _WORKBOOK
            ),
            "add": lambda asked: opening.with_file(_work(asked), *_upload(asked)).model_dump(),
            "data": lambda asked: data_step.view(_work(asked)),
            "herd": lambda asked: herd_step.view(_work(asked)),
            "fit": self._fit,
            "progress": lambda asked: fit_step.require(self._fitting, asked.get("ticket")).status,
            "cancel": self._cancel,
            "controls": self._controls,
            "view": self._view,
            "solve": self._solve,
            "compare": self._compare,
            "scenario": self._download,
            "report": lambda asked: File(page(self._report(asked)), "text/html"),
        }

    def _start(self, asked: Asked) -> dict[str, object]:
        if "species" in asked:
            work = opening.from_species(str(asked["species"]))
        elif "content" in asked or self._given is None:
            work = opening.from_upload(*_upload(asked))
        else:
            work = opening.from_scenario(
                self._given.standalone().set(("herd_name",), self._given.reading.herd)
            )
        return work.model_dump()

    def _fit(self, asked: Asked) -> dict[str, object]:
        work = _work(asked)
        scenario = work.original()
        if self._fitting:
            self._fitting.cancel()
        cautions = [*work.unused(), *overlaps.cautions(work)]
        self._fitting = job = fit_step.Fitting(scenario, cautions, asked.get("ticket"))
        return job.status

    def _cancel(self, asked: Asked) -> dict[str, object]:
        if self._fitting and self._fitting.ticket == asked.get("ticket"):
            self._fitting.cancel()
        return {}

    def _base(self, asked: Asked) -> Scenario:
        return self._given if self._given and "work" not in asked else _work(asked).to_plan()

    def _controls(self, asked: Asked) -> dict[str, object]:
        work = _work(asked) if "work" in asked else None
        suggested = work and work.fitted and not work.with_tables().get("objective")
        content = panels.controls(self._base(asked))
        return {"html": panels.render("plan.html", suggested=suggested, **content)}

    def _planned(self, asked: Asked) -> Scenario:
        return _edited(self._base(asked), asked.get("edits")).scenario

    def _solve(self, asked: Asked) -> dict[str, object]:
        edited = _edited(self._base(asked), asked.get("edits"))
        if any(field.startswith("setting|objective.") for field in edited.errors):
            raise InputError("part of the objective is marked as wrong; correct it, and solve")
        return _solved(edited.scenario, asked.get("categories"))

    def _view(self, asked: Asked) -> dict[str, object]:
        base, year, pinned = self._base(asked), asked.get("year"), asked.get("pinned")
        other = None if pinned is None else _edited(base, pinned).scenario
        year = year if isinstance(year, int) else base.present_year + 1
        return panels.view(_edited(base, asked.get("edits")), other, year)

    def _compare(self, asked: Asked) -> dict[str, object]:
        base, plans = self._base(asked), asked.get("plans")
        if not isinstance(plans, dict) or len(plans) < 2:
            raise InputError("keep at least one plan, to compare this one with")
        return {
            "html": panels.compared({str(k): _edited(base, v).scenario for k, v in plans.items()})
        }

    def _whole(self, asked: Asked) -> Scenario:
        """The plan, with the scenario that it was fitted from, so that next year can go on."""
        planned = self._planned(asked)
        work = _work(asked) if "work" in asked else None
        if work is None or not work.fitted:
            return planned
        original = work.original()
        if original.spec.past_estimates:  # saved by the command line, which leaves the original be
            return planned
        return validate(with_origin(planned.standalone(), original.standalone()))

    def _download(self, asked: Asked) -> File:
        return File(self._whole(asked).to_yaml(), "text/yaml")

    def _report(self, asked: Asked) -> Result:
        if "work" not in asked:
            return report(self._planned(asked))
        result = panels.reported(self._whole(asked))
        result.warnings, result.notes = (
            applying(result.warnings),
            applying(result.notes),
        )
        return result


def _work(asked: Asked) -> Work:
    return Work.sent(asked.get("work"))


def _upload(asked: Asked) -> tuple[str, bytes]:
    try:
        return str(asked["name"]), base64.b64decode(str(asked["content"]), validate=True)
    except (KeyError, binascii.Error):
        raise InputError("the file did not arrive whole; add it again") from None
