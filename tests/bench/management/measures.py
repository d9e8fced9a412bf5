"""The measures, with standard errors from resampling herds. All managers share the resamples."""

import numpy as np

from .records import DUE

# Each measure's format, and whether it is the root of a mean.
MEASURES = {
    "miss": (".3f", True),
    "years within 10%": (".1%", False),
    "years a third under": (".1%", False),
    "sex ratio within": (".1%", False),
    "antlerless swing": (".2f", False),
    "error of estimate": (".1%", True),
    "inside 90% limits": (".1%", False),
}
BASE = "spreadsheet"


def _terms(run):
    """The sum and the count behind each measure, for one herd."""
    years, (low, high) = run["years"], run["sex_ratio"]
    due = years[DUE - 1 :]
    share = np.array([max(year["total"], 1) for year in due]) / run["middle"]
    antlerless = np.array([sum(list(year["quotas"].values())[1:]) for year in years])
    terms = [
        np.log(share) ** 2,
        abs(share - 1) <= 0.1,
        share < 2 / 3,
        [low <= year["sex_ratio"] <= high for year in due],
        [abs(np.diff(antlerless)).mean() / antlerless.mean()] if antlerless.any() else [],
        [np.log(year["estimate"] / year["present"]) ** 2 for year in years if year["estimate"]],
        [
            year["limits"][0] <= year["total"] <= year["limits"][1]
            for year in years
            if year["limits"]
        ],
    ]
    return [(np.sum(each), len(each)) for each in terms]


def measured(runs, resamples=2000):
    """For each measure, its value over these herds, followed by that of each resample."""
    count = len(runs)
    drawn = np.random.default_rng(0).integers(count, size=(resamples, count))
    sums = np.array([_terms(run) for run in runs])[np.vstack([np.arange(count), drawn])].sum(axis=1)
    with np.errstate(invalid="ignore"):
        means = (sums[..., 0] / sums[..., 1]).T
    return {
        name: np.sqrt(values) if root else values
        for (name, (_, root)), values in zip(MEASURES.items(), means, strict=True)
    }


def _cell(values, form):
    if not np.isfinite(values[0]):
        return "-"
    return f"{values[0]:{form}} ± {values[np.isfinite(values)].std():{form}}"


def table(herds, managers):
    """`herds` holds each herd's runs, by manager."""
    runs = {name: [herd[name] for herd in herds] for name in managers}
    values = {name: measured(each) for name, each in runs.items()}
    rows = [["", *MEASURES, "failed fits", "seconds a herd"]]
    for name, each in runs.items():
        cells = [_cell(values[name][key], form) for key, (form, _) in MEASURES.items()]
        failed = sum(year["failed"] for run in each for year in run["years"])
        rows.append([name, *cells, str(failed), f"{np.mean([run['seconds'] for run in each]):.1f}"])
    for name in managers:
        if BASE in values and name != BASE:
            with np.errstate(invalid="ignore", divide="ignore"):
                cells = [_cell(values[name][key] / values[BASE][key], ".2f") for key in MEASURES]
            rows.append([f"{name} ÷ {BASE}", *cells, "", ""])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
