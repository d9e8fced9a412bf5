"""What a least-squares fit hands on to a plan."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from popmod.engine.process_error import ERRORS
from popmod.estimation.fitted_years import fitted_years
from popmod.estimation.least_squares.estimates import Estimates
from popmod.estimation.least_squares.search import WeightedProblem
from popmod.estimation.parameters import Unknown, doubted_of
from popmod.estimation.tables import correlation
from popmod.records.measures import STATE
from popmod.records.surveys.observations import Observation
from popmod.scenario.fitted import Estimate, FittedHerd
from popmod.scenario.inputs import correlation_factor

# In logarithms. Past this, or with none at all, a group is as good as empty.
_WILD_VARIANCE = 100.0


def _surveyed_before_the_hunt(observations: Sequence[Observation], hunted: int) -> bool:
    """Whether the coming hunt's own herd has been surveyed."""
    return any(seen.year > hunted and seen.season == "prehunt" for seen in observations)


def _with_doubts(fit: Estimates) -> Estimates:
    """The fit with the fixed parameters that have an `sd`, and with how its estimates follow them.

    Had a fixed survival been higher, the fit would have found lower breeding to match the surveys.
    """
    model, solution, count = fit.problem.model, fit.solution, len(fit.unknowns)
    doubted = [Unknown(item) for item in doubted_of(model.scenario, fit.unknowns)]
    if not doubted:
        return fit
    problem = WeightedProblem(
        replace(model, unknowns=[*fit.unknowns, *doubted]), fit.problem.observations
    )
    best = np.insert(solution.best, count, np.zeros(len(doubted)))
    added = np.isin(np.arange(len(best)), count + np.arange(len(doubted)))
    jacobian = problem.weighted_slopes(best, solution.noise)[1]
    following = np.zeros((len(best), len(doubted)))
    following[added] = np.eye(len(doubted))
    following[~added] = -solution.covariance @ jacobian[:, ~added].T @ jacobian[:, added]
    following[:count][solution.on_bound] = 0.0

    names = [each.input.name for each in doubted]
    pairs = {pair: r for pair, r in model.scenario.spec.correlations.items() if {*pair} <= {*names}}
    spread = np.eye(len(names))
    tied, factor = correlation_factor(pairs)
    spread[np.ix_(*[[names.index(name) for name in tied]] * 2)] = factor
    moves = following * [each.offset_of_sd for each in doubted] @ spread
    covariance = moves @ moves.T
    covariance[np.ix_(~added, ~added)] += solution.covariance
    on_bound = np.append(solution.on_bound, [False] * len(doubted))
    return Estimates(
        problem, replace(solution, best=best, covariance=covariance, on_bound=on_bound)
    )


def fitted_herd(solved: Estimates, year: int) -> FittedHerd:
    """The herd after the hunt of `year`."""
    fit, solution = _with_doubts(solved), solved.solution
    count, past = len(fit.unknowns), fitted_years(solved.history, year)
    state = count + len(STATE) * (len(past) - 1) + np.arange(len(STATE))
    if _surveyed_before_the_hunt(fit.problem.observations, year):
        state = np.append(state, len(fit.values) - len(STATE) + np.arange(len(STATE)))
    if not (np.diag(fit.covariance(state)) < _WILD_VARIANCE).all():
        state = state[:0]
    covariance = fit.covariance(np.append(np.arange(count), state))
    sds = np.sqrt(np.diag(covariance))
    sizes = [
        Estimate(math.exp(fit.values[row]), math.exp(fit.values[row]) * sd)
        for row, sd in zip(state, sds[count:], strict=True)
    ]
    parameters = []
    for at, item in enumerate(unknown.input for unknown in fit.unknowns):
        estimate = Estimate(fit.values[at], sds[at], bool(fit.solution.on_bound[at]))
        if at >= len(solved.unknowns) and item.parameter:
            estimate = Estimate(item.value, item.parameter.sd, median=item.parameter.median)
        parameters.append((item, estimate))
    errors = dict(zip(ERRORS, solution.noise.sds.tolist(), strict=False))
    prehunt = zip(STATE, sizes[len(STATE) :], strict=False)
    return FittedHerd(
        last=solved.history[year].state,
        past=past,
        parameters=parameters,
        state=dict(zip(STATE, sizes, strict=False)),
        correlations=correlation(covariance),
        process_error=errors if solution.terms > len(solved.unknowns) else {},
        carried={("prehunt_estimate", str(year + 1), name): size for name, size in prehunt},
    )
