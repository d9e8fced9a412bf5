"""Today's herd as a fit has it, kept apart from the herd that the fit starts from."""

import math
from collections.abc import Iterable

from popmod.output.blocks import Block, Col
from popmod.output.styles import WORDS, Significant, show
from popmod.studies.result import Result
from popmod.tables.table import Row, Table

_NUMBERS = {"value": "Estimate", "lower": "95% lower", "upper": "95% upper"}
_AS_ROUNDED = Significant(6, commas=True)
_METHODS = {"state_space": "the state-space method"}


def rounded(row: Row) -> Row:
    """To a tenth of the limits' width or finer, with two figures at least, and whole animals."""
    known = {n: row[n] for n in _NUMBERS if row[n] is not None and math.isfinite(row[n])}
    width = known.get("upper", math.inf) - known.get("lower", -math.inf)
    finest = 0 if row["measure"] == "total" else 1

    def short(number: float) -> float:
        step = min(width, abs(number)) / 10
        places = -math.floor(math.log10(step)) if step > 0 else finest
        return float(round(number, min(places, finest)))

    return row | {name: short(known[name]) if name in known else None for name in _NUMBERS}


def _today(result: Result) -> Table:
    """Not the table's last year, whose hunt may be still to come."""
    rows = result["reconstruction"].where(year=result.settings["last_hunt"])
    return Table.from_rows(map(rounded, rows))


def today(result: Result) -> Block:
    method = result.settings["method"]
    text = f"Fitted by {_METHODS.get(method, method.replace('_', ' '))}."
    if result.kind == "fit" and result.failure:
        text += " The fit failed, so do not rely on these numbers."
    columns = [Col("measure", "Measure", WORDS)]
    columns += [Col(name, heading, _AS_ROUNDED) for name, heading in _NUMBERS.items()]
    title = f"The herd after the hunt of {result.settings['last_hunt']}"
    return Block(title, _today(result), columns, text)


def today_in_words(result: Result) -> str:
    (total,) = _today(result).where(measure="total")
    value, lower, upper = (show(total[name], _AS_ROUNDED) for name in _NUMBERS)
    unknown = total["lower"] is None or total["upper"] is None
    limits = "its limits are unknown" if unknown else f"95% limits {lower} to {upper}"
    return f"After the hunt of {total['year']} the herd is put at {value} ({limits})."


def _starting_labels(fits: Iterable[Result]) -> dict[str, str]:
    """Each estimate of a starting herd, with its year if the fits share one."""
    years: dict[str, set[int]] = {}
    for fit in fits:
        for name, year in fit.settings.get("starting_herd", {}).items():
            years.setdefault(name, set()).add(year)
    return {
        name: f"{name} (in {min(found)})" if len(found) == 1 else f"{name} (at the start)"
        for name, found in years.items()
    }


def dated(estimates: Table, fits: Iterable[Result]) -> Table:
    labels = _starting_labels(fits)
    return Table.from_rows(
        row | {"parameter": labels.get(row["parameter"], row["parameter"])} for row in estimates
    )
