"""Read one table as one kind, through only what every release has, and keep the numbers."""

import math
from numbers import Real

import popmod
from tests.compatibility.readings.corpus import hunts, tables
from tests.compatibility.readings.kinds import kinds_of

_HERD = {
    "start_year": 2019,
    "years": 2,
    "initial": {"total": 8000},
    "survival": {"females": 0.8, "males": 0.8},
    "breeding": {"clutch_size": 1},
}
_LISTS = ("harvest_history", "observations", "aged_harvest", "effort")
_SINGLES = ("reporting_rate", "covariates")
# Of each study's tables, the columns that show what was read. Limits drawn by chance are left out.
_KEPT = {
    "lifetable": {"life_table": "x nx Dx lx mx width open"},
    "survival": {"catch_curve": "x nx used"},
    "matrix": {"statistics": "lambda", "sensitivities": "from to entry"},
    "reconstruct": {
        "abundance": "year age number harvest open",
        "totals": "year total harvest aged share_before share_after",
    },
}


def read(table, kind, scratch):
    """The parts that hold anything, as JSON would give them back. A refusal is raised."""
    how = dict(kinds_of(table)[kind])
    keep = how.pop("keep", None)
    parts = (_study if "study" in how else _scenario)(table, how, scratch)
    return {name: _plain(part) for name, part in parts.items() if part and name in (keep or parts)}


def _study(table, options, scratch):
    name = options.pop("study")
    result = getattr(popmod, name)(table.columns or table.file(scratch), **table.options | options)
    return {
        title: _columns(result[title], wanted.split())
        for title, wanted in _KEPT[name].items()
        if title in result
    }


def _columns(table, wanted):
    """The wanted columns that hold anything, and those before them, which name the groups."""
    names, rows = list(table.columns), table.rows()
    first = min(names.index(name) for name in wanted if name in names)
    found = {name: [row[name] for row in rows] for name in names[:first] + wanted if name in names}
    return {name: values for name, values in found.items() if any(v is not None for v in values)}


def _scenario(table, keys, scratch):
    def source(given):
        options = dict(given)
        named = tables()[options.pop("table", table.id)]
        return options if "rows" in options else named.source(scratch) | options

    keys |= hunts()[keys.pop("hunts")]
    keys |= {key: [source(each) for each in keys[key]] for key in _LISTS if key in keys}
    keys |= {key: source(keys[key]) for key in _SINGLES if key in keys}
    if keys.pop("fit", False):
        keys["fit"] = {"drifting_rates": True}
    scenario = popmod.from_dict(_HERD | keys)
    covariates = scenario.covariates.columns if hasattr(scenario, "covariates") else {}
    return {
        "harvest": _by_category(scenario.harvest_history),
        "errors": _by_category(getattr(scenario, "harvest_errors", {})),
        "effort": _by_category(getattr(scenario, "effort", {})),
        "observations": sorted(map(_observation, scenario.observations)),
        "aged": sorted(map(_sample, getattr(scenario, "aged", []))),
        "covariates": {name: dict(sorted(c.values.items())) for name, c in covariates.items()},
    }


def _by_category(by_year):
    found = {}
    for year, values in sorted(by_year.items()):
        for name, value in values.items():
            found.setdefault(name, {})[year] = value
    return found


def _observation(seen):
    marks = ["log"] * seen.logged + ["index"] * getattr(seen, "index", False)
    return [seen.year, seen.season, seen.measure, seen.value, seen.error, *marks]


def _sample(sample):
    bins = ("".join(f"{sex[0]}{age}" for sex, age in sorted(each)) for each in sample.bins)
    counts = sorted(zip(bins, sample.counts, strict=True))
    return [sample.year, sorted(sample.categories), *(item for pair in counts for item in pair)]


def _plain(value):
    if isinstance(value, dict):
        return {str(key): _plain(value[key]) for key in sorted(value)}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if not isinstance(value, Real):
        return value
    if not math.isfinite(value):
        return str(value)
    # Rounded twice, so that an error in the last bit cannot tip a figure that ends in 5.
    rounded = float(f"{float(f'{float(value):.12g}'):.9g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded
