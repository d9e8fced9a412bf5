"""The kinds that every table is read as, beside its own.

A kind is a `study` with its options, or else a scenario's keys. In those, a source is the table
itself unless it has `rows`, or names another `table`; `hunts` names a line of hunts.jsonl; and
`keep` limits the parts of the reading that are recorded.
"""


def _harvest(first, last):
    years = ([year, 5000, 5000] for year in range(first, last + 1))
    return [{"rows": [["year", "bucks", "antlerless"], *years]}]


_DEER, _ELK, _FIT = {"hunts": "deer"}, {"hunts": "elk"}, {"fit": True}
_BESIDE = {**_DEER, "harvest_history": _harvest(2020, 2021)}

DEFAULTS = {
    "harvest-deer": {**_DEER, "harvest_history": [{}]},
    "harvest-deer-fit": {**_DEER, **_FIT, "harvest_history": [{}]},
    "harvest-elk": {**_ELK, "harvest_history": [{}]},
    "harvest-elk-fit": {**_ELK, **_FIT, "harvest_history": [{}]},
    "observations": {**_DEER, "observations": [{}]},
    "observations-fit": {**_DEER, **_FIT, "observations": [{}]},
    "aged-whole": {**_DEER, "aged_harvest": [{}]},
    "aged-sample": {**_BESIDE, "aged_harvest": [{}], "keep": ["aged"]},
    "effort": {**_BESIDE, "effort": [{}], "keep": ["effort"]},
    "reporting": {**_DEER, "harvest_history": _harvest(1985, 2030), "reporting_rate": {}},
    "lifetable": {"study": "lifetable"},
    "survival": {"study": "survival"},
    "downing": {"study": "reconstruct", "method": "downing"},
    "sak": {"study": "reconstruct", "method": "sak", "recovery": 0.7},
    "ratio": {"study": "reconstruct", "method": "ratio"},
    "matrix": {"study": "matrix"},
}


def kinds_of(table):
    return {**table.own, **DEFAULTS}
