"""The keys that say how to fit, and which past years come again."""

from typing import Annotated

from pydantic import Field

from popmod import limits
from popmod.records import spans
from popmod.scenario import fields, numbers
from popmod.scenario.document import Node
from popmod.scenario.fields import Flag
from popmod.scenario.section import Context, Section


def _read_steady(node: Node, context: Context) -> str:
    names = None if context.categories is None else [*context.categories, "none"]
    return fields.known_name(node.text("a hunt category"), names, "hunt category", node.place)


# What a fit can find, and what its saved scenario then says of it.
FINDINGS = {
    "outlier": "all but ignored a survey of {}, as a likely slip. If that survey was right, this "
    "herd may be wrong.",
    "break": "took a step in the counts in {} as a change of method. If the herd itself changed, "
    "this herd and its quotas are wrong by as much.",
    "jump": "took a jump in the counts in {} as a change in the herd. If the method changed, this "
    "herd and its quotas are wrong.",
    "die-off": "found a die-off in {}. Unless a catastrophe lets one come again, risks are "
    "understated.",
}


def _read_breaks(node: Node, _: Context) -> tuple[int, ...]:
    def read(item: Node) -> int:
        most = limits.CALENDAR_YEAR
        return numbers.parse_whole(item.text("a year, or none"), -most, most, item.place)

    return () if node.data == "none" else tuple(fields.each(node.items(), read))


METHODS = STATE_SPACE, LEAST_SQUARES = "state_space", "least_squares"


class FitOptions(Section):
    density_feedback: Flag = Field(False, description="Estimate how size holds the herd in check.")
    drifting_rates: Flag = Field(False, description="Let recruitment and survival wander.")
    extra_survey_error: Flag = Field(False, description="Let counts err more than their SEs say.")
    steady_harvest_rate: Annotated[str, fields.reader(_read_steady, str)] | None = Field(
        None, description="With no effort: the category whose rate is taken as steady, or none."
    )

    method: Annotated[str, fields.choice(*METHODS)] | None = Field(
        None, description="If absent, least squares unless the scenario needs the other."
    )

    trusted: Annotated[tuple[spans.Span, ...], fields.listed(fields.read_years, fields.SCALAR)] = (
        Field((), description="Years whose surveys are never taken for outliers.")
    )
    breaks: (
        Annotated[tuple[int, ...], fields.reader(_read_breaks, fields.SCALAR | list[fields.SCALAR])]
        | None
    ) = Field(
        None, description="The years from which an index changed level, or none; sought if absent."
    )

    @property
    def chosen(self) -> list[str]:
        return [name for name in self.keys() if getattr(self, name) is True]


def _read_past_years(node: Node, _: Context) -> range:
    span = spans.parse_years(node.text("years, like 2006-2025"), node.place)
    if not span.last - span.first < limits.YEARS:
        raise node.place.error("give a first and a last year, like 2006-2025")
    return range(int(span.first), int(span.last) + 1)


PastYears = Annotated[range, fields.reader(_read_past_years)]


def read_finding(node: Node, context: Context) -> tuple[int, ...]:
    """The years of one kind of a saved fit's findings."""
    fields.known_name(node.key, FINDINGS, "finding", node.place)
    return tuple(int(fields.read_years(item, context).first) for item in node.items())
