"""Priors for each herd from the others' fits: a normal hierarchy on the hyperparameters' scores.

A score is standard normal under a herd's own prior. Here it is the herds' common mean, with
variance 1 − τ², plus the herd's own part, with variance τ². So where the others know nothing, a
herd gets its own prior back. The common mean is integrated exactly, and each τ by sampling.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.special import expit, logit, logsumexp

from popmod.arrays import Array
from popmod.batches.latin_hypercube import latin_hypercube
from popmod.scenario.borrowed import Borrowed
from popmod.scenario.inputs import Input

# The values of τ, all as likely. It is never 0: no two herds are taken to be just alike.
_SPREADS = np.linspace(0.1, 0.98, 12)
# The chance, before its data are seen, that a herd is not of the common kind at all.
_UNLIKE = 0.1
_ROUNDS, _SAMPLES_A_NAME, _MOST_SAMPLES = 4, 120, 1200
_LEAST_VARIANCE = 1e-6
_RATES = ("survival", "breeding", "wounding_loss", "compensation")
_ERROR = re.compile(r".*(_sd|_cv(_\d+)?|persistence|_wander|_dispersion)")


def is_rate(item: Input) -> bool:
    """Only what is known to be a rate is shared: never a size, a capacity or a survey's scale."""
    if item.is_slope:
        return True
    return item.used_in(*_RATES) and all(use.section in (*_RATES, "changes") for use in item.uses)


@dataclass(frozen=True)
class Evidence:
    """A herd's fit alone: the posterior mean and covariance of the scores that may be shared.

    The first `rates` of them are pooled jointly, and the rest, its errors, one by one.
    """

    names: tuple[str, ...]
    rates: int
    mean: Array
    covariance: Array

    @staticmethod
    def of(
        names: Sequence[str], points: Array, weights: Array, inputs: Sequence[Input]
    ) -> "Evidence":
        shared = {f"${item.name}" for item in inputs if is_rate(item)}
        rates = [name for name in names if name in shared or "feedback" in name.split("$")[0]]
        errors = [name for name in names if not name.startswith("$") and _ERROR.fullmatch(name)]
        rows = points[[names.index(name) for name in rates + errors]]
        covariance = np.atleast_2d(np.cov(rows, aweights=weights, ddof=0))
        return Evidence((*rates, *errors), len(rates), rows @ weights, covariance)

    def unheard(self) -> "Evidence":
        """The same names, and nothing learned of them."""
        return Evidence(self.names, self.rates, 0 * self.mean, np.eye(len(self.names)))

    def likelihood(self, names: Sequence[str]) -> tuple[Array, Array]:
        """Posterior ÷ prior, as the P and h of exp(h·z − z·Pz / 2). It is flat in other names."""
        at = [row for row, name in enumerate(names) if name in self.names]
        own = [self.names.index(names[row]) for row in at]
        variances, directions = np.linalg.eigh(self.covariance[np.ix_(own, own)])
        inverse = directions / np.clip(variances, _LEAST_VARIANCE, 1.0) @ directions.T
        precision, pull = np.zeros((len(names), len(names))), np.zeros(len(names))
        precision[np.ix_(at, at)], pull[at] = inverse - np.eye(len(at)), inverse @ self.mean[own]
        return precision, pull


@dataclass(frozen=True)
class Pooled:
    """A herd's prior from the others, and the chance that its rates are not of their kind."""

    prior: Borrowed
    unlike: float


def pool(evidence: Mapping[str, Evidence]) -> dict[str, Pooled]:
    herds = list(evidence.values())
    rates = sorted({name for herd in herds for name in herd.names[: herd.rates]})
    errors = sorted({name for herd in herds for name in herd.names[herd.rates :]})
    blocks = ([rates] if rates else []) + [[name] for name in errors]
    found = [_priors(names, [herd.likelihood(names) for herd in herds]) for names in blocks]
    pooled = {}
    for herd, own in zip(evidence, zip(*found, strict=True), strict=True):
        means, covariances, unlike = zip(*own, strict=True)
        prior = Borrowed(
            (*rates, *errors),
            tuple(np.concatenate(means).tolist()),
            tuple(map(tuple, block_diag(*covariances).tolist())),
        )
        pooled[herd] = Pooled(prior, unlike[0] if rates else 0.0)
    return pooled


# By sample of τ: the P, h and c of exp(c + h·z − z·Pz / 2).
_Normal = tuple[Array, Array, Array]


def _blurred(precision: Array, pull: Array, variances: Array) -> tuple[_Normal, Array, Array]:
    """A likelihood times independent normals of these [sample, name] variances about a centre.

    Gives its integral as a function of the centre, and the product's mean and covariance at 0.
    """
    inner = precision + np.eye(variances.shape[1]) / variances[:, None]
    covariance = np.linalg.inv(inner)
    mean = (covariance @ pull[..., None])[..., 0]
    volume = np.linalg.slogdet(inner)[1] + np.log(variances).sum(axis=1)
    height = ((mean * pull).sum(axis=1) - volume) / 2
    blurred = covariance @ precision / variances[..., None]
    return (blurred, mean / variances, height), mean, covariance


def _priors(
    names: Sequence[str], likelihoods: Sequence[tuple[Array, Array]]
) -> list[tuple[Array, Array, float]]:
    """For each herd, the mean and covariance of its prior, and the chance that it is unlike.

    Each round draws τ nearer to its posterior, and weighs each herd by the last round's chance
    that it is of the common kind.
    """
    size, levels = len(names), len(_SPREADS)
    count = min(_SAMPLES_A_NAME * size, _MOST_SAMPLES)
    proposal, alike = np.full((size, levels), 1 / levels), np.ones(len(likelihoods))
    alone = [_blurred(*each, np.ones((1, size)))[0][2][0] for each in likelihoods]
    for turn in range(_ROUNDS):
        drawn = [
            np.searchsorted(
                np.cumsum(row)[:-1], latin_hypercube(np.arange(count), count, turn, str(at))
            )
            for at, row in enumerate(proposal)
        ]
        own = _SPREADS[np.transpose(drawn)] ** 2
        start = -np.log(np.take_along_axis(proposal, np.array(drawn), 1)).sum(axis=0)
        total = [np.zeros((count, size, size)), np.zeros((count, size)), start]
        for share, each in zip(alike, likelihoods, strict=True):
            total = _plus(total, _blurred(*each, own)[0], share)
        found = []
        for share, each, by_itself in zip(alike, likelihoods, alone, strict=True):
            part = _blurred(*each, own)[0]
            others = _plus(total, part, -share)
            heights, means, covariances = _common(others, own)
            among = logsumexp(_common(_plus(others, part, 1.0), own)[0]) - logsumexp(heights)
            unlike = float(expit(logit(_UNLIKE) + by_itself - among))
            # The herd's own prior stands for the unlike herds' kind, as one more normal.
            weights = (1 - unlike) * np.exp(heights - logsumexp(heights))
            mean = weights @ means
            square = np.tensordot(weights, covariances, 1) + (means.T * weights) @ means
            square += np.diag(weights @ own + unlike)
            found.append((mean, square - np.outer(mean, mean), unlike))
        alike = 1 - np.array([unlike for _, _, unlike in found])
        heights = _common(total, own)[0]
        weights = np.exp(heights - logsumexp(heights))
        seen = np.array([np.bincount(row, weights, levels) for row in drawn])
        proposal = 0.6 * seen + 0.3 * proposal + 0.1 / levels
    return found


def _plus(total: Sequence[Array], part: _Normal, share: float) -> list[Array]:
    return [whole + share * each for whole, each in zip(total, part, strict=True)]


def _common(total: Sequence[Array], own: Array) -> tuple[Array, Array, Array]:
    """By sample of τ: its log weight, and the mean and covariance of the common mean."""
    (_, _, height), mean, covariance = _blurred(total[0], total[1], 1 - own)
    return height + total[2], mean, covariance
