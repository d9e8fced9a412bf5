"""Past years' `changes` that come again, so that the future has the past's hard winters."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from popmod.arrays import Array
from popmod.engine.model import Rates
from popmod.scenario.assembly.rates import build_rates
from popmod.scenario.assembly.values import Values
from popmod.scenario.fields import Dated
from popmod.scenario.schema.file import ScenarioFile
from popmod.scenario.schema.herd import Change

# A change of more years than this is a period in the herd's history, and not its weather.
_LONGEST_SPELL = 3
_FIELDS = ("winter", "summer", "clutch_size", "proportion_breeding", "proportion_male")


def _is_short(dated: Dated[Change]) -> bool:
    return dated.years.last - dated.years.first < _LONGEST_SPELL


def spells(changes: Iterable[Dated[Change]], years: range | None) -> list[Dated[Change]]:
    """The short changes of survival or breeding that lie within these years."""
    return [
        dated
        for dated in changes
        if years and years[0] <= dated.years.first and dated.years.last <= years[-1]
        if _is_short(dated)
        if dated.entry.survival or dated.entry.breeding or dated.entry.winter_severity
    ]


def repeated_rates(
    spec: ScenarioFile, year: int | None, values: Values, chosen: Array | None
) -> Rates:
    """The rates of `year`, under the spells of the past year that each uniform draw has `chosen`.

    With no draws, they are the mean over all those years. With no year, no other change applies.
    """
    assert spec.repeat_changes is not None
    own = [dated for dated in spec.changes if year is not None and year in dated.years]
    lasting = [dated for dated in own if not _is_short(dated)]

    def under(keys: tuple[str, ...]) -> Rates:
        """A spell comes on top of a lasting change, and gives way to a spell of the year's own."""
        again = [dated for dated in spec.changes if dated.key in keys]
        layers = [*lasting, *again, *filter(_is_short, own)] if again else own
        return build_rates(spec, [dated.entry for dated in layers], values)

    past = spells(spec.changes, spec.repeat_changes)
    kinds = Counter(
        tuple(dated.key for dated in past if earlier in dated.years)
        for earlier in spec.repeat_changes
    )
    options = [under(keys) for keys in kinds]
    shares = np.array(list(kinds.values())) / len(spec.repeat_changes)
    weights = list(shares)
    if chosen is not None:
        picked = np.searchsorted(np.cumsum(shares)[:-1], chosen, side="right")
        weights = [picked == at for at in range(len(options))]
    mixed = {}
    for name in _FIELDS:
        arrays = [getattr(rates, name) for rates in options]
        mixed[name] = arrays[0]
        if not all(np.array_equal(arrays[0], other) for other in arrays[1:]):
            mixed[name] = sum(w * each for w, each in zip(weights, arrays, strict=True))
    return replace(under(()), **mixed)
