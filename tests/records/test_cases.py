"""Tables that popmod 1.1 got wrong. The right values come with the files."""

import pytest
from pytest import approx

import popmod
from tests.support.common import DATA

CASES = DATA / "tables"
YOUNG, MALES = "young_per_100_females", "males_per_100_females"


def load(case, name="s.yaml", **values):
    scenario = popmod.load(CASES / case / name, values)
    saved = popmod.loads(scenario.to_yaml())
    for held in ("harvest_history", "observations", "aged"):
        assert getattr(saved, held) == getattr(scenario, held)
    return scenario


def refusal(case, name="s.yaml"):
    with pytest.raises(popmod.InputError) as error:
        popmod.load(CASES / case / name)
    return error.value.problems[0]


def harvest(scenario, category):
    return [kill[category] for kill in scenario.harvest_history.values()]


def seen(scenario, measure):
    return [each.value for each in scenario.observations if each.measure == measure]


def warned(scenario, code):
    (found,) = (each for each in popmod.check(scenario).warnings if each.code == code)
    return found


def test_a_sheet_of_jaws_is_not_the_harvest():
    scenario = load("jaws-sheet-read-as-harvest")
    assert sum(scenario.harvest_history[2011].values()) == 949
    assert scenario.accounts[0].sheet == "Harvest"


@pytest.mark.parametrize("name", ["comment", "midnote2", "xmerge2", "xmergerows"])
def test_what_the_first_release_read(name):
    assert harvest(load("read-by-1.0", f"h_{name}.yaml"), "bucks") == [526, 563, 540, 510]


def test_button_bucks_beside_a_weapon():
    assert harvest(load("summed-rows-drop-column"), "antlerless") == [360, 395]


def test_unantlered_animals_share_those_of_unknown_sex():
    expected = [280 + 8 * 280 / 680, 300 + 9 * 300 / 720]
    assert harvest(load("fit-drops-known-class"), "antlerless") == approx(expected)


def test_two_parks_are_asked_about_and_each_remedy_works():
    question = refusal("surveys-pooled-unnamed", "p.yaml")
    assert (question.code, '"Park" holds "Alder", "Birch"' in question) == ("rows-not-added", True)
    expected = [(20, 40), (20, 40), (50, 65)]
    for key, ratios in zip(question.settings, expected, strict=True):
        source = {"file": str(CASES / "surveys-pooled-unnamed/p.csv"), key.name: key.value}
        herd = {"herd_name": "Alder"} if "unit" in key.value else {}
        scenario = load("surveys-pooled-unnamed", "p.yaml", observations=source, **herd)
        assert (seen(scenario, MALES)[0], seen(scenario, YOUNG)[0]) == ratios


def test_a_quantity_is_a_count():
    folder = CASES / "quantity-as-one-animal"
    by_quantity, by_count = (popmod.reconstruct(folder / f) for f in ("quantity.csv", "count.csv"))
    assert by_quantity["totals"].rows() == by_count["totals"].rows()
    assert by_quantity["totals"]["harvest"][0] == 100


def test_an_age_of_99_is_no_age():
    result = popmod.survival(CASES / "code-99-in-counts/c.csv")
    assert result["estimates"]["survival"][0] == approx(0.5)
    assert [each.code for each in result.warnings] == ["code"]


def test_ages_in_months():
    (antlerless,) = (s for s in load("age-in-months").aged if s.categories == ("antlerless",))
    assert antlerless.counts[:4] == (4, 2, 1, 1)
    females = popmod.survival(CASES / "age-in-months/a.csv", where={"Sex": "F"})
    assert females["catch_curve"]["nx"] == [4, 2, 1, 1]


def test_shares_need_a_sample_size():
    assert refusal("age-shares-as-counts").code == "shares"


def test_a_raised_footnote():
    assert harvest(load("superscript-footnote"), "bucks") == [300, 310, 320]


def test_a_filter_that_only_just_misses():
    warning = warned(load("where-misses-spelling"), "near-miss")
    assert "Whitetail Deer" in warning
    assert "Mule" not in warning


def test_a_tag_that_comes_twice():
    assert "A2 (lines 3, 4)" in warned(load("repeated-tag"), "repeated-tag")


@pytest.mark.parametrize("name", ["s.yaml", "t.yaml"])
def test_a_classification_with_no_yearlings_in_it(name):
    scenario = load("classification-with-yearlings", name)
    assert (seen(scenario, YOUNG), seen(scenario, MALES)) == ([40, 35], [25, 30])


def test_ages_down_and_years_across():
    samples = load("ages-down-years-across").aged
    assert [sample.counts for sample in samples] == [(55, 30, 15), (50, 32, 18)]


def test_ordinary_headers():
    a, b, c, d = (load("ordinary-headers-refused", f"{name}.yaml") for name in "abcd")
    assert (harvest(a, "bucks"), harvest(a, "antlerless")) == ([300, 310], [200, 210])
    assert harvest(b, "bucks") == [350, 370]
    assert (seen(c, "total"), seen(d, "total")) == ([4000, 4200], [4200])


def test_a_year_with_no_survey_needs_no_herd():
    assert seen(load("blank-area-in-empty-year"), "total") == [4200, 4100]


def test_the_true_cause_is_named():
    problem = refusal("where-hides-header-error")
    assert (problem.code, "hunt category" in problem, "shot_all" in problem) == ("no-table", 1, 1)
    assert '"Sex" is empty' in refusal("blank-sex-message")
