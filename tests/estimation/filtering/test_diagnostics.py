"""What tells whether to believe a fit of ages, and its way on to a plan."""

import numpy as np
import pytest
import yaml
from pytest import approx

from popmod.errors import InputError
from tests.estimation.filtering.uncounted import LAST, edited, fitted, simulated, total, written
from tests.support import aged_herd
from tests.support.common import SCENARIOS

HERD = simulated()


@pytest.fixture(scope="module")
def plain():
    return fitted(written(HERD), drop=1)


def test_fitted_ages_share_out_each_sample(plain):
    rows = plain["fitted_ages"].where(year=LAST, category="bucks")
    assert rows["observed"] == HERD.aged[LAST][1, 1:].tolist()
    assert rows["age"] == [1.5, 2.5, 3.5, 4.5]
    assert rows["cohort"] == [LAST - 1, LAST - 2, LAST - 3, LAST - 4]
    gaps = rows.array("observed") - rows.array("predicted")
    assert gaps.sum() == approx(0, abs=1e-6)
    assert rows.array("residual") == approx(gaps / np.sqrt(rows.array("predicted")), abs=0.3)


def test_dropping_years_is_a_fit_of_the_shortened_tables(plain):
    short = fitted(edited(written(HERD), lambda row: row if row[0] <= LAST - 1 else None))
    rows = plain["retrospective"].where(dropped=1)
    assert max(rows["year"]) == LAST - 1
    for row in rows:
        assert row["value"] == approx(total(short, row["year"])["value"], rel=1e-6)
        assert row["change"] == approx(row["value"] / total(plain, row["year"])["value"] - 1)


def test_too_many_years_cannot_be_dropped():
    with pytest.raises(InputError, match=r"^drop: "):
        fitted(written(HERD), drop=10)


def test_prior_sensitivity_is_what_moving_the_prior_does(plain):
    moved = written(HERD)
    moved["parameters"]["doe_survival"]["prior"]["mean"] += 0.03
    shift = total(fitted(moved))["value"] / total(plain)["value"] - 1
    (row,) = plain["prior_sensitivity"].where(prior="doe_survival")
    assert abs(shift) > 0.02
    assert row["shift"] == approx(shift, rel=0.3)


def test_downings_minimum_by_hand():
    kill = [[40, 30, 30], [50, 20, 30], [60, 30, 20], [44, 40, 40]]
    by_hand = [[79.2, 59.4, 59.4], [122, 39.2, 58.8], [130, 72, 48], [44, 70, 70]]
    jaws = [[2021 + at, *(n // 2 for n in row)] for at, row in enumerate(kill)]
    found = fitted(
        {
            "start_year": 2020,
            "parameters": {"size": {"value": 900, "min": 100, "max": 9000, "estimate": True}},
            "ages": {"oldest": 3.5, "plus_group": True},
            "initial": {"total": "$size"},
            "survival": {"females": 0.8, "males": 0.8},
            "breeding": {"clutch_size": 0.8},
            "hunt_categories": {"bucks": {"males": "1.5+"}},
            "harvest_history": {
                "rows": [["year", "bucks"], *([2021 + t, sum(r)] for t, r in enumerate(kill))]
            },
            "aged_harvest": {"rows": [["year", "male_1", "male_2", "male_3+"], *jaws]},
        }
    )
    assert found["aged_herd"]["downing"] == approx(np.sum(by_hand, axis=1).tolist())


def test_a_herd_that_cannot_be_pinned_down_is_refused_and_not_saved(cli, write):
    scenario = written(HERD, effort=None, fit={"steady_harvest_rate": "none"})
    scenario = edited(
        scenario, lambda row: row if row[0] < 2009 else None, ["harvest_history", "aged_harvest"]
    )
    vague = {"value": 0.7, "min": 0.3, "max": 1, "estimate": True}
    scenario["parameters"] |= dict.fromkeys(["doe_survival", "buck_survival", "breeding"], vague)
    path = write("loose.yaml", yaml.safe_dump(scenario))
    ran = cli("fit", path, "--starts", 1, "--save", "fitted.yaml")
    said = " ".join(ran.err.split())
    assert ran.status == 1
    assert "cannot pin down" in said and "effort" in said
    assert not path.with_name("fitted.yaml").exists()


def test_each_herd_takes_its_own_ages_and_effort(cli, write, plain):
    scenario = written(HERD)
    for key, times in (("harvest_history", 3), ("aged_harvest", 1), ("effort", 7)):
        header, *rows = scenario[key]["rows"]
        south = [["South", row[0], *(times * n for n in row[1:])] for row in rows]
        scenario[key] = {"rows": [["herd", *header], *(["North", *row] for row in rows), *south]}
    write("state.yaml", yaml.safe_dump(scenario, sort_keys=False))
    write("herds.csv", f"herd,herd_size\nNorth,{HERD.guess}\nSouth,{3 * HERD.guess}\n")
    options = "--starts", 1, "--workers", 1, "--format", "json"
    rows = cli("fit", "state.yaml", "--herds", "herds.csv", *options).tables["reconstruction"]
    last = {r["herd"]: r["value"] for r in rows if (r["year"], r["measure"]) == (LAST, "total")}
    assert last["North"] == approx(total(plain)["value"], rel=1e-3)
    assert last["South"] == approx(3 * last["North"], rel=0.05)


def test_the_shipped_tables_are_the_simulated_ones():
    for name, text in aged_herd.shipped_tables().items():
        assert (SCENARIOS / name).read_text() == text


@pytest.mark.parametrize(
    ("example", "species", "objective"),
    [("whitetail", aged_herd.DEER, (16000, 20000)), ("bear", aged_herd.BEAR, (2700, 3500))],
    ids=["whitetail", "bear"],
)
def test_an_example_goes_from_ages_to_a_report(cli, tmp_path, example, species, objective):
    truth = aged_herd.simulate(species, seed=1).posthunt[2024].sum()
    cli("new", example)
    assert f"{truth:,}" in (tmp_path / f"{example}.yaml").read_text()
    fit = cli("fit", f"{example}.yaml", "--starts", 1, "--save", "fitted.yaml", "--format", "json")
    (last,) = (
        r for r in fit.tables["reconstruction"] if (r["year"], r["measure"]) == (2024, "total")
    )
    assert last["lower"] < truth < last["upper"]

    plan = cli("plan", "fitted.yaml", "--save", "planned.yaml", "--format", "json")
    totals = {row["year"]: row["total"] for row in plan.tables["summary"]}
    assert plan.status == 0
    assert totals[2024] == approx(last["value"], rel=0.03)
    assert objective[0] <= totals[2029] <= objective[1]
    assert cli("report", "planned.yaml").status == 0
    assert "simulated" in (tmp_path / "planned.html").read_text(encoding="utf-8")
