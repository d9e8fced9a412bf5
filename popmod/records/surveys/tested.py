"""Animals of the Fall's kill that were tested for a disease."""

import math
from collections.abc import Iterator

from popmod.records.measures import PREVALENCES_IN_HARVEST
from popmod.records.surveys.survey import Survey


def prevalences(survey: Survey) -> Iterator[tuple[str, float, float]]:
    """Each sex's measure, its positive share, and the SE of the arcsine of that share's root."""
    for sex, measure in zip(("females", "males"), PREVALENCES_IN_HARVEST, strict=True):
        tested, positive = (survey.number(f"{sex}_{part}") for part in ("tested", "positive"))
        if positive is None:
            if tested:
                raise survey.refuse(
                    f"{sex}_tested", "has no number positive; write 0 if none was, or clear both"
                )
        elif positive > (tested or 0):
            raise survey.refuse(f"{sex}_positive", f"is more than {sex}_tested; check both")
        elif not float(positive).is_integer():
            raise survey.refuse(f"{sex}_positive", "is not a number of animals; give the count")
        elif tested:
            yield measure, positive / tested, 0.5 / math.sqrt(tested)


def standard_error(share: float, error: float) -> float:
    """The SE of a positive share, from that of the arcsine of its root. It is never 0."""
    return 2 * error * math.sqrt(share * (1 - share) + error**2)
