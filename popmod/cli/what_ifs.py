"""The commands on many scenarios: sweep and compare."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import popmod
from popmod.cli import options as o
from popmod.cli.delivery import Delivery
from popmod.errors import InputError, Problems
from popmod.output import saving, terminal

_LIST, _WORK = "The short list", "Long sweeps"


def sweep(
    scenario: Annotated[Path, Argument(metavar="FILE", help="A scenario, or a sweep file.")],
    vary: Annotated[
        list[str] | None,
        Option(metavar="NAME=VALUES", help="first:last:step, a,b,c, or low:high with --samples."),
    ] = None,
    samples: Annotated[int | None, Option(help="Draw a Latin hypercube of this size.")] = None,
    variants: Annotated[Path | None, Option(help="A table with a row a variant.")] = None,
    set_: o.Set = None,
    trajectories: Annotated[bool, Option("--trajectories", help="Keep every year too.")] = False,
    where: Annotated[
        list[str] | None,
        Option(help='A condition, like "final_total>=8000".', rich_help_panel=_LIST),
    ] = None,
    rank: Annotated[
        str | None,
        Option(help="The column to rank by; total_harvested if absent.", rich_help_panel=_LIST),
    ] = None,
    ascending: Annotated[
        bool, Option("--ascending", help="Lowest first.", rich_help_panel=_LIST)
    ] = False,
    top: Annotated[
        int | None, Option(help="Rows to list; 10 if absent.", rich_help_panel=_LIST)
    ] = None,
    replicates: o.Replicates = None,
    seed: o.Seed = None,
    floor: o.Floor = None,
    workers: o.Workers = None,
    block_size: Annotated[
        int | None, Option(help="Herds stepped together.", rich_help_panel=_WORK)
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.", rich_help_panel=_WORK)
    ] = None,
    resume: Annotated[
        bool,
        Option(
            "--resume", help="Finish an interrupted sweep to the same --out.", rich_help_panel=_WORK
        ),
    ] = False,
    format: o.Format = None,
    out: o.Out = None,
    plot: o.Plot = None,
) -> None:
    """Run many variants of a scenario, and rank them."""
    from popmod.batches.sweep.checkpoint import discard, parts_in
    from popmod.batches.sweep.claim import Claim

    delivery = Delivery(format, out, plot)
    checkpoint = None
    if out:
        checkpoint = out / "unfinished" if saving.is_folder(out) else Path(f"{out}.unfinished")
    elif resume:
        raise InputError("--resume needs the --out of the sweep that was interrupted")

    def tell_of_parts(folder: Path) -> None:
        if parts_in(folder):
            terminal.say(
                f"Finished parts are kept in {folder}; --resume goes on from them.", "note"
            )

    # The rows are read from the parts as they are written, so the claim outlasts the work.
    with ExitStack() as stack:
        claim = stack.enter_context(Claim(checkpoint)) if checkpoint else None
        if checkpoint:
            stack.callback(tell_of_parts, checkpoint)
        with terminal.progress_bar("Variants") as progress:
            result = popmod.sweep(
                scenario,
                o.assignments(vary, "vary"),
                samples=samples,
                variants=variants,
                values=o.assignments(set_, "values"),
                replicates=replicates,
                seed=seed,
                floor=floor,
                trajectories=trajectories,
                where=where or (),
                rank=rank,
                ascending=ascending,
                top=top,
                workers=workers,
                block_size=block_size,
                scheduler=scheduler,
                checkpoint=claim,
                resume=resume,
                progress=progress,
                preview=delivery.preview,
            )
        delivery.deliver(result, lambda: discard(checkpoint) if checkpoint else None)


def compare(
    scenarios: Annotated[list[Path], Argument(help="Two or more scenario files.")],
    set_: o.Set = None,
    replicates: o.Replicates = None,
    seed: o.Seed = None,
    floor: o.Floor = None,
    format: o.Format = None,
    out: o.Out = None,
    plot: o.Plot = None,
) -> None:
    """Put alternatives side by side."""
    delivery, values = Delivery(format, out, plot), o.assignments(set_, "values")
    problems, loaded = Problems(), []
    for path in scenarios:
        with problems.gather():
            loaded.append(popmod.load(path, values))
    problems.check()
    delivery.expect("compare", [path for each in loaded for path in each.sources])
    delivery.deliver(popmod.compare(loaded, replicates=replicates, seed=seed, floor=floor))
