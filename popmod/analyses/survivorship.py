"""From a group's columns to its survivorship, saying what was assumed."""

from dataclasses import dataclass, replace

import numpy as np

from popmod.analyses.fecundity import birth_factors
from popmod.arrays import Array, ratio
from popmod.demography import survivorship
from popmod.demography.growth import Schedule
from popmod.demography.life_table import first_rise
from popmod.errors import Place, quoted, suggest
from popmod.messages import Command, Option, Phrase, note, warning
from popmod.records.life_tables.groups import AgeTable, Group

FORMS = ("nx", "deaths", "lx", "px", "qx", "census")
# Printed tables cut l(x) to three places, so this much disagreement with n(x) means nothing.
_PRINTED = 1.1e-3


@dataclass(frozen=True)
class Treatment:
    """The options that shape survivorship. `form` picks the column, where there are several."""

    form: str | None = None
    open_last: bool = False
    last_survival: float | None = None
    growth: float | None = None
    smooth: bool = False
    radix: float = 1.0
    composite: bool = False
    rates_per: str | None = None


class Derivation:
    """`schedule` is the group's l(x) and m(x); `counts` is n(x), if the data have one."""

    def __init__(self, table: AgeTable, group: Group, treatment: Treatment) -> None:
        self._table, self._group, self._treatment = table, group, treatment
        self._values, self._ages = group.values, group.ages
        self.counts: Array | None = None
        if treatment.rates_per not in (None, "year", "class"):
            raise Place(option="rates_per").error(
                f"{quoted(str(treatment.rates_per))} is unknown; use year or class"
            )
        lx = self._survivorship(treatment.form or self._choose_form())
        self.schedule = Schedule(self._ages, lx, None, self._last_width(), self._open_survival(lx))
        if not np.allclose(self.schedule.widths, self.schedule.widths[0]):
            self._note(
                "uneven-intervals",
                "The intervals are uneven. n(x) is the number at the start of each, not all those "
                "within it, and p(x) and m(x) are for the whole interval, not for a year.",
            )
        self.factors = birth_factors(table, group, lx)
        if self.factors:
            self.schedule = replace(self.schedule, mx=np.prod(list(self.factors.values()), axis=0))

    def _note(self, code: str, text: Phrase, *remedies: Phrase) -> None:
        self._table.notes.append(note(code, text, *remedies))

    def _warn(self, code: str, text: Phrase, *remedies: Phrase) -> None:
        self._table.warnings.append(warning(code, text, *remedies).about(self._group.name))

    def _choose_form(self) -> str:
        values = self._values
        rates = next((name for name in ("lx", "px", "qx") if name in values), None)
        if "nx" not in values:
            return rates or "deaths"
        nx = values["nx"]
        if rates:
            lx = self._from_rates(rates)
            if np.allclose(ratio(nx, nx[0]), ratio(lx, lx[0]), rtol=0, atol=_PRINTED):
                return "nx"
            self._note(
                "rates-before-counts", f"Survival is taken from {rates}; nx differs from it."
            )
            return rates
        if "deaths" in values:
            falls, deaths = -np.diff(nx), values["deaths"][:-1]
            agree = np.any([np.isclose(falls / n, deaths, 0, _PRINTED) for n in (1, nx[0] or 1)], 0)
            if len(agree) / 2 < agree.sum() < len(agree):
                raise self._group.places["deaths"][int(np.argmin(agree))].error(
                    "these deaths are not the fall in nx, though most others are",
                    "correct them",
                    ("add ", Option("form", "census"), " if this is a census with its deaths"),
                    code="deaths-disagree",
                )
            return "nx" if agree.all() else "census"
        return "nx"

    def _from_rates(self, form: str) -> Array:
        if form == "lx":
            return self._group.filled("lx")
        rates = self._group.filled(form, but_last=True)
        return survivorship.from_survival(rates if form == "px" else 1 - rates)

    def _over_classes(self, form: str, rates: Array, period: str | None) -> Array:
        """p(x) over each class, from `rates` that are for a year or for the class."""
        widths = np.append(np.diff(self._ages), self._last_width())
        px = rates if form == "px" else 1 - rates
        period = self._treatment.rates_per or period
        if period is None and (wide := np.flatnonzero(widths[:-1] > 1)).size:
            what = "deaths" if form == "deaths" else "rates"
            raise self._group.places[form][wide[0]].error(
                f"this class is {widths[wide[0]]:g} years wide. Are these the {what} of one year, "
                "or of the whole class?",
                ("add ", Option("rates_per", "year")),
                Option("rates_per", "class"),
                code="period-unclear",
            )
        if period != "year" or (self._treatment.rates_per is None and np.allclose(widths, 1)):
            return px
        if form == "px":
            self._note(
                "yearly-rates",
                "Survival is yearly: over a class of width w, p(x) is that to the power w.",
            )
            return np.asarray(px**widths)
        self._note(
            "yearly-rates",
            "The death rate m is yearly: over a class of width w, q(x) = 1 − exp(−w m).",
        )
        return np.asarray(np.exp(-widths * rates))

    def _survivorship(self, form: str) -> Array:
        group, growth = self._group, self._treatment.growth
        if form not in FORMS:
            raise Place(option="form").error(f"{quoted(form)} is unknown; {suggest(form, FORMS)}")
        needed = ("nx", "deaths") if form == "census" else (form,)
        if absent := [name for name in needed if name not in self._values]:
            raise Place(option="form").error(f"the table has no {absent[0]} column; choose another")
        if growth is not None and form not in ("nx", "deaths", "lx"):
            raise Place(option="growth").error(
                f"rates from {form} need no correction; leave it out"
            )
        if form == "census":
            return self._from_census()
        if form in ("px", "qx"):
            if (
                form == "px"
                and self._values[form][0] == 1
                and (np.diff(self._values[form]) < 0).all()
            ):
                self._warn(
                    "px-like-lx",
                    "Survival starts at 1 and only falls, like survivorship from birth, but is "
                    "read as p(x), over each interval. If it is l(x), head it lx.",
                )
            rates = group.filled(form, but_last=True)
            # A last rate that leaves none alive is a probability over the class.
            closes = rates[-1] == (form == "qx")
            period = group.periods.get(form, "class") or ("class" if closes else None)
            self._values = {**self._values, "px": self._over_classes(form, rates, period)}
            return survivorship.from_survival(self._values["px"])

        numbers = self._unpooled(group.filled(form)) if form == "nx" else group.filled(form)
        if growth is not None:
            numbers = survivorship.corrected_for_growth(self._ages, numbers, growth)
            self._note(
                "growth-corrected",
                f"Corrected for a stable age distribution growing at λ = {growth:g}.",
            )
        elif form != "lx" and not self._treatment.composite:
            self._note(
                "stationary-assumed",
                "Unless these data follow one cohort, the table assumes a stationary population: "
                "no growth, and a steady age distribution. Growth makes survival look lower than "
                "it is, and decline higher",
                (Option("growth"), " corrects for a known λ."),
            )
        if form == "deaths":
            numbers = survivorship.alive_from_deaths(numbers)
        numbers = self._never_rising(numbers, form)
        if not numbers[0]:
            raise group.places[form][0].error("there are no animals; the first age needs some")
        if form != "lx":
            self.counts = numbers
        elif self._ages[0] > 0:
            scale = 1.0 if numbers[0] <= 1 else self._treatment.radix
            if numbers[0] > scale:
                raise group.places[form][0].error(
                    f"l(x) starts after age 0 at {numbers[0]:g}, so its scale is unknown",
                    ("give l(0) with ", Option("radix"), ", like ", Option("radix", 1000)),
                    "add a row for age 0",
                    code="scale-unknown",
                )
            self._note("scale-of-lx", f"l(x) is taken as a share of l(0) = {scale:g}.")
            return numbers / scale
        return np.asarray(numbers / numbers[0])

    def _unpooled(self, counts: Array) -> Array:
        """An open count headed like 4+ holds all older ages, and n(x) is the youngest of them."""
        treatment = self._treatment
        opened = treatment.open_last or treatment.last_survival is not None
        if not (opened and self._group.labels[-1].plus and len(counts) > 1 and counts[-1]):
            return counts
        staying = counts[-1] / (counts[-1] + counts[-2])
        if treatment.last_survival is not None:
            staying = min(
                treatment.last_survival / (treatment.growth or 1) ** self._last_width(), 1
            )
        self._note(
            "pooled-last-count",
            f"The count at {self._ages[-1]:g}+ is taken to pool all older ages. If it is the "
            "number that reached that age, remove the +.",
        )
        return np.append(counts[:-1], counts[-1] * (1 - staying))

    def _from_census(self) -> Array:
        alive, deaths = self._group.filled("nx"), self._group.filled("deaths", but_last=True)
        for row in np.flatnonzero((deaths > alive) | (alive == 0)):
            if row < len(alive) - 1 or deaths[row] > 0:
                raise self._group.places["deaths"][row].error(
                    f"{deaths[row]:g} deaths among {alive[row]:g} animals give no death rate; "
                    "check both, or pool this age with the next"
                )
        self._note(
            "static-table", "A static table: q(x) is from each age's deaths over its census."
        )
        px = self._over_classes("deaths", ratio(deaths, alive), None)
        self._values = {**self._values, "px": px}
        return survivorship.from_survival(self._values["px"])

    def _never_rising(self, numbers: Array, form: str) -> Array:
        row = first_rise(numbers)
        if row is None:
            return numbers
        if (
            row == len(numbers) - 1
            and self._group.labels[-1].plus
            and form == "nx"
            and not self._treatment.open_last
        ):
            raise self._group.places[form][row].error(
                "this count pools all older ages, and so is above the one before",
                ("add ", Option("open_last", True)),
                code="pooled-count-rises",
            )
        if self._treatment.smooth:
            self._warn(
                "smoothed", "Counts rose with age and were smoothed: such neighbours are averaged."
            )
            return survivorship.smoothed(numbers)
        raise self._group.places[form][row].error(
            f"numbers rise from {numbers[row - 1]:.6g} at age {self._ages[row - 1]:g} to "
            f"{numbers[row]:.6g} at age {self._ages[row]:g}, which no cohort can do. Sampling "
            "error, uneven year classes or missed young cause this.",
            ("add ", Option("smooth", True), " to average such neighbours"),
            ("use ", Command("survival"), " for one overall rate"),
            code="counts-rise",
        )

    def _last_width(self) -> float:
        labels = self._group.labels
        if (given := self._values.get("width", [np.nan])[-1]) > 0:
            return float(given)
        last = labels[-1]
        if last.end is not None:
            # After 0-4 and 5-9, a last class of 10-14 is five wide.
            before = labels[-2].end if len(labels) > 1 else None
            return last.end - last.start + (max(last.start - before, 0) if before else 0)
        return last.start - labels[-2].start if len(labels) > 1 else 1.0

    def _open_survival(self, lx: Array) -> float | None:
        values, treatment = self._values, self._treatment
        if treatment.last_survival is not None:
            return treatment.last_survival
        stated = values["px"][-1] if "px" in values else 1 - values.get("qx", [np.nan])[-1]
        plus = self._group.labels[-1].plus or values.get("open", [0])[-1] == 1
        if stated > 0 and (plus or treatment.open_last):
            self._note("open-class", f"The last class is open, and survives at {stated:.6g}.")
            return float(stated)
        if treatment.open_last:
            if len(lx) < 2 or not lx[-2]:
                raise Place().error(
                    "an open last class needs a survival rate",
                    ("give ", Option("last_survival")),
                    code="no-last-survival",
                )
            before = float(lx[-1] / lx[-2]) ** (self._last_width() / np.diff(self._ages)[-1])
            assumed = note(
                "open-class",
                f"The open class survives at {before:.6g}, as the one before it does",
                (Option("last_survival"), " sets another rate."),
            )
            self._table.notes.append(assumed.about(self._group.name))
            return float(before)
        if lx[-1] and (plus or stated > 0):
            self._warn(
                "closed-table",
                "The table is closed: none outlive its last row.",
                (Option("open_last", True), " keeps them"),
            )
        return None


def step_survival(schedule: Schedule, group: Group) -> Array:
    """p(x) for a projection, which needs classes of one width from age 0."""
    uneven = np.flatnonzero(~np.isclose(schedule.widths, schedule.widths[0]))
    if schedule.ages[0] != 0 or len(uneven):
        raise group.places["age"][int(uneven[0]) if len(uneven) else 0].error(
            "a projection needs ages that start at 0 and go up in equal steps; relabel or regroup"
        )
    px = ratio(schedule.lx[1:], schedule.lx[:-1], 0.0)
    return np.append(px, schedule.open_survival or 0.0)
