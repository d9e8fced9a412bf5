"""The ages of harvested animals, as a scenario reads them."""

import pytest

import popmod
from popmod.errors import InputError
from popmod.scenario.scenario import validate
from tests.support.common import REAL_DATA

DEER = {"antlered": {"males": "1.5+"}, "antlerless": {"females": "all", "males": 0.5}}
BOTH = {"females": "all", "males": "all"}
DATA = REAL_DATA / "age-at-harvest"
real = pytest.mark.skipif(not DATA.exists(), reason="needs the shared data")


def herd(categories=DEER, oldest=3.5, plus_group=True, **keys):
    scenario = popmod.from_dict(
        {
            "start_year": 2000,
            "years": 3,
            "ages": {"oldest": oldest, "plus_group": plus_group},
            "initial": {"females": 1000, "males": 1000},
            "survival": {"females": 0.8, "males": 0.8},
            "breeding": {"clutch_size": 1},
            "hunt_categories": categories,
            **keys,
        }
    )
    return survives_saving(scenario)


def survives_saving(scenario):
    saved = popmod.loads(scenario.to_yaml())
    for name in ("aged", "effort", "harvest_history", "harvest_errors", "observations"):
        assert getattr(saved, name) == getattr(scenario, name)
    return scenario


def table(text, **options):
    return {"rows": [line.split(",") for line in text.split()], **options}


def bins(scenario, year, *categories):
    (sample,) = [s for s in scenario.aged if (s.year, s.categories) == (year, categories)]
    names = (" ".join(f"{sex[0]}{age}" for sex, age in sorted(one)) for one in sample.bins)
    return dict(zip(names, sample.counts, strict=True))


def told(scenario):
    return "\n".join(scenario.reading.notes)


@pytest.mark.parametrize(
    "text",
    [
        "year,sex,age,number 2001,F,0.5,2 2001,F,2.5+,1 2001,M,0.5,1 2001,M,1.5,2 2001,M,2.5+,0",
        "year,female_0,female_1,female_2+,male_0,male_1,male_2+ 2001,2,0,1,1,2,0",
        "year,sex,Fawn,Yearling,2.5-3.5 2001,doe,2,0,1 2001,buck,1,2,0",
        "year,age,females,males 2001,<1,2,1 2001,1,0,2 2001,2+,1,0",
        "year,sex,age 2001,F,0 2001,f,0 2001,F,2 2001,M,0 2001,M,1 2001,male,1",
    ],
)
def test_every_shape_gives_the_same_samples_and_harvest(text):
    found = herd(aged_harvest=table(text))
    assert bins(found, 2001, "antlerless") == {"f0": 2, "f1": 0, "f2 f3": 1, "m0": 1}
    assert bins(found, 2001, "antlered") == {"m1": 2, "m2 m3": 0}
    assert found.harvest_history == {2001: {"antlered": 2, "antlerless": 4}}


def test_pooled_sexes_span_categories_and_an_oldest_label_may_leave_animals_out():
    ages = table("year,age,n 2001,1,5 2001,2,3 2002,1,4")
    found = herd(aged_harvest=ages, harvest_history=table("year,antlered,antlerless 2001,50,50"))
    assert bins(found, 2002, "antlered", "antlerless") == {"f1 m1": 4, "f2 m2": 0}
    assert "animals over 2 are taken to have been left out" in told(found)
    with pytest.raises(InputError, match="divide between antlered and antlerless"):
        herd(aged_harvest=ages)


def test_unaged_and_unsexed_animals_count_only_as_harvest():
    text = "year,sex,age,n 2001,F,1,6 2001,F,2+,2 2001,M,1,2 2001,M,2+,2 2001,U,1,4 2001,M,unk,3"
    found = herd(aged_harvest=table(text))
    assert bins(found, 2001, "antlerless") == {"f1": 6, "f2 f3": 2}
    assert found.harvest_history[2001] == {"antlered": 4 + 1 + 3, "antlerless": 8 + 3}


def test_each_year_keeps_its_own_grouping():
    text = "year,age,n 2001,1,5 2001,2+,3 2002,1,4 2002,2,2 2002,3,1 2002,7,1"
    found = herd({"all": BOTH}, aged_harvest=table(text, sex="females"))
    assert bins(found, 2001, "all") == {"f1": 5, "f2 f3": 3}
    assert bins(found, 2002, "all") == {"f1": 4, "f2": 2, "f3": 2}
    with pytest.raises(InputError, match="past the oldest age"):
        herd({"all": BOTH}, plus_group=False, aged_harvest=table(text))


def test_a_spring_hunt_has_the_classes_of_last_fall():
    hunts = {"early": {"males": "all", "season": "spring"}, "late": {"males": "all"}}
    text = "year,category,age_1,age_2+ 2001,early,5,3 2001,late,4,2"
    found = herd(hunts, aged_harvest=table(text))
    assert bins(found, 2001, "early") == {"m0": 5, "m1 m2 m3": 3}
    assert bins(found, 2001, "late") == {"m1": 4, "m2 m3": 2}
    with pytest.raises(InputError, match="could be of early or late"):
        herd(hunts, aged_harvest=table("year,age_1,age_2+ 2001,5,3"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("year,sex,age,n 2001,X,1,5", "is not a sex"),
        ("year,sex,age,n 2001,F,1,-5", "-5 is too low"),
        ("year,sex,age,n 2001,F,1,5 2001,F,1,6", "written twice"),
        ("year,category,age,n 2001,elk,1,5", "no hunt category"),
        ("year,category,sex,age,n 2001,antlered,F,1,5", "are not in"),
        ("year,male_1,male_2,total 2001,5,3,7", "more than its total"),
        ("year,male_1,male_2 2001,5,NA", "harvest of 2001 is missing"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        herd(aged_harvest=table(text))


def test_ages_held_out_leave_their_harvest():
    found = herd(aged_harvest=table("year,male_1,male_2+ 2001,5,3 2002,4,2"))
    cut = survives_saving(validate(found.document, until={"aged_harvest": 2001}))
    assert [sample.year for sample in cut.aged] == [2001]
    assert cut.harvest_history[2002] == {"antlered": 6}
    assert popmod.check(found)["aged_harvest"]["number"] == [5, 3, 4, 2]


@real
@pytest.mark.parametrize("bucks", ["antlered", "bucks"])
def test_tennessee(bucks):
    file = DATA / "tennessee-deer/ages.csv"
    hunts = {bucks: DEER["antlered"], "antlerless": DEER["antlerless"]}
    found = herd(hunts, 2.5, aged_harvest=file, harvest_history=file, herd_name="Unit 1")
    assert found.harvest_history[2005] == {bucks: 22837, "antlerless": 24410}
    assert bins(found, 2005, bucks) == {"m1": 427, "m2": 414}
    assert bins(found, 2022, "antlerless") == {"f1": 2, "f2": 5, "m0": 3}
    assert "females 0 in 2022" in told(found)
    assert (len(found.aged), found.reading.warnings) == (38, [])


@real
def test_idaho_and_the_bears():
    ages = {"file": DATA / "idaho-elk/ages.csv", "sex": "females"}
    elk = herd({"cows": {"females": "1.5+"}}, aged_harvest=ages)
    assert bins(elk, 1988, "cows") == {"f1": 21, "f2": 36, "f3": 69}
    bears = herd({"bears": BOTH}, aged_harvest=DATA / "bear/ages.csv")
    assert bins(bears, 1998, "bears") == {"f1 m1": 8, "f2 m2": 1, "f3 m3": 3}
    assert bears.harvest_history[1998] == {"bears": 15}
    assert elk.reading.warnings == bears.reading.warnings == []
