"""A herd that is linear in logarithms, and so is one multivariate normal.

Nothing outlives age 1.5, and each season is survived by 0.7. With Y young, F does and M bucks, the
next Fall has 0.49 × clutch × F young, and 0.49 × Y/2 each of does and bucks.
"""

from math import log

import numpy as np

import popmod
from popmod.estimation.filtering import priors
from popmod.estimation.filtering.fit import model_of
from popmod.estimation.parameters import unknowns_of
from tests.estimation.steady import table

FIRST, LAST = 2020, 2027
YEARS = LAST - FIRST + 1
DOES = [(2021, 520), (2022, 430), (2024, 610), (2025, 480), (2026, 700), (2027, 560)]
RATIOS = [(2021, 380), (2023, 450), (2024, 350), (2027, 470)]
BUCKS = [(2022, 300), (2023, 410), (2026, 390)]
HERD = {
    "start_year": FIRST,
    "years": 10,
    "parameters": {"clutch": {"value": 8, "min": 5, "max": 12, "estimate": True}},
    "ages": {"oldest": 1.5},
    "initial": {"females": [1000, 500], "males": [1000, 400]},
    "survival": {season: {"females": 0.7, "males": 0.7} for season in ("summer", "winter")},
    "breeding": {"clutch_size": [0, "$clutch"]},
    "fit": {"drifting_rates": True, "extra_survey_error": True, "trusted": "all", "breaks": "none"},
    "observations": [
        table("year total total_cv", *([*row, 0.1] for row in DOES)) | {"of": "females"},
        table("year young_per_100_females young_per_100_females_cv", *([*r, 0.1] for r in RATIOS)),
        table("year total total_cv", *([*row, 0.1] for row in BUCKS))
        | {"of": "males", "sightability": "unknown"},
    ],
}
_LAGS = np.abs(np.subtract.outer(np.arange(YEARS), np.arange(YEARS)))
_ERRORS = {
    "females": ("females_extra_sd", "count_persistence"),
    "males": ("males_extra_sd", "count_persistence"),
    "young_per_100_females": ("young_per_100_females_extra_sd", "persistence"),
}


def linear_herd(**keys):
    scenario = popmod.from_dict(HERD | keys)
    return model_of(scenario, unknowns_of(scenario, ()), scenario.observations)


def _loadings():
    """[year, young/does/bucks, source]: on 1, ln clutch, and five series with a value a year."""
    unit = np.eye(2 + 5 * YEARS)
    one, clutch = unit[:2]
    herd, young, males, breeding, survival = unit[2:].reshape(5, YEARS, -1)
    rows = []
    for t in range(YEARS):
        expected = np.outer(np.log([2000, 500, 400]), one)
        if t:
            born = rows[-1][1] + log(0.49) * one + clutch + breeding[t] + survival[t] / 2
            grown = rows[-1][0] + log(0.49 / 2) * one + survival[t]
            expected = np.array([born, grown, grown])
        rows.append(expected + herd[t] + np.array([young[t], 0 * one, males[t]]))
    return np.array(rows), one


class Dense:
    """At each point of the settings: the likelihood, and the herd given all the surveys."""

    def __init__(self, settings, observations):
        herd, one = _loadings()
        self._herd, self._settings = herd.reshape(3 * YEARS, -1), settings
        rows = {
            "females": herd[:, 1],
            "males": herd[:, 2] + priors.SIGHTABILITY_MEAN * one,
            "young_per_100_females": herd[:, 0] - herd[:, 1] + log(100) * one,
        }
        when = [seen.year - FIRST for seen in observations]
        self._seen = np.array([rows[s.measure][s.year - FIRST] for s in observations])
        spread = self._covariance(self._seen, self._seen)
        spread += np.diag([seen.error**2 for seen in observations])
        for measure, names in _ERRORS.items():
            own = np.array([seen.measure == measure for seen in observations])
            lasting = self._series(*names)[:, when][:, :, when]
            spread += np.outer(own, own) * (
                lasting + priors.SIGHTABILITY_SD**2 * (measure == "males")
            )
        self._spread = spread
        gaps = np.log([seen.value for seen in observations]) - self._mean(self._seen)
        self._pull = np.linalg.solve(spread, gaps[..., None])
        distance = (gaps * self._pull[..., 0]).sum(axis=1)
        self.log_likelihood = -(distance + np.linalg.slogdet(2 * np.pi * spread)[1]) / 2

    def herd(self):
        """The [point, year, young/does/bucks] means and variances of the logarithms."""
        across = self._covariance(self._herd, self._seen)
        means = self._mean(self._herd) + (across @ self._pull)[..., 0]
        learned = across @ np.linalg.solve(self._spread, across.transpose(0, 2, 1))
        left = np.diagonal(self._covariance(self._herd, self._herd) - learned, 0, 1, 2)
        return means.reshape(-1, YEARS, 3), left.reshape(-1, YEARS, 3)

    def _mean(self, rows):
        return rows[:, 0] + np.log(self._settings["$clutch"])[:, None] * rows[:, 1]

    def _series(self, sd, persistence=None):
        kept = self._settings[persistence][:, None, None] if persistence else 0.0
        return self._settings[sd][:, None, None] ** 2 * kept**_LAGS

    def _covariance(self, first, second):
        series = [self._series(f"{name}_process_sd") for name in ("herd", "young", "males")]
        for rate in ("breeding", "survival"):
            series.append(self._series(f"{rate}_drift_sd", f"{rate}_drift_persistence"))
        parts = (np.split(rows[:, 2:], 5, axis=1) for rows in (first, second))
        return sum(a @ each @ b.T for each, a, b in zip(series, *parts, strict=True))
