"""The limits that a plan's quotas must keep to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmod import limits
from popmod.arrays import Array
from popmod.scenario.scenario import Scenario


@dataclass(frozen=True)
class Limits:
    """Each array has a row a category. `last` is the latest recorded harvest, or NaN.

    `closed` is [category, year], from the first planned year. A closed year takes its `fixed`
    quota, whatever the other limits, and a change is measured from the last year that was open.
    That quota is 0, but for a spring hunt that is already past.
    """

    low: Array
    high: Array
    change: Array
    change_is_share: Array
    last: Array
    closed: Array
    fixed: Array

    @staticmethod
    def of(scenario: Scenario, categories: list[str]) -> "Limits":
        recorded = scenario.harvest_taken.get(scenario.present_year, {})
        years = range(scenario.present_year + 1, scenario.last_year + 1)
        rows, closed = [], np.zeros((len(categories), len(years)), dtype=bool)
        for name, shut in zip(categories, closed, strict=True):
            given = scenario.spec.quota_limits.get(name)
            least, most, change = (given.min, given.max, given.max_change) if given else (None,) * 3
            spans = given.closed if given else ()
            shut[:] = [any(year in span for span in spans) for year in years]
            was_closed = any(scenario.present_year in span for span in spans)
            rows.append(
                (
                    np.ceil(least.value) if least else 0.0,
                    np.floor(most.value) if most else limits.NUMBER,
                    change.value if change else limits.NUMBER,
                    bool(change and change.percent),
                    np.nan if was_closed else recorded.get(name, np.nan),
                )
            )
        low, high, step, is_share, last = np.array(rows).T
        return Limits(low, high, step, is_share, last, closed, np.zeros(closed.shape))

    @property
    def has_max(self) -> Array:
        return self.high < limits.NUMBER

    @property
    def has_max_change(self) -> Array:
        return self.change < limits.NUMBER

    def by_year(self) -> tuple[Array, Array]:
        """The least and the greatest quotas, [category, year]."""
        low, high = (
            np.where(self.closed, self.fixed, end[:, None]) for end in (self.low, self.high)
        )
        return low, high

    def step(self, before: Array) -> Array:
        """The largest change from these quotas. A percentage always allows one animal."""
        change, share = (
            a.reshape(-1, *[1] * (before.ndim - 1)) for a in (self.change, self.change_is_share)
        )
        return np.where(share > 0, np.maximum(change * before, change > 0), change)

    @cached_property
    def _compared_with(self) -> Array:
        """[category, year]: where to find the quota before, with the recorded year as 0."""
        found = np.zeros(self.closed.shape, dtype=np.intp)
        for row, closed, last in zip(found, self.closed, self.last, strict=True):
            before = None if np.isnan(last) else 0
            for year, shut in enumerate(closed):
                row[year] = year + 1 if shut or before is None else before
                before = before if shut else year + 1
        return found

    def before(self, quotas: Array) -> Array:
        """What each of [category, year, batch] quotas changes from; itself, if from nothing."""
        last = np.broadcast_to(self.last[:, None, None], quotas[:, :1].shape)
        path = np.concatenate([last, quotas], axis=1)
        return np.asarray(path[np.arange(len(path))[:, None], self._compared_with])

    def excess_change(self, quotas: Array) -> Array:
        before = self.before(quotas)
        return np.asarray(np.maximum(np.abs(quotas - before) - self.step(before), 0))

    def whole(self, quotas: Array) -> Array:
        """The nearest whole quotas that keep to the limits, settled year by year."""
        kept = np.round(quotas)
        before = np.broadcast_to(self.last[:, None], kept[:, 0].shape)
        for year in range(kept.shape[1]):
            step, closed = self.step(before) + 1e-9, self.closed[:, year, None]
            near = np.fmin(np.fmax(kept[:, year], np.ceil(before - step)), np.floor(before + step))
            near = np.clip(near, self.low[:, None], self.high[:, None])
            kept[:, year] = np.where(closed, self.fixed[:, year, None], near)
            before = np.where(closed, before, kept[:, year])
        return np.asarray(kept)
