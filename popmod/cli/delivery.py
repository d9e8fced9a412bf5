"""Handing a result to the user."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import popmod
from popmod.cli import herd_files
from popmod.errors import InputError
from popmod.output import formats, saving, terminal
from popmod.output.kinds import charts_of
from popmod.studies.result import Result
from popmod.tables.destinations import check_folder, check_scenario_file
from popmod.tables.files import FilePath
from popmod.tables.table import Table
from popmod.tables.writing import protect

Study = Callable[["popmod.Scenario"], Result]
# The tables that a slow command always gives, whose names can be checked before its work.
_RUN = ("summary", "population", "harvest", "ledger", "totals")
SURE_TABLES = {
    "run": _RUN,
    "report": (*_RUN, "decision", "objective", "licenses", "observations"),
    "compare": ("outcomes", "summary", "harvest"),
    "fit": ("estimates", "fitted", "summary"),
    "plan": ("quotas", "licenses", "objective", "summary", "harvest"),
    "yield": ("yield_curve", "maximum_yield"),
}


@dataclass(frozen=True)
class Delivery:
    """Made before the work is done, so that a bad destination costs no time.

    With `herds`, `save` is a folder.
    """

    format: str | None = None
    out: Path | None = None
    plot: Path | None = None
    save: Path | None = None
    detail: bool = False
    herds: bool = False

    def __post_init__(self) -> None:
        saving.check_destination(self.out, self.format, self.plot)
        targets = [path.resolve() for path in (self.out, self.plot, self.save) if path]
        if len(set(targets)) < len(targets):
            raise InputError("--out, --plot and --save each need a name of their own")
        if self.save:
            (check_folder if self.herds else check_scenario_file)(self.save)

    def expect(self, command: str, sources: list[Path]) -> None:
        """Refuse what can be told from the command and the files that it has read."""
        tables = dict.fromkeys(SURE_TABLES[command], Table({}))
        inputs = {} if self.herds or command == "compare" else {"resolved-scenario.yaml": ""}
        self.preview(Result(command, "", tables, inputs=inputs, sources=sources))

    def preview(self, outline: Result) -> None:
        """Refuse what can be told from a result's names and lengths."""
        for path in filter(None, (self.out, self.plot, self.save)):
            protect(path, outline.sources)
        if self.out:
            saving.check_result(outline, self.out, self.format)
        if self.save and "herds" in outline:
            herd_files.check(self.save, outline)

    def drawing(self, study: Study) -> Study:
        """For a state's page, each herd's worker draws its charts too, which are slow to draw."""
        return partial(_with_charts, study) if saving.is_page(self.out) else study

    def deliver(self, result: Result, after_files: Callable[[], None] = lambda: None) -> None:
        """Files first, then the screen, and last the failure, if the job was not done in full."""
        written = self._write(result)
        after_files()
        try:
            with terminal.printing():
                self._print(result)
        except terminal.OutputClosed:
            if not result.failure:
                raise
        terminal.report_messages(result)
        for path in written:
            terminal.say(f"Wrote {path}")
        if result.failure:
            raise result.failure

    def _print(self, result: Result) -> None:
        if self.out is None and self.format == "json":
            formats.stream_json(result, sys.stdout)
        elif self.out is None and self.format == "csv":
            terminal.keep_data_exact()
            formats.stream_csv(next(iter(result.values())), sys.stdout)
        elif not saving.is_page(self.out):
            terminal.show(result, self.detail)

    def _write(self, result: Result) -> list[Path]:
        changes = saving.Changes()
        if self.save and self.herds:
            herd_files.add(changes, self.save, result)
        elif self.save and result.scenario:
            protect(self.save, result.sources)
            changes.add_text(self.save, result.scenario.to_yaml())
        if self.out:
            result.warnings += saving.add_result(
                changes, result, self.out, self.format, self.detail
            )
        if self.plot and (charts_of(result) or not result.failure):
            saving.add_plot(changes, result, self.plot)
        changes.make()
        saved = self.save if result.scenario or result.scenarios else None
        drawn = self.plot if self.plot in changes.writers else None
        return [path for path in (self.out, saved, drawn) if path]


def _with_charts(study: Study, scenario: "popmod.Scenario") -> Result:
    from popmod.output.page import unit_figures
    from popmod.studies.herds import as_unit

    result = study(scenario)
    if unit := as_unit(result):
        result.drawn = [*unit_figures(unit)]
    return result


def for_each_herd(
    command: str,
    delivery: Delivery,
    scenario: Path,
    values: Mapping[str, str],
    herds: Path | None,
    workers: int | None,
    study: Study,
    *,
    pool: bool = False,
    checkpoint: FilePath | None = None,
    resume: bool = False,
) -> Result:
    """Do a study of the scenario or, given a table, of each herd made from it."""
    if herds is None:
        loaded = popmod.load(scenario, values)
        delivery.expect(command, loaded.sources)
        return study(loaded)

    def preview(outline: Result) -> None:
        delivery.expect(command, outline.sources)
        delivery.preview(outline)

    with terminal.progress_bar("Herds") as progress:
        return popmod.herds(
            scenario,
            herds,
            delivery.drawing(study),
            values=values,
            workers=workers,
            progress=progress,
            preview=preview,
            pool=pool,
            checkpoint=checkpoint,
            resume=resume,
        )


def shared_seed(seed: int | None, replicates: int | None, herds: Path | None) -> int | None:
    """Herds are run apart, so a seed that they are to share is drawn beforehand."""
    if seed is not None or replicates is None or herds is None:
        return seed
    from popmod.batches.replicates import draw_seed, seed_drawn

    seed = draw_seed()
    terminal.say(seed_drawn(seed), "note")
    return seed
