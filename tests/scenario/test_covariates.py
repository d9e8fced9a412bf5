"""Parameters that follow a table, and the keys of hunts that do not go together."""

import math
import random
import statistics

import pytest

import popmod
from popmod.engine.streams import Streams
from popmod.scenario.assembly.model import build_model
from popmod.workbench.editing import apply_edits
from tests.support import slow_model
from tests.support.common import SMALL, as_rows, small

WEATHER = [["year", "snow", "index"], [1, 10, 0.5], [2, 20, 1.0], [3, 60, 3.0]]
FOLLOWING = {
    "covariates": {"rows": WEATHER},
    "parameters": {"winter": {"from": "index"}, "young": {"value": 0.5, "effects": {"snow": -1}}},
    "winter_severity": "$winter",
    "survival": {"females": ["$young", 0.8, 0.8], "males": [0.5, 0.7, 0.7]},
}
YOUNG = [1 / (1 + math.exp((snow - 30) / math.sqrt(700))) for snow in (10, 20, 60)]


def test_check_shows_each_years_value_and_the_means_where_there_is_no_row():
    table = popmod.check(small(**FOLLOWING))["covariates"]
    assert table.where(parameter="winter")["value"] == [0.5, 1, 3, 1.5, 1.5, 1.5]
    assert table.where(parameter="young")["value"] == pytest.approx([*YOUNG, 0.5, 0.5, 0.5])


def test_replicates_keep_recorded_years_and_draw_whole_rows_for_the_others():
    model = build_model(small(**FOLLOWING), None, Streams(1, 0, 6000))
    winters = [round(math.sqrt(p) ** index, 9) for p, index in zip(YOUNG, (0.5, 1, 3), strict=True)]
    assert model.conditions(3).rates.winter[0, 0] == pytest.approx(winters[2])
    fourth, fifth = (model.conditions(y).rates.winter[0, 0].round(9).tolist() for y in (4, 5))
    assert set(fourth) == set(winters)
    assert [fourth.count(each) / 6000 for each in winters] == pytest.approx([1 / 3] * 3, abs=0.03)
    assert abs(statistics.correlation(fourth, fifth)) < 0.06


def test_yearly_draws_centre_on_the_years_own_value():
    young = FOLLOWING["parameters"]["young"] | {"yearly_sd": 0.05}
    scenario = small(**FOLLOWING | {"parameters": {"winter": 1, "young": young}})
    drawn = build_model(scenario, None, Streams(1, 0, 5000)).conditions(3).rates.winter[0, 0] ** 2
    assert (drawn.mean(), drawn.std()) == pytest.approx((YOUNG[2], 0.05), abs=0.004)


@pytest.mark.parametrize(("name", "value"), [("winter", 2), ("parameters.young.effects.snow", 1)])
def test_a_sweep_gives_what_setting_the_value_gives(name, value):
    scenario = small(**FOLLOWING)
    swept = popmod.sweep(scenario, {name: [value]})["outcomes"]["final_total"]
    assert swept == [popmod.run(scenario.with_values({name: value}))["summary"]["total"][-1]]


def test_a_table_is_read_by_herd_and_written_into_a_saved_scenario(write):
    rows = [
        f"{herd};{y};{s * k};{str(i).replace('.', ',')};dry"
        for herd, k in (("A", 1), ("B", -1))
        for y, s, i in WEATHER[1:]
    ]
    path = write("w.csv", "\n".join(["Unit;Year;Snow;Index;Remark", *rows]))
    scenario = small(**FOLLOWING | {"covariates": str(path), "herd_name": "A"})
    saved = scenario.to_yaml()
    path.unlink()
    expected = as_rows(popmod.run(small(**FOLLOWING)))
    assert as_rows(popmod.run(scenario)) == as_rows(popmod.run(popmod.loads(saved))) == expected


def weather_herd(seed, slope):
    r = random.Random(seed)
    herd = SMALL | {
        "years": 25,
        "initial": {"females": [3000, 2000, 5000], "males": [3000, 1500, 1500]},
        "breeding": {"clutch_size": [0, 1.2, 1.2]},
        "hunt_categories": {"bucks": {"males": [1.5, 2.5]}},
        "harvest": {year: {"bucks": "25%"} for year in range(1, 26)},
        "covariates": {
            "rows": [["year", "snow"], *([y, round(r.gammavariate(4, 9), 1)] for y in range(1, 26))]
        },
        "survival": {
            "summer": {"females": [0.7, 0.95, 0.95], "males": [0.7, 0.95, 0.95]},
            "winter": {"females": ["$young", 0.9, 0.9], "males": ["$young", 0.9, 0.9]},
        },
        "parameters": {
            "young": {"value": 0.6, "min": 0, "max": 1, "effects": {"snow": "$slope"}},
            "slope": {"value": slope},
        },
    }
    rows = [["year", "total", "total_cv", "males_per_100_females", "males_per_100_females_cv"]]
    for year, state in slow_model.project(herd).items():
        females, males = state["posthunt"].values()
        true = sum(females + males), 100 * sum(males[1:]) / sum(females[1:])
        total, ratio = (value * math.exp(r.gauss(0, 0.03)) for value in true)
        rows.append([year, round(total), 0.03, round(ratio, 2), 0.03])
    herd["parameters"]["slope"] = {"value": 0, "estimate": True}
    herd["parameters"]["young"] |= {"value": 0.5, "estimate": True}
    return popmod.from_dict(herd | {"observations": {"rows": rows}})


@pytest.mark.parametrize("slope", [-0.8, 0.3])
def test_a_slope_is_recovered_from_simulated_surveys_and_saved(slope):
    result = popmod.fit(weather_herd(1, slope), starts=1)
    row = result["estimates"].where(parameter="slope").rows()[0]
    assert row["lower"] < slope < row["upper"]
    assert row["value"] == pytest.approx(slope, abs=0.15)
    saved = popmod.loads(result.scenario.to_yaml())
    assert saved.spec.parameters["young"].effects["snow"].value == pytest.approx(row["value"])
    assert saved.spec.parameters["slope"].sd == pytest.approx(row["se"])


def test_a_saved_fit_carries_the_last_kill_for_compensation():
    scenario = weather_herd(1, -0.5).with_values({"compensation": 0.5})
    killed = popmod.fit(scenario, starts=1).scenario.spec.last_kill_rate
    assert [n.value for n in killed.males.by_age().values()] == pytest.approx([0, 0.25, 0.25])


def with_young(**keys):
    return {"parameters": FOLLOWING["parameters"] | {"young": keys}}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"covariates": None}, "needs a table"),
        (with_young(value=0.5, effects={"snwo": 1}), 'no column "snwo"'),
        (with_young(**{"from": "index", "sd": 0.1}), "leaves nothing for sd"),
        (with_young(**{"from": "snow"}), "30.0 is above 1"),
        (with_young(**{"from": "index", "max": 0.9}), "1.5 is above 1"),
        (with_young(value=0.5, effects={"snow": "$young"}), "slope of an effect does not vary"),
        ({"initial": {"total": "$winter"}}, "initial does not vary by year"),
        ({"covariates": {"rows": WEATHER[:2]}}, '"snow" never varies'),
        ({"covariates": {"rows": [*WEATHER, WEATHER[1]]}}, "1 is written twice"),
        ({"covariates": {"rows": [*WEATHER, [4, -999, 1]]}}, "code for no data"),
        ({"covariates": {"rows": [*WEATHER, [4, 1, -0.1]]}}, r"row:5.*-0.1 is too low"),
        ({"compensation": 1.5}, "1.5 is above 1"),
        ({"density": {"capacity": 9, "acts_on": ["survival", "young_survival"]}}, "keep one"),
        ({"changes": {2: {"hunt_categories": {"buck": {}}}}}, 'did you mean "bucks"'),
        ({"changes": {2: {"hunt_categories": {"bucks": {"males": 0.5}}}}}, "unknown key"),
        ({"hunt_categories": {"bucks": {"males": "all"}, "does": {"males": 0.5}}}, "`season` or"),
    ],
)
def test_what_makes_no_sense_is_refused(keys, message):
    with pytest.raises(popmod.InputError, match=message):
        small(**FOLLOWING | keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"covariates": {"rows": WEATHER}}, "give a parameter `from` or `effects`"),
        ({"last_kill_rate": {"males": 0.2}}, "without `compensation`"),
        ({"breeding": SMALL["breeding"] | {"mating": "spring"}}, "add `females_per_male`"),
        (FOLLOWING | with_young(value=1, effects={"snow": 1}), "cannot move it from its bound"),
        (
            {"changes": {2: {"hunt_categories": {"bucks": {"vulnerability": {"females": 2}}}}}},
            "no such animals",
        ),
    ],
)
def test_what_has_no_effect_is_pointed_out(keys, message):
    assert any(message in warning for warning in popmod.check(small(**keys)).warnings)


TURNS = {"bow": {"males": "all", "females": "all"}, "gun": {"males": "1.5+", "order": 2}}
BY_WEAPON = [["year", "weapon", "bucks", "does"], [1, "Bow", 10, 5], [1, "Gun", 70, 0]]


def recorded(*sources):
    return small(hunt_categories=TURNS, harvest=None, harvest_history=sources).harvest_history


def test_a_harvest_table_is_never_shared_out_among_overlapping_hunts_by_guess():
    with pytest.raises(popmod.InputError, match="could be of bow or gun"):
        recorded({"rows": [["year", "bucks", "does"], [1, 80, 5]]})
    with pytest.raises(popmod.InputError, match="may be different hunts"):
        recorded({"rows": BY_WEAPON})


def test_the_rows_of_each_hunt_go_to_its_category():
    sources = [{"rows": BY_WEAPON, "where": {"weapon": name}, "categories": name} for name in TURNS]
    long = {"rows": [["year", "weapon", "harvest"], [1, "Bow", 15], [1, "Gun", 70]]}
    assert recorded(*sources) == recorded(long) == {1: {"bow": 15, "gun": 70}}


@pytest.mark.parametrize(
    "rows",
    [
        [["", 2021, 2022, 2023], ["Snow", 10, 20, 60], ["index", 0.5, 1, 3], ["rain", 1, 2, 3]],
        [
            ["year", "measure", "value"],
            *([2020 + row[0], WEATHER[0][at], row[at]] for row in WEATHER[1:] for at in (1, 2)),
        ],
    ],
)
def test_years_across_the_top_and_long_form_give_the_same_values(rows):
    scenario = small(**FOLLOWING | {"covariates": {"rows": rows}, "start_year": 2020})
    table = popmod.check(popmod.loads(scenario.to_yaml()))["covariates"]
    assert table.where(parameter="young")["value"][:3] == pytest.approx(YOUNG)


def test_a_row_with_a_blank_is_not_drawn():
    scenario = small(**FOLLOWING | {"covariates": {"rows": [*WEATHER, [0, 30, None]]}})
    assert (
        len(set(build_model(scenario, None, Streams(1, 0, 200)).conditions(5).rates.winter[1, 0]))
        == 3
    )


def test_licenses_and_edits_use_the_years_own_success():
    scenario = small(
        covariates={"rows": WEATHER},
        parameters={"success": {"value": 0.5, "min": 0, "max": 1, "effects": {"snow": -1}}},
        licenses={"tag": {"bucks": "$success", "does": 0.1}},
        harvest={"all": {"licenses": {"tag": 200}}},
    )
    sold = popmod.report(scenario)["licenses"]
    assert sold["expected_harvest"][:3] == pytest.approx([200 * (p + 0.1) for p in YOUNG])
    edited = apply_edits(scenario, {"quota|3|does": ["20"]}).scenario
    result = popmod.report(edited)
    assert result["harvest"].where(year=3)["harvested"] == pytest.approx([200 * YOUNG[2], 20])
    assert result["licenses"].where(year=3)["number"] == [200]


def test_the_workbench_changes_an_antler_rule_that_is_written_by_sex():
    rule = {"hunt_categories": {"bucks": {"vulnerability": {"males": {1.5: 0.1}}}}}
    edits = {
        "change|2|hunt_categories.bucks.vulnerability|2.5": ["3"],
        "change|2|wounding_loss|1.5": ["9%"],
    }
    edited = apply_edits(small(changes={"2+": rule}), edits)
    assert list(edited.errors) == ["change|2|wounding_loss|1.5"]
    assert popmod.check(edited.scenario)["changes"]["value"] == [0.1, 3]
