"""Aged samples, scaled up to the harvests that they were taken from."""

import math
from dataclasses import dataclass

import numpy as np

from popmod.arrays import Array
from popmod.errors import Problems
from popmod.messages import Option, note, warning
from popmod.records.aged.kills import AgedKills, Kill
from popmod.records.vocabulary.age_labels import AgeLabel

_FEW_AGED = 10
_UNAGED_SHARED = note(
    "unaged-shared", "Unaged animals are shared among the ages like the aged ones of their year."
)
_WHOLE_HARVEST = note(
    "counts-as-whole-harvest",
    "The counts are taken as the whole harvest.",
    "if they are a sample of it, add a column headed total, or the herd will be too small",
)


@dataclass
class Scaled:
    """`harvest` is shaped like the aged samples, and `groups` has each group's samples.

    `unpooled` is the harvest by each year's own ages, wherever it has any.
    """

    harvest: Array
    unpooled: Array
    groups: dict[str, list[int]]


def window(year: int, years: int) -> range:
    """The `years` years around one. An even number takes one more before it than after."""
    return range(year - years // 2, year + (years + 1) // 2)


def scaled(read: AgedKills, pool_years: int) -> Scaled:
    sheet, samples = read.sheet, read.samples
    groups: dict[str, list[int]] = {}
    for at, sample in enumerate(samples):
        groups.setdefault(sample.group, []).append(at)
    kinds = {kill.kind for kill in read.kills}
    by_antlers = bool(kinds & {"antlered", "antlerless"})
    used = {"antlered", "antlerless"} if by_antlers else kinds & {"total"}
    kills = [kill for kill in read.kills if kill.kind in used]
    if used:
        text = f"Each aged sample is scaled up to its {' or '.join(sorted(used))} kill."
        sheet.notes.append(note("scaled-to-kill", text))
    else:
        kills = _own_kills(read)
        sheet.notes.append(_UNAGED_SHARED if kinds else _WHOLE_HARVEST)
    if by_antlers:
        sheet.notes.append(
            note("antlered", "Antlered animals are taken to be the males of a year old and over.")
        )
        if unsexed := [at for at, sample in enumerate(samples) if sample.sex == "unknown"]:
            read.aged[unsexed] = 0
            sheet.notes.append(
                note("unknown-sex", "Animals of unknown sex are left out of the samples.")
            )
        kills = _of_sexes_present(read, kills)
    if used == {"total"}:
        _check_sums(read, kills)
    harvest, covered = np.zeros_like(read.aged), np.zeros(read.aged.shape, dtype=bool)
    unpooled, problems, few = np.zeros_like(harvest), Problems(), []
    for kill in kills:
        year, among = kill.year - read.first_year, _among(read, kill)
        span = window(year, pool_years)
        years = slice(max(span.start, 0), span.stop)
        shares = read.aged[kill.samples, years].sum(axis=1) * among
        own_ages = read.aged[kill.samples, year] * among
        own = own_ages.sum()
        if used and own > kill.number * (1 + 1e-9):
            problems.add(
                kill.place, f"{own:,g} were aged, but the kill is {kill.number:,g}; correct one"
            )
        if kill.number and not shares.any():
            peers = (_peers(read, groups, at) for at in kill.samples)
            shares = np.array([read.aged[each, years].sum(axis=(0, 1)) for each in peers]) * among
            sheet.notes.append(
                note(
                    "borrowed-ages",
                    "A kill with no aged animals takes the ages of its pooled group.",
                )
            )
        if shares.any():
            harvest[kill.samples, year] += kill.number * shares / shares.sum()
            ages = own_ages if own else shares
            unpooled[kill.samples, year] += kill.number * ages / ages.sum()
        elif kill.number:
            problems.add(
                kill.place,
                f"none of these {kill.number:,g} animals of {kill.year} was aged",
                ("borrow ages with ", Option("pool_years", 3)),
                ("pool groups with ", Option("by")),
            )
        if 0 < shares.sum() < min(_FEW_AGED, kill.number / 2):
            few.append(f"{kill.year} (line {kill.place.line})")
        covered[kill.samples, year] |= among
    if (read.aged * ~covered).any():
        problems.add(
            sheet.header_place,
            "some aged animals belong to none of the kills; give both antlered and antlerless, or "
            "a total for each sex. The antlerless kill needs aged females",
        )
    problems.check()
    if few:
        text = f"Fewer than {_FEW_AGED} aged animals stand for a whole kill in {listed(few)}."
        borrow = "borrow from the years beside it with ", Option("pool_years", 3)
        sheet.warnings.append(warning("few-aged", text, borrow))
    if pool_years > 1:
        sheet.notes.append(
            note("pooled-years", f"Each year's ages are those of the {pool_years} years around it.")
        )
    _share_unsexed(read, groups, harvest, unpooled)
    wanted = {name: [at for at in ats if at not in read.left_out] for name, ats in groups.items()}
    if not any(wanted.values()):
        raise sheet.header_place.error(
            "only animals of unknown sex are picked", ("change ", Option("where"))
        )
    return Scaled(harvest, unpooled, {name: members for name, members in wanted.items() if members})


def listed(items: list[str], most: int = 12) -> str:
    shown = ", ".join(items[:most])
    return f"{shown} and {len(items) - most} more" if len(items) > most else shown


def _of_sexes_present(read: AgedKills, kills: list[Kill]) -> list[Kill]:
    sexes = {sample.sex for sample in read.samples}
    if "males" not in sexes:
        read.sheet.warn(
            "no-males-aged",
            "no males were aged, so the antlerless kill is taken to be all female. Its male young "
            "make the herd too large.",
        )
        return [kill for kill in kills if kill.kind != "antlered"]
    # With no females aged, nothing says how much of the antlerless kill was young males.
    return [kill for kill in kills if kill.kind != "antlerless" or "females" in sexes]


def _peers(read: AgedKills, groups: dict[str, list[int]], at: int) -> list[int]:
    sample = read.samples[at]
    return [each for each in groups[sample.group] if read.samples[each].sex == sample.sex]


def _among(read: AgedKills, kill: Kill) -> Array:
    """For each of a kill's samples and each age, whether such animals are of that kill."""
    males = np.array([read.samples[at].sex == "males" for at in kill.samples])
    antlered = males[:, None] & (np.arange(read.aged.shape[2]) >= 1)
    whole = np.ones_like(antlered)
    return {"antlered": antlered, "antlerless": ~antlered}.get(kill.kind, whole)


def _own_kills(read: AgedKills) -> list[Kill]:
    """With no total, each sample is a kill, and so are its unaged animals with it."""
    kills, counted = [], set()
    for kill in read.kills:
        fresh = [at for at in kill.samples if (at, kill.year) not in counted]
        aged = read.aged[fresh, kill.year - read.first_year].sum()
        counted |= {(at, kill.year) for at in fresh}
        kills.append(Kill("total", kill.year, kill.samples, kill.number + aged, kill.place))
    for at, sample in enumerate(read.samples):
        for year in sorted(year for year in sample.years if (at, year) not in counted):
            aged = read.aged[at, year - read.first_year].sum()
            kills.append(Kill("total", year, [at], aged, read.sheet.header_place))
    return kills


def _check_sums(read: AgedKills, totals: list[Kill]) -> None:
    unaged: dict[int, list[Kill]] = {}
    for kill in (kill for kill in read.kills if kill.kind == "unaged"):
        unaged.setdefault(kill.year, []).append(kill)
    lines = []
    for total in totals:
        own = [k.number for k in unaged.get(total.year, ()) if {*k.samples} <= {*total.samples}]
        aged = read.aged[total.samples, total.year - read.first_year].sum()
        if own and not math.isclose(aged + sum(own), total.number):
            lines.append(str(total.place.line))
    if lines:
        read.sheet.warn(
            "total-differs",
            f"aged and unaged animals do not add up to the total, which is "
            f"what is used: line {listed(lines)}.",
        )


def _share_unsexed(read: AgedKills, groups: dict[str, list[int]], *harvests: Array) -> None:
    """Animals of unknown sex are no herd of their own, so they join the others of their year."""
    for name, members in list(groups.items()):
        if any(read.samples[at].sex != "unknown" for at in members):
            continue
        first = read.samples[members[0]]
        names = {
            each.group
            for each in read.samples
            if each.sex != "unknown" and each.unit == first.unit and each.group != name
        }
        if others := [at for each in sorted(names) for at in groups[each]]:
            for harvest in harvests:
                sexed, unsexed = harvest[others], harvest[members].sum(axis=0)
                # An age at which none was sexed is shared out like the year's whole kill.
                whole = sexed.sum(axis=2, keepdims=True) + 1e-12
                weights = np.where(sexed.any(axis=0), sexed, whole)
                harvest[others] += unsexed * weights / weights.sum(axis=0)
            for at in others:
                read.samples[at].labels |= first.labels
            del groups[name]
            if unsexed.any():
                read.sheet.notes.append(
                    note("unknown-sex", "Animals of unknown sex are shared between the sexes.")
                )


def classes_of(labels: set[AgeLabel], oldest: float | None) -> tuple[list[float], bool]:
    """Ages a year apart, the last open, and whether coarse ages forced older ones into it."""
    starts = {math.floor(label.start): label.start for label in sorted(labels, key=str)}
    # Fisheries write 2+ for a fish in its third year.
    plus_is_open = not all(label.plus for label in labels)
    coarse = [
        math.floor(label.start)
        for label in labels
        if (label.plus and plus_is_open)
        or (
            label.end
            and (
                label.end - label.start > 1
                or (label.start and label.end not in {each.start for each in labels})
            )
        )
    ]
    known = min(coarse, default=max(starts))
    last = known if oldest is None else min(known, math.floor(oldest))
    offset = starts[max(starts)] % 1
    return [age + offset for age in range(min(starts), last + 1)], last == known < max(starts)
