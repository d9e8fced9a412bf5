"""Nothing is added twice, or taken as 0, or read against its own title, in silence."""

import pytest
from pytest import approx

import popmod

HARVEST, SURVEYS, AGES = "harvest_history", "observations", "aged_harvest"
HEAD = "Year,Bucks,Antlerless"
KILLED = {HARVEST: {"rows": [HEAD.split(","), [2020, 400, 200]]}}
WEAPONS = "Year,Weapon,Bucks,Antlerless|2020,Rifle,300,150|2020,Bow,100,50"


def codes(scenario):
    return [each.code for each in scenario.reading.warnings]


def kill(scenario):
    return [(each["bucks"], each["antlerless"]) for each in scenario.harvest_history.values()]


def seen(scenario):
    return [(each.measure.split("_")[0], each.value) for each in scenario.observations]


def pasted(message):
    return [{key.name: key.value} for key in message.settings]


@pytest.mark.parametrize("label", ["Gesamt", "Any weapon", "Итого"])
def test_a_total_under_any_label_and_both_its_remedies(read, label):
    text = f"{WEAPONS}|2020,{label},400,200"
    scenario = read(HARVEST, text)
    assert (kill(scenario), codes(scenario)) == ([(400, 200)], ["part-is-total"])
    out, added = pasted(scenario.reading.warnings[0])
    assert kill(read(HARVEST, text, **out)) == [(400, 200)]
    assert kill(read(HARVEST, text, **added)) == [(800, 400)]


def test_a_subtotal_and_a_total_and_a_year_with_only_a_total(read):
    text = f"{WEAPONS}|2020,Early,400,200|2020,Late,7,9|2020,Alle,407,209|2021,Alle,410,190"
    assert kill(read(HARVEST, text)) == [(407, 209), (410, 190)]


def test_a_sum_that_may_be_chance_is_added_with_a_warning(read):
    scenario = read(HARVEST, "Year,Season,Bucks,Antlerless|2020,A,7,1|2020,B,5,1|2020,C,12,2")
    assert (kill(scenario), codes(scenario)) == ([(24, 4)], ["part-is-total"])


def test_the_remedies_for_a_wrong_total_work(read):
    text = f"{WEAPONS}|2020,Firearm subtotal,350,170"
    with pytest.raises(popmod.InputError) as error:
        read(HARVEST, text)
    kills = [kill(read(HARVEST, text, **each)) for each in pasted(error.value.problems[0])]
    assert kills == [[(400, 200)], [(350, 170)]]


def test_a_blank_part_is_not_the_part_above(read):
    scenario = read(HARVEST, f"{WEAPONS}|2020,,400,200", where={"Weapon": ["Rifle", "Bow"]})
    assert kill(scenario) == kill(read(HARVEST, f"{WEAPONS}|2020,,400,200")) == [(400, 200)]


@pytest.mark.parametrize(
    ("row", "ratios", "code"),
    [
        ("20,100,NA", [("males", 20)], "sum-missing"),
        ("20,100,", [("males", 20), ("young", 30)], "blank-in-sum"),
        ("NA,NA,NA", [("males", 20), ("young", 60)], "blank-in-sum"),
        ("20,NA,60", [], "sum-missing"),
    ],
)
def test_a_missing_cell_in_a_survey(read, row, ratios, code):
    scenario = read(SURVEYS, f"Year,Transect,Bulls,Cows,Calves|2020,1,20,100,60|2020,2,{row}")
    assert (seen(scenario), {*codes(scenario)}) == (ratios, {code})


def test_strata_are_added_when_they_are_said_to_be_parts(read):
    text = "Year,Stratum,Estimate,SE|2020,High,3000,300|2020,Low,1000,400"
    (total,) = read(SURVEYS, text, columns={"part": "Stratum"}).observations
    assert (total.value, total.se) == approx((4000, 500))
    columns = {"total": ["North", "South"]}
    scenario = read(SURVEYS, "Year,North,South|2020,20,10|2021,21,NA", columns=columns)
    assert (seen(scenario), codes(scenario)) == ([("total", 30)], ["sum-missing"])


TWO_METHODS = "Year,Method,Bucks,Antlerless|2020,{},350,170|2020,{},400,200"
TWO_MONTHS = "Year,Month,Bucks,Does,Fawns|2020,November,50,100,80|2020,December,20,100,60"
BUCK_AGES = "Year,1.5,2.5,3.5+|2020,50,30,21"


@pytest.mark.parametrize(
    ("key", "table", "code"),
    [
        (HARVEST, f"Unit 7|{HEAD}|2020,4,2||Proposed quotas|{HEAD}|2021,9,9", "note-between-rows"),
        (HARVEST, f"Unit 7|{HEAD}|2020,4,2||Page 1 of 2|Unit 7 (continued)|{HEAD}|2021,9,9", None),
        (HARVEST, TWO_METHODS.format("Check station", "Mail survey"), "parts-may-overlap"),
        (HARVEST, TWO_METHODS.format("Rifle", "Roadkill"), "parts-may-overlap"),
        (HARVEST, TWO_METHODS.format("Rifle", "Archery"), None),
        (SURVEYS, TWO_MONTHS, "parts-may-overlap"),
        (SURVEYS, {"Harvest": "Year,Bucks,Does,Fawns|2020,400,150,50"}, "sheet-name"),
        (SURVEYS, {"Prehunt": "Year,Total|2020,3000"}, "season-in-title"),
        (SURVEYS, "Spring survey|Year,Total|2020,3000", "season-in-title"),
        (AGES, f"Buck ages|{BUCK_AGES}", "sex-in-title"),
        (AGES, f"Buck and doe ages|{BUCK_AGES}", None),
        (AGES, "Year,Sex,1.5,2.5,3.5+,Sample size|2020,M,50%,30%,10%,200", "total-differs"),
        (AGES, "Year,Sex,Age,Count|2020,M,1.5,50|2020,M,2.5+,30|2020,M,Total,90", "total-differs"),
        (HARVEST, f"{WEAPONS}|2021,Rifle,300,150", "part-missing"),
        (HARVEST, f"{HEAD}|2020,4,2|All values in thousands", "scaled"),
        (HARVEST, f"Elk (hundreds)|{HEAD}|2020,4,2", "scaled"),
        (HARVEST, "Year,Sex,Age|2020,M,2.5|,M,2.5|2021,M,2.5|,F,1.5", "filled-down"),
        ("effort", "Year,Hunter days|2020,|2021,", "no-effort"),
    ],
)
def test_what_is_warned_of(read, key, table, code):
    assert codes(read(key, table, KILLED if key == AGES else None)) == ([code] if code else [])


def test_a_herd_that_is_abbreviated(read):
    text = "Year,Unit,Bucks,Antlerless|2020,North Fork,4,2|2021,N. Fork,4,2|2021,S. Fork,1,1"
    (warning,) = read(HARVEST, text, {"herd_name": "North Fork"}).reading.warnings
    assert ("N. Fork" in warning, "S. Fork" in warning) == (True, False)


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("Unit 7", "Unit 8"), ("Road kill", "Data"), ("Archery harvest", "All weapons")],
)
def test_the_sheet_that_is_taken(read, wrong, right):
    book = {wrong: f"{HEAD}|2020,1,2", right: f"{HEAD}|2020,400,200"}
    assert kill(read(HARVEST, book, {"herd_name": "Unit 8"})) == [(400, 200)]


def test_a_winter_of_two_years(read):
    more = {"parameters": {"w": {"from": "snow"}}, "winter_severity": "$w"}
    text = "Year,snow|2019-20,1.1|2020-21,1.2"
    (warning,) = read("covariates", text, more).reading.warnings
    assert pasted(warning) == [{"year_offset": 1}]
    assert codes(read("covariates", text, more, year_offset=1)) == []


def test_a_leftover_column_is_offered_to_its_own_category(read):
    text = f"{HEAD},Youth Bucks,Permits Bucks,Avg|2020,300,150,100,900,7"
    adding = pasted(read(HARVEST, text).reading.warnings[0])[0]
    assert kill(read(HARVEST, text, **adding)) == [(400, 150)]


def test_a_reporting_rate_in_percent(read):
    scenario = read("reporting_rate", "Year,Rate (%),SE|2020,80,2", KILLED)
    assert kill(scenario) == [(500, 250)]
    assert scenario.harvest_errors[2020]["bucks"] == approx(2 / 80)


def test_a_classification_in_shares(read):
    text = "Year,Bulls,Cows,Calves,Sample size|2020,20,50,30,800"
    males, _ = read(SURVEYS, text).observations
    assert (males.value, males.error) == approx((40, (1 / 160 + 1 / 400) ** 0.5))


def test_dates_give_the_year(read):
    text = "Date,Bucks,Antlerless|2020-11-01,3,1|2020-12-01,4,1|2021-11-01,5,6"
    assert kill(read(HARVEST, text, columns={"year": "Date"})) == [(7, 2), (5, 6)]


def test_a_code_among_the_ages_of_one_year(saved):
    with pytest.raises(popmod.InputError, match=r"B4.*code for no data"):
        popmod.survival(saved("Age,Count|0,50|1,30|2,999|3,10|4,5"))
    assert popmod.lifetable(saved("Age,Count|0,999|1,30|2,10"))["life_table"]["nx"][0] == 999


def test_the_blank_that_is_named_when_years_are_pooled(saved):
    text = "Year,Sex,Age,Count|2020,F,0,70|2020,F,1,40|2021,F,0,30|2021,F,1,"
    with pytest.raises(popmod.InputError, match="D5"):
        popmod.lifetable(saved(text), by="sex")


def test_an_open_class_in_months(read):
    text = "Year,Sex,Age (months),Count|2020,F,6,20|2020,F,18,15|2020,F,30+,9"
    assert read(AGES, text).aged[0].counts == (20, 15, 9)


def test_an_age_in_other_digits_is_no_crash(saved):
    with pytest.raises(popmod.InputError, match="is not an age"):
        popmod.survival(saved("Age,Count|\uff11+,50|2,30|3,10"))
