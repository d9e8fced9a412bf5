"""The simulated herds of `make management-study`."""

import numpy as np
import pytest

from tests.bench.management.measures import measured
from tests.bench.management.rivals import nothing, oracle
from tests.bench.management.species import KINDS
from tests.bench.management.trial import manage, world


@pytest.mark.parametrize("kind", KINDS)
def test_the_true_herds_books_balance(kind):
    made = world(kind, 1)
    rates, animals = made.rates, made.animals
    for luck, scale in zip(made.luck, [1, 1, 2, 100, 0], strict=False):
        quotas = {name: scale * quota for name, quota in made.records.quotas[-1].items()}
        before = rates.before_hunt(animals, luck)
        after, taken, wounded = rates.hunt(before, quotas, luck)
        assert (before[:, 1:-1] <= animals[:, :-2]).all()
        assert (before[:, -1] <= animals[:, -2:].sum(axis=1)).all()
        assert (after + taken.sum(axis=0) + wounded == before).all()
        for counts in (after, taken, wounded):
            assert (counts >= 0).all() and (counts % 1 == 0).all()
        if scale == 1:
            wanted = np.round(luck.hunters * list(quotas.values()))
            assert (taken.sum(axis=(1, 2)) == wanted).all()
        animals = after


def test_the_oracle_beats_doing_nothing():
    herds = [world("deer and elk", seed) for seed in range(4)]
    best, idle = (
        measured([manage(herd, manager) for herd in herds], resamples=0)["miss"][0]
        for manager in (oracle, nothing)
    )
    assert best < 0.7 * idle
