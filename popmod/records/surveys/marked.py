"""What marked animals show: the fates of those with collars, and mark-recapture estimates."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from popmod.records.measures import HARVEST_RATES, SURVIVALS
from popmod.records.surveys.cells import SurveyCells
from popmod.records.vocabulary.surveys import ANY_COLLAR, COLLARED, MARKED, RECAPTURE
from popmod.records.vocabulary.yearly import KILLED, UNSETTLED
from popmod.tables.grid import Cell
from popmod.tables.sheet import Sheet

_SURVIVAL = {group: measure for measure, group in COLLARED.items()}
_HARVEST_RATE = dict(zip(_SURVIVAL, HARVEST_RATES, strict=False))


def settle_marked(sheet: Sheet, harvested: Collection[str]) -> None:
    """Does shot are collared ones only beside those at risk, and Caught needs its Recaptured."""
    names = {str(column.name).removeprefix(UNSETTLED) for column in sheet.columns}
    for column in sheet.columns:
        name = str(column.name).removeprefix(UNSETTLED)
        if name in RECAPTURE:
            sheet.rename([column], name if names >= {*RECAPTURE} else None)
        elif name in ANY_COLLAR:
            sheet.rename([column], name if names & {*ANY_COLLAR[2:]} else None)
        elif name in MARKED:
            collared = name.replace("shot", "at_risk") in names and column.header not in harvested
            sheet.rename([column], name if collared else KILLED)


class Share(NamedTuple):
    value: float
    se: float


class Collars:
    """The fates of one class, or of animals that are only called "collared"."""

    def __init__(self, cells: SurveyCells, rows: list[list[Cell]], group: str) -> None:
        self._cells, self._rows, self._group = cells, rows, group

    def _fates(self, row: list[Cell]) -> tuple[float | None, float | None, float | None]:
        """Those shot, those that died otherwise, and all at risk."""
        names = [f"{self._group}_{fate}" for fate in ("shot", "died", "survived", "at_risk")]
        shot, died, survived, at_risk = (self._cells.number(row, name) for name in names)
        parts = [self._cells.number(row, name) for name in names[:3] if name in self._cells]
        if at_risk is None and survived is not None and None not in parts:
            at_risk = sum(filter(None, parts))
        return shot, died, at_risk

    def _check(self, row: list[Cell]) -> None:
        shot, died, at_risk = self._fates(row)
        unknown = at_risk is None and f"{self._group}_survived" in self._cells
        if not unknown and (shot or 0) + (died or 0) > (at_risk or 0):
            name = f"{self._group}_{'shot' if shot else 'died'}"
            problem = "and those that died are" if shot and died else "is"
            raise self._cells.refuse(
                row, name, f"{problem} more than {self._group}_at_risk; check both"
            )

    def _dead_among(self, row: list[Cell], hunted: bool) -> tuple[float, float] | None:
        shot, died, at_risk = self._fates(row)
        dead, among = (shot, at_risk) if hunted else (died, (at_risk or 0) - (shot or 0))
        return (dead, among) if dead is not None and among and dead <= among else None

    def lost(self, row: list[Cell], hunted: bool) -> Share | None:
        """The share that was shot, or else the share of the others that died."""
        self._check(row)
        if (own := self._dead_among(row, hunted)) is None:
            return None
        # A year in which none of four died is not certain, so the error uses the pooled rate.
        known = [pair for other in self._rows if (pair := self._dead_among(other, hunted))]
        pooled = (sum(dead for dead, _ in known) + 0.5) / (sum(n for _, n in known) + 1)
        return Share(own[0] / own[1], math.sqrt(pooled * (1 - pooled) / own[1]))


def collar_measures(
    cells: SurveyCells, rows: list[list[Cell]], row: list[Cell], of: str | None
) -> Iterator[tuple[str, Share]]:
    """A row's harvest rates, and the survival of collared animals whose headers name no class."""
    for group in (*_SURVIVAL, "collared"):
        if f"{group}_shot" in cells and (shot := Collars(cells, rows, group).lost(row, True)):
            whose = of if group == "collared" else group
            yield _HARVEST_RATE.get(whose or "", HARVEST_RATES[-1]), shot
    if died := Collars(cells, rows, "collared").lost(row, False):
        measures = [_SURVIVAL[of]] if of in _SURVIVAL else SURVIVALS[1:]
        # Given once for each sex, the same animals must not count twice.
        survival = Share(1 - died.value, died.se * math.sqrt(len(measures)))
        yield from ((measure, survival) for measure in measures)


def chapman(cells: SurveyCells, row: list[Cell]) -> tuple[float, float] | None:
    """Chapman's estimate of the herd, and its SE."""
    marked, caught, again = (cells.number(row, name) for name in RECAPTURE)
    if not marked or not caught or again is None:
        return None
    if again > min(marked, caught):
        raise cells.refuse(row, "recaptured", "is more than were marked or caught; check all three")
    product = (marked + 1) * (caught + 1)
    # Finding every marked animal again does not make the estimate exact.
    unseen = max(marked - again, 0.5) * max(caught - again, 0.5)
    return product / (again + 1) - 1, math.sqrt(product * unseen / (again + 2)) / (again + 1)
