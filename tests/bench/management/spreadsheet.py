"""White and Lubow's spreadsheet: book-keeping of young, females and males, by least squares."""

import numpy as np
from scipy.optimize import least_squares

from .records import FLIGHT_CV, JAW_AGES, Advice
from .rivals import closing


def _year(herd, survival, young_ratio, males_shot, antlerless, species):
    """The observed young ratio stands for recruitment, so only the adults' kill is taken off."""
    young, females, males = herd
    recruits, loss = young * survival[0] / 2, 1 + species.wounding
    does = antlerless * species.antlerless_split[0] / (1 + species.fawn_risk[0] * young_ratio)
    females = max(females * survival[1] + recruits - does * loss, 1)
    males = max(males * survival[2] + recruits - males_shot * loss, 1)
    return females * young_ratio, females, males


def _surveyed(records):
    """By year: young per female, then males per female and the total, each with its CV."""
    rows = []
    for row in records.surveys:
        young, females, males = (
            row[f"{name}_seen"] + 0.5 for name in ("young", "females", "males")
        )
        error = np.sqrt(1 / males + 1 / females + 0.07**2)
        rows.append([young / females, males / females, error, row["total"] or np.nan, FLIGHT_CV])
    return np.array(rows).T


def _sex_age_kill(records):
    """The same from jaws, with each year's buck harvest rate scaled by its effort."""
    species, loss = records.species, 1 + records.species.wounding
    jaws = np.array([list(row.values())[1:] for row in records.jaws]).reshape(-1, 2, JAW_AGES) + 0.1
    bucks, effort = (
        np.array([max(row["bucks"], 1) for row in table])
        for table in (records.harvest, records.effort)
    )
    risk = np.array([species.young_male_risk[0], *[1] * (JAW_AGES - 2)])
    males, females = jaws[:, 1, 1:] / risk, jaws[:, 0, 1:]
    # The share of yearlings is the bucks' yearly loss; what nature does not take, hunters do.
    yearlings = males[:, 0].sum() / males.sum()
    mean_rate = np.clip((1 - (1 - yearlings) / species.male_survival[0]) / loss, 0.05, 0.8)
    mean_risk = jaws[:, 1, 1:].sum() / males.sum()
    rate = -np.expm1(np.log1p(-mean_rate / mean_risk) * effort / effort.mean()) * mean_risk
    before = bucks / rate

    def pooled(counts):
        return np.convolve(counts, np.ones(5), "same")

    # As many yearlings of each sex enter the herd, so their shares give the adult sex ratio.
    yearling_does = pooled(females[:, 0]) / pooled(females.sum(axis=1))
    does = before * pooled(males[:, 0]) / pooled(males.sum(axis=1)) / yearling_does
    # Fawns in the kill, drawn to their mean in years when few does were aged.
    fawns, aged = jaws[:, :, 0].sum(axis=1), females.sum(axis=1)
    per_doe = (fawns + 100 * fawns.sum() / aged.sum()) / (aged + 100)
    antlerless = loss * np.array([row["antlerless"] for row in records.harvest])
    young = np.maximum(
        does * per_doe / species.fawn_risk[0] - antlerless * per_doe / (1 + per_doe), 1
    )
    does = np.maximum(does - antlerless / (1 + per_doe), 0.3 * does)
    left = np.maximum(before - loss * bucks, 0.1 * before)
    errors = np.full(len(bucks), 0.2)
    return np.array([young / does, left / does, errors, young + does + left, errors])


def spreadsheet(records, truth=None):
    """Survival is held near the book values, as collars would hold it."""
    species = records.species
    young, ratio, ratio_cv, total, total_cv = (_surveyed if species.counted else _sex_age_kill)(
        records
    )
    flown = np.isfinite(total)
    kills = [[row[name] for name in species.hunts] for row in records.harvest]
    book = [
        np.sqrt(species.young_survival[0]),
        species.female_survival[0],
        species.male_survival[0],
    ]
    young = young.tolist()

    def books(values):
        females, males, *survival = np.exp(values[:2]).tolist() + values[2:].tolist()
        herds = [(females * young[0], females, males)]
        for young_ratio, kill in zip(young[1:], kills[1:], strict=True):
            herds.append(_year(herds[-1], survival, young_ratio, kill[0], sum(kill[1:]), species))
        return np.array(herds)

    def residuals(values):
        herds = books(values)
        return np.r_[
            ((herds[:, 2] / herds[:, 1] / ratio - 1) / ratio_cv),
            (np.log(herds.sum(axis=1) / total) / total_cv)[flown],
            (values[2:] - book) / [0.1, 0.03, 0.04],
        ]

    females = 1.3 * np.nanmean(total) / (1 + young[0] + ratio[0])
    start = [np.log(females), np.log(females * ratio[0]), *book]
    bounds = [0, 0, 0.2, 0.6, 0.5], [15, 15, 0.98, 0.99, 0.99]
    start = np.clip(start, *bounds)
    # Books that run out of animals give the search no slope to follow.
    while books(start)[:, 1:].min() <= 1 and start[0] < 14:
        start[:2] += 0.2
    fit = least_squares(residuals, start, bounds=bounds, ftol=1e-4)
    if books(fit.x)[:, 1:].min() <= 1 or fit.cost > len(fit.fun):
        start[:2] = np.minimum(start[:2] + 0.5, 15)
        again = least_squares(residuals, start, bounds=bounds, x_scale=[1, 1, 0.1, 0.03, 0.04])
        fit = min(fit, again, key=lambda each: each.cost)
    values = fit.x
    present, usual = books(values)[-1], np.mean(young[-5:])

    def forecast(males, antlerless):
        return _year(present, values[2:], usual, males, antlerless, species)

    return Advice(closing(records, present, forecast, 1 / 3), float(present.sum()))
