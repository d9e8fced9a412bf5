"""popmod as a manager. It uses only the public interface, so that older releases can be studied."""

import tempfile
from pathlib import Path

import yaml

import popmod

from .records import START, Advice
from .species import DIE_OFF


def _template(name):
    with tempfile.TemporaryDirectory() as folder:
        path = popmod.new(Path(folder, "herd.yaml"), species=name)[0]
        keys = yaml.safe_load(path.read_text(encoding="utf-8"))
    return {key: value for key, value in keys.items() if "herd-data.xlsx" not in str(value)}


def scenario(records, max_change=None):
    """The species' template, with the records so far and the objective."""
    species, keys = records.species, _template(records.species.template)
    tables = {
        "harvest_history": records.harvest,
        "observations": records.surveys,
        "aged_harvest": records.jaws,
        "effort": records.effort,
    }
    for key, rows in tables.items():
        if rows:
            keys[key] = {"rows": [list(rows[0]), *(list(row.values()) for row in rows)]}
    flights = [row["total"] for row in records.surveys if row["total"]]
    guess = flights[0] if flights else 4 * sum(records.harvest[0][name] for name in species.hunts)
    keys["parameters"]["herd_size"]["value"] = guess
    keys |= {"start_year": START, "years": records.due + 2 - START}
    if species.die_offs:
        keys |= {"catastrophes": {"pneumonia": dict(DIE_OFF)}, "demographic_noise": True}
    return popmod.from_dict(keys | objective(records, max_change))


def objective(records, max_change):
    species = records.species
    ranges = {
        "total": f"{0.9 * records.middle:.0f}-{1.1 * records.middle:.0f}",
        "males_per_100_females": "{}-{}".format(*species.sex_ratio),
    }
    limits = {name: {"max_change": max_change} for name in species.hunts[1:] if max_change}
    return {"objective": ranges | {"by": records.due}, "quota_limits": limits}


def planner(records, truth=None, max_change=None):
    """A nearest plan is followed like any other. A scenario that is refused stops the study."""
    given = scenario(records, max_change)
    try:
        result = popmod.plan(given, fit=True, yield_curve=False, replicates=500, seed=1)
    except popmod.PopmodError:
        return Advice(None)
    if "quotas" not in result:
        return Advice(None)
    present = result["reconstruction"].where(year=records.year, measure="total")
    return advice(result, records, present["value"][0])


def advice(result, records, estimate):
    quotas = result["quotas"].where(year=records.year + 1)
    coming = result["bands"].where(year=records.year + 1, measure="total")
    return Advice(
        dict(zip(quotas["category"], quotas["quota"], strict=True)),
        estimate,
        (coming["p5"][0], coming["p95"][0]),
    )
