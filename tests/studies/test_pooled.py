"""Herds that borrow from each other."""

from functools import partial

import numpy as np
import pytest

import popmod
from popmod.estimation.pooling import Evidence, is_rate, pool
from popmod.scenario.borrowed import Borrowed
from tests.support.common import read_csv
from tests.support.state_of_herds import Unit, write_state


def seen(mean, precision):
    """A herd whose likelihood has this centre and precision."""
    covariance = np.linalg.inv(np.eye(2) + precision)
    return Evidence(("$a", "$b"), 2, covariance @ precision @ mean, covariance)


def alike(count=20, precision=100 * np.eye(2)):  # noqa: B008
    centres = np.random.default_rng(1).normal([0.8, -0.5], 0.25, (count, 2))
    return {str(at): seen(centre, precision) for at, centre in enumerate(centres)}


NOTHING = seen(np.zeros(2), np.zeros((2, 2)))


def test_herds_that_know_nothing_lend_nothing():
    prior = pool(dict.fromkeys("abcd", NOTHING))["a"].prior
    assert prior.mean == pytest.approx([0, 0])
    assert np.array(prior.covariance) == pytest.approx(np.eye(2))


def test_a_herd_does_not_borrow_from_itself():
    prior = pool({"a": seen(np.ones(2), 100 * np.eye(2)), "b": NOTHING, "c": NOTHING})["a"].prior
    assert prior.mean == pytest.approx([0, 0], abs=1e-9)


def test_a_thin_herd_gets_the_others_mean_and_spread_and_an_unlike_one_is_set_apart():
    odd = seen(np.array([-2.0, 2.0]), 100 * np.eye(2))
    found = pool(alike() | {"thin": NOTHING, "odd": odd})
    thin = found["thin"].prior
    # A tenth of its prior is its own, in case it is unlike the rest.
    assert thin.mean == pytest.approx([0.72, -0.45], abs=0.08)
    assert np.diag(thin.covariance) == pytest.approx([0.21, 0.18], abs=0.05)
    assert found["odd"].unlike > 0.99 > 0.2 > found["0"].unlike
    assert np.array(found["odd"].prior.covariance) == pytest.approx(np.eye(2), abs=0.02)


def test_rates_known_only_in_sum_are_lent_only_in_sum():
    prior = pool(alike(precision=np.full((2, 2), 100.0)) | {"thin": NOTHING})["thin"].prior
    (a, both), (_, b) = prior.covariance
    assert a + b + 2 * both < 0.5 < 1.5 < a + b - 2 * both


def test_a_borrowed_prior_is_the_same_with_a_name_more():
    prior = Borrowed(("b", "a"), (1.0, 2.0), ((0.25, 0.1), (0.1, 0.16)))
    scores = prior.scores(["a", "size", "b"], np.eye(3)) - np.array([[2], [0], [1]])
    assert scores @ scores.T == pytest.approx(np.array([[0.16, 0, 0.1], [0, 1, 0], [0.1, 0, 0.25]]))
    assert prior.scores(["a", "size"], np.eye(2, 3))[0] - 2 == pytest.approx(scores[0])


def test_only_rates_are_shared():
    data = Unit(1).scenario()
    data["parameters"] |= {"bucks": 30, "share": 0.7}
    data["initial"]["males_per_100_females"] = "$bucks"
    data["observations"]["sightability"] = "$share"
    shared = [name for name, item in popmod.from_dict(data).parameters.items() if is_rate(item)]
    assert shared == ["doe_survival", "breeding"]


def test_pooling_narrows_a_thin_herd_and_leaves_one_that_opts_out(cli, tmp_path):
    units = {
        name: Unit(at, thin=name == "Thin") for at, name in enumerate(["Thin", "B", "C", "Out"])
    }
    files = write_state(tmp_path, units, pool={"Out": "no", "B": "yes"})
    ran = cli("fit", files[0], "--herds", files[1], "--pool", "--workers", 1, "--out", "out")
    assert ran.status == 0, ran.err
    assert "Alone and pooled" in ran.out
    rows = read_csv("out/pooling.csv")
    assert {row["herd"] for row in rows} == {"Thin", "B", "C"}
    assert [row["parameter"] for row in rows if row["kind"] == "rate"][:3] == [
        "breeding",
        "doe_survival",
        "breeding",
    ]
    alone, pooled = (
        float(rows[1][f"{how}_upper"]) - float(rows[1][f"{how}_lower"])
        for how in ("alone", "pooled")
    )
    assert pooled < 0.9 * alone
    own = popmod.fit(popmod.load(files[0], {"herd_name": "Out"}))["estimates"]["value"]
    written = [float(row["value"]) for row in read_csv("out/estimates.csv") if row["herd"] == "Out"]
    assert written == pytest.approx(own)


def test_what_cannot_be_pooled_is_said(tmp_path):
    files = write_state(tmp_path, {"A": Unit(1), "B": Unit(2)}, pool={"B": "maybe"})
    for study in (popmod.run, popmod.plan, partial(popmod.fit, process_error=False)):
        with pytest.raises(popmod.InputError, match="pool"):
            popmod.herds(*files, study, pool=True)
    result = popmod.herds(*files, popmod.fit, pool=True, workers=1)
    assert "give yes or no" in str(result.failure)
    assert "too-few-to-pool" in [each.code for each in result.warnings]
