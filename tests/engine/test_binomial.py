"""The fast draws, held to the binomial distribution and to NumPy's exact draws."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom

import popmod
from popmod.engine import births_and_deaths
from popmod.engine.binomial import binomial, binomial_by_table
from tests.support.common import ELK

# Evenly spaced quantiles in place of random ones give a draw's distribution with no noise.
EVEN = (np.arange(200_000) + 0.5) / 200_000


def drawn(trials, chance):
    return binomial(np.full(len(EVEN), float(trials)), np.full(1, chance), EVEN)


@pytest.mark.parametrize("trials", [0, 1, 2, 7, 23])
@pytest.mark.parametrize("chance", [0, 0.001, 0.3, 0.5, 0.8, 1])
def test_a_few_animals_are_drawn_exactly(trials, chance):
    shares = np.bincount(drawn(trials, chance).astype(int), minlength=trials + 1) / len(EVEN)
    assert shares == approx(binom.pmf(range(trials + 1), trials, chance), abs=1e-5)


@pytest.mark.parametrize("variance", [0.5, 5.9, 6, 9, 100, 1e8])
@pytest.mark.parametrize("chance", [0.001, 0.05, 0.3, 0.5, 0.7, 0.98])
def test_any_number_has_the_binomials_shape_mean_and_variance(variance, chance):
    trials = int(np.ceil(variance / (chance * (1 - chance))))
    found = drawn(trials, chance)
    counts = np.arange(max(found.min() - 1, 0), found.max() + 1)
    shares = np.bincount((found - counts[0]).astype(int), minlength=len(counts)) / len(EVEN)
    assert np.cumsum(shares) == approx(binom.cdf(counts, trials, chance), abs=0.001)
    assert found.mean() == approx(trials * chance, rel=3e-4)
    assert found.var() == approx(binom.var(trials, chance), rel=3e-4)
    assert (np.diff(found) >= 0).all()


def test_a_draw_does_not_depend_on_its_batch():
    random = np.random.default_rng(1)
    columns = [
        np.floor(random.lognormal(3, 2, 300)),
        random.random(300),
        random.random(300),
    ]
    alone = [binomial(*(column[[at]] for column in columns))[0] for at in range(300)]
    assert binomial(*columns).tolist() == alone


@pytest.mark.parametrize(("total", "chance_of_dying_out"), [(8, 0.1), (150, 0), (6000, 0)])
def test_a_herd_fares_as_it_does_with_numpys_draws(monkeypatch, total, chance_of_dying_out):
    """Each is within four Monte Carlo errors. The exact draws pool no ages."""
    hunt = {"2026+": {"bulls": "25%", "antlerless": "12%"}}
    scenario = popmod.load(ELK, {"initial.total": total}).document.set(("harvest",), hunt)
    scenario = scenario.set(("parameters", "cow_rate"), None).set(("years",), 12)
    count, random = 8000, np.random.default_rng(2)

    def last_year(seed):
        result = popmod.run(popmod.loads(scenario.to_yaml()), replicates=count, seed=seed)
        return result["bands"].where(measure="total").rows()[-1], result["risk_by_year"][
            "chance_extinct"
        ]

    def exact(self, trials, chance, *_):
        return random.binomial(trials.astype(int), np.clip(chance, 0, 1)).astype(float)

    fast, fast_extinct = last_year(1)
    monkeypatch.setattr(births_and_deaths.DemographicStochasticity, "_binomial", exact)
    monkeypatch.setattr(births_and_deaths, "_pooled", lambda mothers, _: mothers)
    slow, slow_extinct = last_year(2)
    assert fast["mean"] == approx(slow["mean"], abs=4 * slow["sd"] * (2 / count) ** 0.5)
    # The error of an SD, for a kurtosis of up to 9.
    assert fast["sd"] == approx(slow["sd"], rel=4 * (4 / count) ** 0.5)
    risk = slow_extinct[-1]
    assert risk >= chance_of_dying_out
    assert fast_extinct[-1] == approx(
        risk, abs=4 * (2 * max(risk * (1 - risk), 1e-3) / count) ** 0.5
    )


@pytest.mark.parametrize("chance", [0, 0.3, 1])
def test_a_runaway_herd_is_still_drawn(chance):
    assert drawn(1e120, chance) == approx(np.full(len(EVEN), 1e120 * chance))


@pytest.mark.parametrize("chance", [0, 0.02, 0.5, 0.97, 1])
def test_the_table_gives_the_same_draws(chance):
    random = np.random.default_rng(3)
    trials, uniforms = np.floor(random.lognormal(5, 2, 100_000)), random.random(100_000)
    expected = binomial(trials, np.full(1, chance), uniforms)
    assert (binomial_by_table(trials, chance, uniforms) == expected).all()
