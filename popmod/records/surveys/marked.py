"""What marked animals show: the fates of those with collars, and mark-recapture estimates."""

import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

from popmod.records.measures import HARVEST_RATES, SURVIVALS
from popmod.records.reader.roles import NOT_UNDERSTOOD
from popmod.records.reader.series import SeriesTable
from popmod.records.surveys.survey import Survey
from popmod.records.vocabulary.surveys import ANY_COLLAR, COLLARED, KILLED, MARKED, RECAPTURE, TESTS

_SURVIVAL = {group: measure for measure, group in COLLARED.items()}
_HARVEST_RATE = dict(zip(_SURVIVAL, HARVEST_RATES, strict=False))


def settle_marked(table: SeriesTable, harvested: Collection[str]) -> None:
    """Does shot are collared ones only beside those at risk, and Caught needs its Recaptured."""
    names = {each.value.measure for each in table.values}
    for each in table.measuring(*MARKED):
        name = each.value.measure
        if name in TESTS:
            sex = name.partition("_")[0]
            whole = names >= {f"{sex}_tested", f"{sex}_positive"}
            each.role = each.role if whole else NOT_UNDERSTOOD
        elif name in RECAPTURE or name in ANY_COLLAR:
            whole = names >= {*RECAPTURE} if name in RECAPTURE else bool(names & {*ANY_COLLAR[2:]})
            each.role = each.role if whole else NOT_UNDERSTOOD
        elif name.replace("shot", "at_risk") not in names or each.heading in harvested:
            each.becomes(KILLED)


class Share(NamedTuple):
    value: float
    se: float


class Collars:
    """The fates of one class, or of animals that are only called "collared"."""

    def __init__(self, surveys: list[Survey], group: str) -> None:
        self._surveys, self._group = surveys, group

    def _fates(self, survey: Survey) -> tuple[float | None, float | None, float | None]:
        """Those shot, those that died otherwise, and all at risk."""
        names = [f"{self._group}_{fate}" for fate in ("shot", "died", "survived", "at_risk")]
        shot, died, survived, at_risk = (survey.number(name) for name in names)
        parts = [survey.number(name) for name in names[:3] if name in survey]
        if at_risk is None and survived is not None and None not in parts:
            at_risk = sum(filter(None, parts))
        return shot, died, at_risk

    def _check(self, survey: Survey) -> None:
        shot, died, at_risk = self._fates(survey)
        unknown = at_risk is None and f"{self._group}_survived" in survey
        if not unknown and (shot or 0) + (died or 0) > (at_risk or 0):
            name = f"{self._group}_{'shot' if shot else 'died'}"
            problem = "and those that died are" if shot and died else "is"
            raise survey.refuse(name, f"{problem} more than {self._group}_at_risk; check both")

    def _dead_among(self, survey: Survey, hunted: bool) -> tuple[float, float] | None:
        shot, died, at_risk = self._fates(survey)
        dead, among = (shot, at_risk) if hunted else (died, (at_risk or 0) - (shot or 0))
        return (dead, among) if dead is not None and among and dead <= among else None

    def lost(self, survey: Survey, hunted: bool) -> Share | None:
        """The share that was shot, or else the share of the others that died."""
        self._check(survey)
        if (own := self._dead_among(survey, hunted)) is None:
            return None
        # A year in which none of four died is not certain, so the error uses the pooled rate.
        known = [pair for other in self._surveys if (pair := self._dead_among(other, hunted))]
        pooled = (sum(dead for dead, _ in known) + 0.5) / (sum(n for _, n in known) + 1)
        return Share(own[0] / own[1], math.sqrt(pooled * (1 - pooled) / own[1]))


def collar_measures(
    surveys: list[Survey], survey: Survey, of: str | None
) -> Iterator[tuple[str, Share]]:
    """A survey's harvest rates, and the survival of collared animals of no stated class."""
    for group in (*_SURVIVAL, "collared"):
        if f"{group}_shot" in survey and (shot := Collars(surveys, group).lost(survey, True)):
            whose = of if group == "collared" else group
            yield _HARVEST_RATE.get(whose or "", HARVEST_RATES[-1]), shot
    if died := Collars(surveys, "collared").lost(survey, False):
        measures = [_SURVIVAL[of]] if of in _SURVIVAL else SURVIVALS[1:]
        # Given once for each sex, the same animals must not count twice.
        survival = Share(1 - died.value, died.se * math.sqrt(len(measures)))
        yield from ((measure, survival) for measure in measures)


def chapman(survey: Survey) -> tuple[float, float] | None:
    """Chapman's estimate of the herd, and its SE."""
    marked, caught, again = (survey.number(name) for name in RECAPTURE)
    if not marked or not caught or again is None:
        return None
    if again > min(marked, caught):
        raise survey.refuse("recaptured", "is more than were marked or caught; check all three")
    product = (marked + 1) * (caught + 1)
    # Finding every marked animal again does not make the estimate exact.
    unseen = max(marked - again, 0.5) * max(caught - again, 0.5)
    return product / (again + 1) - 1, math.sqrt(product * unseen / (again + 2)) / (again + 1)
