"""One harvest, written in the ways that agencies write it."""

import pytest
from pytest import approx

import popmod

AGED = {2020: (4, 3, 3), 2021: (5, 2, 3), 2022: (6, 3, 2)}
HARVEST = [8, 6, 6, 10, 4, 6, 12, 6, 4]
CELLS = [(y, age, n, sum(ns)) for y, ns in AGED.items() for age, n in enumerate(ns, 1)]


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


SHAPES = {
    "total across": lines("Year,1,2,3+,Harvest", [(y, *n, 2 * sum(n)) for y, n in AGED.items()]),
    "unaged across": lines("Year,1,2,3+,Not aged", [(y, *n, sum(n)) for y, n in AGED.items()]),
    "total down": lines("year,age,number,total", [(y, a, n, 2 * t) for y, a, n, t in CELLS]),
    "total written once": lines(
        "year,age,n,total kill",
        [(y, a, n, 2 * t) if a == 1 else ("", a, n, "") for y, a, n, t in CELLS],
    ),
    "harvest is the count": lines("year,age,harvest", [(y, a, 2 * n) for y, a, n, _ in CELLS]),
    "unaged down": lines(
        "year,age,count", [c[:3] for c in CELLS] + [(y, "unk", sum(n)) for y, n in AGED.items()]
    ),
    "years across": "age,2020,2021,2022\n1,8,10,12\n2,6,4,6\n3+,6,6,4\n",
    "animals": lines("year,age", [(y, age) for y, a, n, _ in CELLS for age in [a, "NA"] * n]),
    "animals and total": lines(
        "Season,Age,Total harvest",
        [(f"{y}-{y - 1999}", a + 0.5, 2 * t) for y, a, n, t in CELLS for _ in range(n)],
    ),
}


@pytest.fixture
def harvest(write):
    def harvest(text, **options):
        return popmod.reconstruct(write("t.csv", text), **options)["abundance"]["harvest"]

    return harvest


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_harvest(harvest, shape):
    assert harvest(SHAPES[shape]) == approx(HARVEST)


def test_a_total_may_be_of_one_sex_or_of_both(harvest):
    def table(total):
        rows = [(y, sex, a, n, total(sex, t)) for sex in "FM" for y, a, n, t in CELLS]
        return lines("year,sex,age,number,total", rows)

    assert harvest(table(lambda _, t: 4 * t)) == approx(HARVEST * 2)
    apart = harvest(table(lambda sex, t: t * (2 if sex == "F" else 4)))
    assert apart == approx(HARVEST + [2 * n for n in HARVEST])


def test_kills_by_antlers_are_counted_once_though_written_for_each_sex(harvest):
    text = "year,sex,0,1,2+,antlered,antlerless\n2020,F,1,2,3,90,80\n2020,M,2,6,3,90,80\n"
    assert harvest(text, last_rate=0.5) == approx([10, 20, 30, 20, 60, 30])


def test_units_are_scaled_before_they_are_pooled_and_lend_their_ages(harvest):
    text = "zone,unit,year,1,2,3+,total\nN,a,2020,2,1,1,40\nN,b,2020,0,1,3,8\nN,c,2020,0,0,0,16\n"
    assert harvest(text, last_rate=0.5, by="zone") == approx([20 + 4, 12 + 4, 16 + 8])
    with pytest.raises(popmod.InputError, match="none of these 16 animals of 2020 was aged"):
        harvest(text, last_rate=0.5)


def test_pooled_years_share_their_ages_and_keep_their_kills(harvest):
    pooled = harvest(SHAPES["total across"], pool_years=3)
    assert pooled[:6] == approx([9, 5, 6, 20 * 15 / 31, 20 * 8 / 31, 20 * 8 / 31])


def test_animals_of_unknown_sex_are_shared_out(harvest):
    animals = [("F", 1), ("Doe", 1), ("f", 1), ("M", 1), ("F", 2), ("M", 2), ("U", 1), ("", 2)]
    text = lines("sex,age,year", [(*animal, 2020) for animal in animals])
    assert harvest(text, last_rate=0.5) == approx([3.75, 1.5, 1.25, 1.5])


def test_ages_are_pooled_from_the_first_coarse_class(write):
    text = "year,0.5,1.5,2.5-3.5,4.5+\n2020,9,7,5,3\n"
    result = popmod.reconstruct(write("t.csv", text), last_rate=0.5)
    assert result["abundance"]["age"] == [0.5, 1.5, 2.5]
    assert result["abundance"]["number"] == approx([18, 14, 16])
    assert "not aged to the year" in result.warnings[0]


def test_a_harvest_under_an_unknown_header_is_not_passed_over_in_silence(write, harvest):
    text = SHAPES["total across"].replace("Harvest", "Checked in")
    assert '"Checked in" is the harvest' in popmod.reconstruct(write("t.csv", text)).warnings[0]
    assert harvest(text, columns={"total": "Checked in"}) == approx(HARVEST)


def test_picking_a_sex_does_not_give_it_the_other_sexs_kill(harvest):
    text = "year,f0,f1,f2+,m0,m1,m2+,antlered,antlerless\n2020,1,2,3,2,6,3,90,80\n"
    assert harvest(text, last_rate=0.5, where={"sex": "m"}) == approx([20, 60, 30])
    rows = [(y, sex, a, n, 4 * t) for sex in "FM" for y, a, n, t in CELLS]
    text = lines("year,Sex,age,number,total", rows)
    assert harvest(text, where={"Sex": "F"}) == approx(HARVEST)
    with pytest.raises(popmod.InputError, match="of all ages"):
        harvest(text, where={"age": ["2", "3"]})


def test_males_alone_do_not_take_the_antlerless_kill(harvest):
    text = "year,m1,m2,m3+,antlered,antlerless\n2020,6,2,1,90,80\n"
    assert harvest(text, last_rate=0.5) == approx([60, 20, 10])
    with pytest.raises(popmod.InputError, match="needs aged females"):
        harvest(text.replace("m1,m2,m3", "m0,m1,m2"), last_rate=0.5)


def test_each_sex_may_have_a_total_under_its_title(harvest):
    text = ",Females,,,,Males,,,\nYear,1,2,3+,Total,1,2,3+,Total\n2020,4,3,3,20,5,3,2,30\n"
    assert harvest(text, last_rate=0.5) == approx([8, 6, 6, 15, 9, 6])


def test_unaged_animals_are_shared_within_their_own_year(harvest):
    rows = [(2020, 30, 20, 10, 60), (2021, 10, 20, 30, 0), (2022, 20, 20, 20, 30)]
    found = harvest(lines("Year,1,2,3+,Not aged", rows))
    assert found == approx([60, 40, 20, 10, 20, 30, 30, 30, 30])
