"""Names that the user chooses, which may be synonyms as keys."""

import pytest

import popmod
from tests.support.common import small


def bucks_and_does(scenario):
    return popmod.run(scenario)["harvest"]["harvested"][:2]


def herd(bucks="$Male"):
    hunt = {"all": {"bucks": bucks, "does": "$males"}}
    return small(parameters={"males": 20, "male": 10}, harvest=hunt)


def test_male_and_males_are_two_parameters():
    assert bucks_and_does(herd()) == pytest.approx([10, 20])
    assert bucks_and_does(herd().with_values({"MALE": 5})) == pytest.approx([5, 20])


def test_a_synonym_of_both_is_neither():
    with pytest.raises(popmod.InputError, match='no parameter "m"'):
        herd("$m")


def test_male_and_males_are_two_licenses():
    licenses = {"males": {"does": 0.5}, "male": {"bucks": 0.5}}
    scenario = small(licenses=licenses, harvest={"all": {"licenses": {"Male": 20, "males": 40}}})
    assert bucks_and_does(scenario) == pytest.approx([10, 20])


def test_one_name_in_two_spellings_is_written_twice():
    with pytest.raises(popmod.InputError, match="written twice"):
        small(parameters={"doe quota": 1, "Doe_quota": 2})


def test_hunt_categories_must_differ_as_headers():
    categories = {"male": {"males": 0.5}, "males": {"males": "1.5+"}}
    with pytest.raises(popmod.InputError) as refused:
        small(hunt_categories=categories, harvest=None)
    assert refused.value.has("names-alike")
