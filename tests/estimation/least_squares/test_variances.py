"""The yearly errors of the herd, and the extra errors of its ratios."""

import pytest

import popmod
from tests.estimation.reference import NOISE, Reference
from tests.estimation.steady import counts, least_squares, steady, table


def test_the_sds_maximise_the_restricted_likelihood(data, fitted):
    found = [fitted["fit_statistics"][name][0] for name in NOISE]
    assert found == pytest.approx(Reference(*data).noise, rel=0.03)


def test_what_the_surveys_say_nothing_of_is_left_at_its_priors_mode():
    """One count gives the size and no more. In logarithms the mode is shape × scale."""
    result = popmod.fit(steady(observations=counts(1400)), "size", starts=1)
    found = [result["fit_statistics"][name][0] for name in NOISE[:3]]
    assert found == pytest.approx([0.7 * 0.05, 0.7 * 0.2, 0.7 * 0.05], rel=0.01)


@pytest.mark.parametrize(
    ("ratios", "estimated"),
    [
        ({}, NOISE[:3]),
        ({"males_per_100_females": 100}, (*NOISE[:4], "persistence")),
        ({"young_per_100_females": 80}, (*NOISE[:3], *NOISE[4:])),
    ],
)
def test_only_the_errors_that_the_surveys_bear_on_are_reported_and_counted(ratios, estimated):
    rows = ([year, 1400, *ratios.values()] for year in (2021, 2022, 2023))
    surveys = table(" ".join(["year total", *ratios]), *rows)
    row = popmod.fit(steady(observations=surveys), "size", starts=1)["fit_statistics"].rows()[0]
    assert tuple(name for name in NOISE if row[name] is not None) == estimated
    assert row["parameters"] == 1 + len(estimated)


def test_plain_least_squares_has_none():
    surveys = table("year total males_per_100_females", [2021, 1400, 90], [2022, 1500, 110])
    row = least_squares("size", surveys)["fit_statistics"].rows()[0]
    assert [row[name] for name in NOISE] == [None] * 6
    assert row["parameters"] == 1
