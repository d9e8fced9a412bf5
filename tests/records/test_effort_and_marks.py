"""Effort, reporting rates, collared animals shot, and mark-recapture."""

import math

import numpy as np
import pytest
from pytest import approx

import popmod
from popmod.errors import InputError
from popmod.scenario.assembly.model import build_model
from popmod.scenario.quota_limits import Limits
from popmod.scenario.scenario import validate
from tests.records.test_aged_harvest import DATA, herd, real, survives_saving, table

KILL = table("year,antlered,antlerless 2001,80,40 2002,60,30 2003,90,0")


def seen(scenario, year=2001):
    return {(o.season, o.measure): (o.value, o.se) for o in scenario.observations if o.year == year}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (table("year,hunter_days 2001,9 2002,NA"), {"antlered": 9, "antlerless": 9}),
        (table("year,effort 2001,9 2002,0", categories="antlered"), {"antlered": 9}),
        (table("year,antlered,antlerless 2001,9,4"), {"antlered": 9, "antlerless": 4}),
        (table("year,antlered,antlered_days 2001,80,9"), {"antlered": 9}),
        (table("year,antlered,licenses 2001,80,9"), {"antlered": 9, "antlerless": 9}),
        (table("year,X 2001,9", columns={"antlerless": "X"}), {"antlerless": 9}),
    ],
)
def test_effort(source, expected):
    found = herd(effort=source)
    assert found.effort == {2001: expected}
    assert popmod.check(found)["effort"]["effort"] == list(expected.values())


def test_the_harvest_in_the_same_file_is_no_effort(write):
    file = write("kill.csv", "year,antlered,antlerless\n2001,80,40\n")
    with pytest.raises(InputError, match="found only the harvest"):
        herd(harvest_history=file, effort=file)


def test_the_herd_loses_the_unreported_animals_too():
    found = herd(harvest_history=KILL, reporting_rate={"antlered": "$r"}, parameters={"r": 0.8})
    assert found.harvest_history[2001] == {"antlered": 80, "antlerless": 40}
    assert found.harvest_taken[2001] == {"antlered": 100, "antlerless": 40}
    assert popmod.run(found)["harvest"].where(year=2001)["harvested"] == approx([100, 40])
    assert Limits.of(found, ["antlered"]).last == approx([112.5])
    model = build_model(found, {found.parameters["r"].key: np.array([0.5, 1])})
    assert model.conditions(2001).quotas["antlered"] == approx([160, 80])


def test_a_table_of_reporting():
    checks = table("year,checked,reported 2001,100,80 2002,300,150")
    found = herd(harvest_history=KILL, reporting_rate=checks, effort=table("year,days 2002,5"))
    assert [kill["antlered"] for kill in found.harvest_taken.values()] == approx(
        [100, 120, 90 * 400 / 230]
    )
    assert found.harvest_errors[2001]["antlered"] == approx(math.sqrt(0.8 * 0.2 / 100) / 0.8)
    assert found.harvest_errors[2003] == approx({"antlered": math.log(1.6) / math.sqrt(2)})
    cut = survives_saving(validate(found.document, until={"reporting_rate": 2001, "effort": 2001}))
    assert (cut.harvest_history[2002]["antlered"], cut.effort) == (approx(75), {})
    stated = herd(harvest_history=KILL, reporting_rate=table("year,rate 2001,50%"))
    assert stated.harvest_history[2002] == {"antlered": 120, "antlerless": 60}


def test_those_shot_leave_the_number_at_risk():
    found = herd(observations=table("year,does_shot,does_died,does_at_risk 2001,4,2,24"))
    assert seen(found) == {
        ("posthunt", "female_survival"): approx((0.9, math.sqrt(2.5 * 18.5 / 21**2 / 20))),
        ("posthunt", "female_harvest_rate"): approx((1 / 6, math.sqrt(0.18 * 0.82 / 24))),
    }


def test_collars_of_no_sex_count_once():
    text = "year,collared_shot,collared_died,collared_survived 2001,4,2,18"
    both, males = (seen(herd(observations=table(text, **of))) for of in ({}, {"of": "males"}))
    assert both["posthunt", "harvest_rate"] == males["posthunt", "male_harvest_rate"]
    for measure in ("female_survival", "male_survival"):
        doubled = math.sqrt(2) * males["posthunt", "male_survival"][1]
        assert both["posthunt", measure] == approx((0.9, doubled))


def test_chapmans_estimate():
    found = herd(observations=table("year,marked,caught,recaptured 2001,49,39,9"))
    se = math.sqrt(50 * 40 * 40 * 30 / (100 * 11))
    assert seen(found) == {("prehunt", "total"): approx((199, se))}


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("reporting_rate", 85, "for percent write 85%"),
        ("reporting_rate", 0, "too low"),
        ("reporting_rate", table("year,checked,reported 2001,5,6"), "gives no rate"),
        ("reporting_rate", table("year,rate 2001,85"), "not a reporting rate"),
        ("effort", table("year,days,licenses 2001,5,6"), "both mean effort"),
        ("effort", table("year,days 2001,-9"), "-9 is too low"),
        ("observations", table("year,marked,caught,recaptured 2001,5,9,6"), "more than were"),
        ("observations", table("year,males_shot,males_at_risk 2001,6,5"), "more than males_at"),
    ],
)
def test_faults(key, value, message):
    with pytest.raises(InputError, match=message):
        herd(harvest_history=KILL, **{key: value})


@real
def test_idaho():
    folder = DATA / "idaho-elk"
    elk = herd(
        {"cows": {"females": "1.5+"}},
        aged_harvest={"file": folder / "ages.csv", "sex": "females"},
        reporting_rate=folder / "auxiliary.csv",
        observations={"file": folder / "auxiliary.csv", "of": "females"},
    )
    assert elk.harvest_history[1988] == approx({"cows": 126 * 275 / 143})
    values = {measure: value for (_, measure), (value, _) in seen(elk, 1988).items()}
    assert values == approx({"female_survival": 10 / 12, "female_harvest_rate": 1 / 13})
    assert elk.reading.warnings == []
