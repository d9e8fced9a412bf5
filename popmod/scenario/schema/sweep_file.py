"""A sweep file: the same options as the command, to keep and rerun."""

from typing import Annotated

from pydantic import Field

from popmod import limits
from popmod.errors import Problems
from popmod.scenario import fields, numbers
from popmod.scenario.document import Document, Node
from popmod.scenario.fields import SCALAR, Flag, Text
from popmod.scenario.schema.file import FORMAT, Format
from popmod.scenario.section import Context, Section


def _as_option(node: Node, _: Context) -> str:
    return ",".join(item.text("a range like 0:400:50, or a list") for item in node.items())


class SweepFile(Section):
    format: Format = FORMAT
    name: Text | None = None
    notes: Text | None = None
    scenario: Text = Field(description="The scenario file, relative to this one.")
    set: Annotated[dict[str, str], fields.by_name(lambda node, _: node.text(), SCALAR)] = Field({})
    vary: Annotated[dict[str, str], fields.by_name(_as_option, SCALAR)] = Field({})
    samples: Annotated[int, fields.whole(1, limits.VARIANTS)] | None = None
    variants: Text | None = None
    replicates: Annotated[int, fields.whole(1, limits.REPLICATES)] | None = None
    seed: Annotated[int, fields.whole(0, limits.SEED)] | None = None
    floor: Annotated[float, fields.fixed(numbers.COUNT)] | None = None
    trajectories: Flag = False
    where: Annotated[tuple[str, ...], fields.listed(lambda node, _: node.text(), str)] = ()
    rank: Text | None = None
    ascending: Flag = False
    top: Annotated[int, fields.whole(1, limits.SHORTLIST)] | None = None


def read_sweep_file(document: Document) -> SweepFile:
    problems = Problems(document.problems)
    with problems.gather():
        found = SweepFile.read(document.root, Context())
    problems.check()
    return found
