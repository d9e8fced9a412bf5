"""A least-squares fit as tables."""

import numpy as np

from popmod.arrays import Array
from popmod.engine.process_error import ERRORS
from popmod.estimation.least_squares.search import Solution, WeightedProblem
from popmod.estimation.least_squares.variances import NAMES, SurveyErrors
from popmod.estimation.observations import known_share, on_scale
from popmod.estimation.tables import correlations_table, fitted_table, reconstruction_table
from popmod.records.measures import RATIOS, STATE
from popmod.tables.table import Table


class Estimates:
    def __init__(self, problem: WeightedProblem, solution: Solution) -> None:
        self.problem, self.solution = problem, solution
        self.unknowns = problem.model.unknowns
        self._run = problem.model.run(solution.best[:, None])
        self.history = self._run.history
        self._quantile = solution.quantile
        # The parameters, then the logarithm of each year's state, and of the last pre-hunt one.
        self.values, self._slopes = problem.slopes(self._reported, solution.best)

    def _reported(self, guesses: Array) -> Array:
        history = self.problem.model.run(guesses).history
        rows = [u.value(offset) for u, offset in zip(self.unknowns, guesses, strict=False)]
        counted = [*(year.census for year in history.years), history.years[-1].census_of("prehunt")]
        with np.errstate(divide="ignore"):
            states = [np.log(getattr(each, name)) for each in counted for name in STATE]
        return np.array([*rows, *(np.where(np.isfinite(row), row, np.nan) for row in states)])

    def covariance(self, rows: Array) -> Array:
        slopes = self._slopes[rows]
        return np.asarray(slopes @ self.solution.covariance @ slopes.T)

    def estimates(self) -> Table:
        rows, solution = [], self.solution
        ses = np.sqrt(np.diag(self.covariance(np.arange(len(self.unknowns)))))
        for at, unknown in enumerate(self.unknowns):
            reach = self._quantile * np.sqrt(solution.covariance[at, at])
            lower, upper = unknown.value(solution.best[at] + np.array([-reach, reach]))
            limits = {"se": ses[at], "lower": lower, "upper": upper}
            prior = unknown.input.parameter and unknown.input.parameter.prior
            status = "estimated"
            if not solution.estimable[at]:
                status, limits = "not estimable", dict.fromkeys(limits, np.nan)
            elif solution.on_bound[at]:
                status = "on a bound"
            elif prior and ses[at] > 0.8 * prior.sd:
                status = "mostly prior"
            name = unknown.input.name
            rows.append({"parameter": name, "value": self.values[at], **limits, "status": status})
        return Table.from_rows(rows)

    def fitted(self) -> Table:
        seen, run = self.problem.observations, self._run
        predicted = run.predict(seen)
        sds = np.sqrt(np.diag(SurveyErrors(seen).covariance(self.solution.noise)))
        residuals = (self.problem.observed - on_scale(predicted, seen))[:, 0] / sds
        shares = [known_share(run.scenario, each, run.values)[0] for each in seen]
        return fitted_table(seen, predicted[:, 0], residuals, shares)

    def reconstruction(self) -> Table:
        rows = np.arange(len(self.unknowns), len(self.values) - len(STATE))
        logs, reach = self.values[rows], self._quantile * np.sqrt(np.diag(self.covariance(rows)))
        years = [year.year for year in self.history.years]
        return reconstruction_table(years, np.array([logs, logs - reach, logs + reach]))

    def statistics(self) -> Table:
        solution, count = self.solution, len(self.problem.observations)
        terms, spare = solution.terms, count - solution.terms - 1
        row = {
            "AICc": solution.deviance + 2 * terms * count / spare if spare > 0 else None,
            "log_likelihood": -solution.deviance / 2,
            "observations": count,
            "parameters": terms,
            "converged": solution.converged,
        }
        estimated = terms > len(self.unknowns)
        measures = {seen.measure for seen in self.problem.observations}
        for name, sd in zip(NAMES, solution.noise.sds, strict=False):
            column = f"{name}_process_sd" if name in ERRORS else f"{name}_extra_sd"
            row[column] = sd if estimated and (name in ERRORS or name in measures) else None
        row["persistence"] = (
            solution.noise.persistence if estimated and measures & {*RATIOS} else None
        )
        if solution.noise.of_collars:
            row["collars_extra_sd"] = solution.noise.of_collars
        return Table.from_rows([row])

    def correlations(self) -> Table:
        names = [unknown.input.name for unknown in self.unknowns]
        return correlations_table(names, self.solution.data_covariance)
