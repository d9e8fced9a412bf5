"""Fits and plans of many herds, which are slow enough to keep each herd as it is finished."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from popmod.cli.delivery import Delivery, Study, for_each_herd, shared_seed
from popmod.errors import Place
from popmod.messages import Command, Option, note, said
from popmod.output import saving, terminal


@dataclass(frozen=True)
class Job:
    command: str
    delivery: Delivery
    scenario: Path
    values: Mapping[str, str]
    herds: Path | None
    workers: int | None
    pool: bool
    resume: bool

    def __post_init__(self) -> None:
        for option in ("pool", "resume"):
            if getattr(self, option) and not self.herds:
                raise Place(option=option).error(
                    "it is for many herds", ("add ", Command("herds")), code="needs-option"
                )
        if self.resume and not self._folder:
            raise Place(option="resume").error(
                (
                    "it needs the ",
                    Option("save"),
                    " or ",
                    Option("out"),
                    " of the job that stopped",
                ),
                code="needs-option",
            )

    @property
    def _folder(self) -> Path | None:
        out, save = self.delivery.out, self.delivery.save
        if not self.herds:
            return None
        if save or (out and saving.is_folder(out)):
            return Path(save or out or "") / "unfinished"
        return Path(f"{out}.unfinished") if out else None

    def deliver(
        self,
        study: Callable[[int | None], Study],
        seed: int | None = None,
        replicates: int | None = None,
        after_work: Callable[[], object] = lambda: None,
    ) -> None:
        """`study` is given the seed, which is the interrupted job's if that drew one."""
        from popmod.batches.replicates import seed_drawn
        from popmod.batches.sweep.claim import Claim
        from popmod.studies import kept

        folder = self._folder
        with ExitStack() as stack:
            claim = stack.enter_context(Claim(folder, "job")) if folder else None
            if folder:
                stack.callback(_tell_of_herds, folder)
            drawn = folder if seed is None and replicates is not None else None
            if drawn and self.resume and (seed := kept.drawn_seed(drawn)) is not None:
                terminal.say(seed_drawn(seed), "note")
            seed = shared_seed(seed, replicates, self.herds)
            if drawn and seed is not None:
                kept.keep_seed(drawn, seed)
            result = for_each_herd(
                self.command,
                self.delivery,
                self.scenario,
                self.values,
                self.herds,
                self.workers,
                study(seed),
                pool=self.pool,
                checkpoint=claim,
                resume=self.resume,
            )
            after_work()
            if self.resume:
                count = f"{len(getattr(result, 'resumed', ()))} of the {len(result['herds'])}"
                terminal.say(f"{count} herds were finished before, with the same inputs.", "note")
            self.delivery.deliver(result, lambda: kept.discard(folder) if folder else None)


def _tell_of_herds(folder: Path) -> None:
    from popmod.studies import kept

    if kept.holds_herds(folder):
        text = (f"Finished herds are kept in {folder}; ", Option("resume"), " goes on from them.")
        terminal.say(said(note("herds-kept", text)), "note")
    else:
        kept.discard(folder)
