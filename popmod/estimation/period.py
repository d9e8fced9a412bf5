"""The years that a fit covers, and the observations that fall in them."""

from collections.abc import Sequence

from popmod import limits
from popmod.errors import InputError, Place
from popmod.messages import Key, Message, Phrase, warning
from popmod.records.aged.samples import AgedSample
from popmod.records.harvest.categories import Animals
from popmod.records.measures import COLLARED, PREVALENCES_IN_HARVEST
from popmod.records.surveys.observations import Observation
from popmod.scenario.fields import in_force
from popmod.scenario.scenario import Scenario, validate
from popmod.tables.runs import describe

_OF_A_WHOLE_YEAR = (*COLLARED, *PREVALENCES_IN_HARVEST)


def usable(scenario: Scenario) -> list[Observation]:
    """The start year has a post-hunt herd, and nothing that came before it."""
    start = scenario.start_year
    return [
        seen
        for seen in scenario.observations
        if seen.year > start
        or (
            seen.year == start
            and seen.season == "posthunt"
            and seen.measure not in _OF_A_WHOLE_YEAR
        )
    ]


def usable_samples(scenario: Scenario) -> list[AgedSample]:
    return [
        sample
        for sample in scenario.aged
        if sample.year > scenario.start_year
        if any(
            scenario.harvest_history.get(sample.year, {}).get(name) for name in sample.categories
        )
    ]


def aged_animals(scenario: Scenario) -> Animals:
    """The sexes and ages that the aged samples are drawn from."""
    return frozenset().union(*(each for sample in usable_samples(scenario) for each in sample.bins))


def last_data(scenario: Scenario, observations: Sequence[Observation]) -> int:
    """The last year with a survey or an aged sample, or with effort and a harvest."""
    years = [each.year for each in observations] + [each.year for each in usable_samples(scenario)]
    return max(
        [scenario.start_year, *years, *scenario.effort.keys() & scenario.harvest_history.keys()]
    )


def as_known(scenario: Scenario, surveyed: int, year: int) -> Scenario:
    """The scenario read again, with no survey after `surveyed` and nothing after `year`."""
    until = dict.fromkeys(("observations", "aged_harvest", "effort"), surveyed)
    until["harvest_history"] = year
    try:
        cut = dict.fromkeys(("covariates", "reporting_rate"), year)
        return validate(scenario.document, until=until | cut)
    except InputError:  # by then those tables had no rows, or no SD
        return validate(scenario.document, until=until)


def usable_observations(scenario: Scenario, warnings: list[Message]) -> list[Observation]:
    start, found = scenario.start_year, usable(scenario)
    if last_data(scenario, found) <= start:
        remedies: list[Phrase] = [
            ("name a table of them under ", Key("observations")),
            ("give ", Key("aged_harvest")),
        ]
        if scenario.spec.past_estimates:
            remedies = ["refit the original scenario, not one that a fit has saved"]
        raise Place(scenario.document.source).error(
            f"a fit needs surveys after start_year ({start})", *remedies, code="nothing-to-fit"
        )
    if early := [seen.year for seen in scenario.observations if seen not in found]:
        warnings.append(
            warning(
                "early-observations",
                f"Observations of {describe(early)} come before the herd starts, and are not used.",
            )
        )
    if unused := {sample.year for sample in scenario.aged} - {
        s.year for s in usable_samples(scenario)
    }:
        warnings.append(
            warning(
                "unused-ages",
                f"The aged samples of {describe(unused)} are not used, since they are not of a "
                f"recorded harvest after start_year ({start}).",
            )
        )
    if spring := [s.year for s in found if s.season == "spring" and s.measure not in COLLARED]:
        warnings.append(
            warning(
                "spring-surveys",
                f"The spring surveys of {describe(spring)} are compared with a herd that has its "
                "newborns. If they were made before the births, give their season as late_winter.",
            )
        )
    return found


def has_spring_hunt(scenario: Scenario) -> bool:
    return any(each.season == "spring" for each in scenario.spec.hunt_categories.values())


def seen_after_spring(observations: Sequence[Observation], hunted: int) -> bool:
    """Whether the herd has been surveyed since the spring hunt that follows this year's."""
    return any(seen.year > hunted and seen.season != "late_winter" for seen in observations)


def last_hunt(scenario: Scenario, observations: list[Observation], warnings: list[Message]) -> int:
    """The last year whose hunt is over, by the harvest record or by a survey after it."""
    last = max([scenario.present_year, *(seen.last_hunt for seen in observations)])
    if last - scenario.start_year > limits.FIT_YEARS:
        raise Place().error(
            f"the data run to {last}, more than the limit of {limits.FIT_YEARS} years after "
            f"start_year ({scenario.start_year})",
            ("set ", Key("start_year"), " to the Fall before they begin"),
            code="too-many-years",
        )
    unknown = [
        year
        for year in range(scenario.present_year + 1, last + 1)
        if scenario.harvest_history and not in_force(scenario.spec.harvest, year)
    ]
    if unknown:
        raise scenario.harvest_place.error(
            f"the harvest of {describe(unknown)} is missing, though there are surveys after it; "
            "add a row for each year, with zeros if there was no hunt"
        )
    if scenario.harvest_history and last > scenario.present_year:
        years = describe(range(scenario.present_year + 1, last + 1))
        warnings.append(
            warning(
                "harvest-not-recorded",
                (
                    f"No harvest is on record for {years}; the fit takes it from ",
                    Key("harvest"),
                    ".",
                ),
            )
        )
    if (
        has_spring_hunt(scenario)
        and scenario.harvest_history
        and seen_after_spring(observations, last)
    ):
        warnings.append(
            warning(
                "harvest-not-recorded",
                (
                    f"The surveys of {last + 1} follow its spring hunt, which is not on record; "
                    "the fit takes that hunt from ",
                    Key("harvest"),
                    ".",
                ),
            )
        )
    return last
