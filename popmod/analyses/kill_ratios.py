"""The tables of sex-age-kill and of change in ratio."""

import math
from dataclasses import dataclass, replace

import numpy as np

from popmod.analyses.scaled_kills import Scaled, classes_of, listed, window
from popmod.arrays import Array, ratio
from popmod.demography import harvest_ratios as ratios
from popmod.errors import InputError
from popmod.messages import Level, Option, note, warning
from popmod.records.aged.kill_counts import SHARES, Counts
from popmod.records.aged.kills import AgedKills
from popmod.tables.sheet import Sheet
from popmod.tables.table import Row, Table

_DRAWS = 20_000
_FEW_AGED = 50
_LEAST_CHANGE = 0.1
_Z = 1.959964
_CLASSES = (("bucks", 1), ("does", 1), ("fawns", 0))


@dataclass(frozen=True)
class Assumed:
    """What sex-age-kill takes from the user, and not from the table."""

    recovery: float
    recovery_sd: float
    males_per_female: float
    fawns_per_doe: float | None
    reporting: float
    wounding: float
    seed: int


def _cells(aged: Array, samples: list[int], first: int, stop: int | None = None) -> Array:
    """For each sample and age, whether it is one of these."""
    chosen = np.zeros(aged.shape, dtype=bool)
    chosen[samples, first:stop] = True
    return chosen


def _as_sampled(aged: Array, kill: Array, cells: Array) -> Array:
    """The kill of these cells by age, shrunk to the effective number aged (Kish 1965).

    Sexes and units may be sampled at different rates, so only their kills can be added up.
    """
    by_age, seen = (kill * cells).sum(axis=0), cells & (aged > 0)
    size = ratio(kill[seen].sum() ** 2, (kill[seen] ** 2 / aged[seen]).sum(), 0.0)
    return np.asarray(np.round(by_age * ratio(size, by_age.sum(), 0.0), 9))


def counts_from_ages(read: AgedKills, kills: Scaled) -> list[Counts]:
    """The counts of sex-age-kill, from a harvest by sex and age."""
    units: dict[str, list[int]] = {}
    for at in (at for members in kills.groups.values() for at in members):
        units.setdefault(read.samples[at].unit, []).append(at)
    found = []
    for name, members in units.items():
        of = {s: [at for at in members if read.samples[at].sex == s] for s in ("males", "females")}
        for some in of.values():
            labels = set().union(*(read.samples[at].labels for at in some))
            if not labels or classes_of(labels, None)[0][-1] < 2:
                raise read.sheet.header_place.error(
                    f"{name or 'the table'} does not tell yearlings from older animals in both "
                    "sexes, which sex-age-kill needs",
                    "add them",
                    ("use ", Option("method", "downing")),
                )
        for year in sorted(set().union(*(read.samples[at].years for at in members))):
            row = year - read.first_year
            aged, kill = read.aged[:, row], kills.unpooled[:, row]
            bucks, does = (_as_sampled(aged, kill, _cells(aged, some, 1)) for some in of.values())
            young = _cells(aged, members, 0, 1)
            antlerless = _as_sampled(aged, kill, young | _cells(aged, of["females"], 1))
            values = {
                "antlered_harvest": kills.harvest[of["males"], row, 1:].sum(),
                "total_harvest": kills.harvest[members, row].sum(),
                "yearling_bucks_aged": bucks[1],
                "all_bucks_aged": bucks.sum(),
                "yearling_does_aged": does[1],
                "all_does_aged": does.sum(),
                "fawns_seen": antlerless[0],
                "does_seen": antlerless[1:].sum(),
            }
            found.append(Counts(name, year, values, read.sheet.header_place))
    return found


def pooled_over_years(sheet: Sheet, rows: list[Counts], years: int) -> list[Counts]:
    """Each year keeps its own kill, and takes its samples from the years around it."""
    if rows[0].year is None or set(rows[0].values) & set(SHARES):
        raise sheet.header_place.error(
            (Option("pool_years"), " needs a column of years, and counts in place of shares"),
            "add them",
        )
    held = {(row.group, row.year): row.values for row in rows}
    pooled = []
    for row in rows:
        near = [held.get((row.group, year), {}) for year in window(row.year or 0, years)]
        samples = (name for name in row.values if not name.endswith("harvest"))
        sums = {name: sum(values.get(name, 0) for values in near) for name in samples}
        pooled.append(replace(row, values=row.values | sums))
    sheet.notes.append(
        note("pooled-years", f"Each year's ages are those of the {years} years around it.")
    )
    return pooled


def _whose(counts: Counts) -> str:
    return f"{counts.group} {counts.year or ''}".strip() or "the table"


def _keys(counts: Counts) -> Row:
    return ({"group": counts.group} if counts.group else {}) | {"year": counts.year}


def _limits(draws: Array | None) -> Row:
    lower, upper = (np.nan, np.nan) if draws is None else np.percentile(draws, [2.5, 97.5])
    return {"lower": lower, "upper": upper}


def _drawn(values: dict[str, float], antlered: float, assumed: Assumed) -> Array:
    # Each row starts the draws anew, so that its limits do not depend on the other rows.
    generator = np.random.default_rng(assumed.seed)
    bucks, does = (
        ratios.draw_share(generator, values[some], values[whole], _DRAWS)
        for some, whole in list(SHARES.values())[:2]
    )
    recovery = ratios.draw_rate(generator, assumed.recovery, assumed.recovery_sd, _DRAWS)
    fawns: ratios.Numbers | None = values.get("fawns_per_doe")
    if fawns is None:
        seen = values["fawns_seen"]
        share = ratios.draw_share(generator, seen, seen + values["does_seen"], _DRAWS)
        fawns = ratio(share, 1 - share)
    return ratios.sex_age_kill(antlered, bucks, does, fawns, recovery, assumed.males_per_female)


def sex_age_kill_tables(sheet: Sheet, rows: list[Counts], assumed: Assumed) -> dict[str, Table]:
    totals, abundance, undefined, few, overdrawn = [], [], [], [], []
    sampled = not set(rows[0].values) & set(list(SHARES)[:2])
    for counts in rows:
        values = dict(counts.values)
        if assumed.fawns_per_doe is not None:
            values["fawns_per_doe"] = assumed.fawns_per_doe
        shares = {
            name: values[name] if name in values else float(ratio(values[some], values[whole]))
            for name, (some, whole) in SHARES.items()
        }
        antlered = values["antlered_harvest"] / assumed.reporting
        killed = values["total_harvest"] / assumed.reporting * (1 + assumed.wounding)
        bucks, does, fawns = shares.values()
        herd = ratios.sex_age_kill(
            antlered, bucks, does, fawns, assumed.recovery, assumed.males_per_female
        )
        total, draws = herd.sum(), None
        if math.isnan(total):
            undefined.append(_whose(counts))
        elif sampled:
            draws = _drawn(values, antlered, assumed)
            if min(values["all_bucks_aged"], values["all_does_aged"]) < _FEW_AGED:
                few.append(_whose(counts))
        if total < killed:
            overdrawn.append(_whose(counts))
        limits = _limits(None if draws is None else draws.sum(axis=0))
        after = {f"posthunt_{end}": value - killed for end, value in limits.items()}
        totals.append(
            _keys(counts)
            | {"total": total, **limits, "harvest": killed, "posthunt": total - killed, **after}
            | shares
        )
        abundance += [
            _keys(counts)
            | {"age": age, "class": name, "number": herd[at]}
            | _limits(None if draws is None else draws[at])
            for at, (name, age) in enumerate(_CLASSES)
        ]
    pooling = ("pool units with ", Option("by")), ("years with ", Option("pool_years"))
    cause = "no yearling bucks or does were aged, or no does were seen"
    if len(undefined) == len(rows):
        raise sheet.header_place.error(f"there is no estimate, as {cause}", *pooling)
    for code, names, text, remedies in (
        ("no-estimate", undefined, f"No estimate, as {cause}", pooling),
        (
            "few-aged",
            few,
            f"Fewer than {_FEW_AGED} bucks or does were aged, which is too few",
            pooling,
        ),
        (
            "overdrawn",
            overdrawn,
            "More were killed than the estimate, so an assumption is wrong",
            (),
        ),
    ):
        if names:
            text += f" ({len(names)} of {len(rows)}): {listed(names)}."
            sheet.warnings.append(warning(code, text, *remedies))
    about_limits = (
        f"The 95% limits come from {_DRAWS:,} draws (seed {assumed.seed}) of the sampled shares "
        f"and of a recovery rate of {assumed.recovery:g} with SD {assumed.recovery_sd:g}. They "
        "leave out any failure of the assumptions."
        if sampled
        else "There are no limits, as the table has shares and not the numbers aged."
    )
    sheet.notes.append(note("limits", about_limits))
    return {"abundance": Table.from_rows(abundance), "totals": Table.from_rows(totals)}


def change_in_ratio_tables(
    sheet: Sheet, rows: list[Counts], kind: str, losses: float
) -> dict[str, Table]:
    totals, abundance, faults = [], [], []
    for counts in rows:
        values = counts.values
        n1, n2 = values["before_total"], values["after_total"]
        p1, p2 = float(ratio(values["before_class"], n1)), float(ratio(values["after_class"], n2))
        some, removed = values["removed_class"] * losses, values["removed_total"] * losses
        total, se = ratios.change_in_ratio(p1, n1, p2, n2, some, removed)
        if not total > removed:
            total = se = math.nan
            faults.append(
                counts.place.problem(
                    f"no estimate for {_whose(counts)}: a sample is empty, or the removal cannot "
                    "have changed the share as it did; check the counts, or take larger samples"
                )
            )
        elif abs(p1 - p2) < _LEAST_CHANGE - 1e-12:
            text = (
                f"the shares, {p1:.3f} and {p2:.3f}, differ by under {_LEAST_CHANGE}, where the "
                "method fails."
            )
            sheet.warnings.append(counts.place.warning("small-change", text, "do not rely on it"))
        # The herd cannot have been smaller than what was taken from it.
        lower, upper = np.maximum(total - _Z * se, removed), total + _Z * se
        totals.append(
            _keys(counts)
            | {"total": total, "se": se, "lower": lower, "upper": upper, "harvest": removed}
            | {"posthunt": total - removed, "share_before": p1, "share_after": p2}
        )
        abundance += [
            _keys(counts) | {"age": None, "class": name, "number": total * share}
            for name, share in ((kind, p1), ("others", 1 - p1))
        ]
    if len(faults) == len(rows):
        raise InputError(faults)
    sheet.warnings += [fault.changed(level=Level.WARNING) for fault in faults]
    sheet.notes.append(
        note("limits", "The 95% limits are 1.96 SE each way, and take the removal as exact.")
    )
    return {"abundance": Table.from_rows(abundance), "totals": Table.from_rows(totals)}
