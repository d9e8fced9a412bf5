"""A simulated herd, and every feature that can act on it.

A new process needs an entry in FEATURES. `luck` scales all of its chance, and 0 switches that off.
"""

import copy
import random

import popmod

START, LAST = 2010, 2019
BASE = {
    "start_year": START,
    "years": LAST - START,
    "parameters": {"doe_survival": 0.86},
    "ages": {"oldest": 2.5, "plus_group": True},
    "initial": {"females": [1300, 700, 2600], "males": [1300, 600, 900]},
    "survival": {"females": {"0.5": 0.6, "1.5+": "$doe_survival"}, "males": [0.6, 0.8, 0.8]},
    "breeding": {"clutch_size": [0, 1.1, 1.4], "first_mating_age": 1.5, "females_per_male": 12},
    "hunt_categories": {"bucks": {"males": "1.5+"}, "does": {"females": "1.5+"}},
    "harvest": {"2011+": {"bucks": 400, "does": 200}},
}
_SNOW = [["year", "snow"], *([2011 + at, depth] for at, depth in enumerate([3, 9, 4, 1, 7] * 20))]

FEATURES = {
    "density": lambda luck: {
        "density": {
            "capacity": 16000,
            "acts_on": ["breeding", "young_survival"],
            "lag": 2,
            "earlier_totals": [12000],
        }
    },
    "compensation": lambda luck: {
        "compensation": 0.5,
        "last_kill_rate": {"females": {"1.5+": 0.1}, "males": {"1.5+": 0.3}},
    },
    "feedback": lambda luck: {"feedback": {"reference": 7000, "breeding": 0.4, "survival": 0.1}},
    "drift": lambda luck: {
        "drift": {
            "breeding": {"start": 0.2, "persistence": 0.8, "sd": 0.1 * luck},
            "survival": {"start": -0.05, "persistence": 0.6},
        }
    },
    "catastrophes": lambda luck: {
        "catastrophes": {"winter": {"chance": 0.1 * luck, "survival": 0.85, "breeding": 0.5}}
    },
    "process_error": lambda luck: {"process_error": {"herd": 0.02 * luck, "young": 0.1 * luck}},
    "prehunt_estimate": lambda luck: {
        "prehunt_estimate": {
            "2011": {"total": 9000, "males_per_100_females": 52, "young_per_100_females": 100}
        }
    },
    "releases": lambda luck: {"releases": {"2013-2016": {"females": {"1.5+": 300}}}},
    "changes": lambda luck: {"changes": {"2015-2018": {"winter_severity": 1.3}}},
    "repeat_changes": lambda luck: {
        "changes": {"2009-2010": {"breeding": {"proportion_breeding": 0.9}}},
        "repeat_changes": "2007-2010" if luck else "2009-2010",
    },
    "covariates": lambda luck: {
        "covariates": {"rows": _SNOW},
        "parameters": {"fawns": {"value": 0.6, "effects": {"snow": -0.3}}},
        "survival": {"females": {"0.5": "$fawns"}},
    },
    "yearly_sd": lambda luck: {
        "parameters": {"twins": {"value": 1.4, "yearly_sd": 0.1 * luck}},
        "breeding": {"clutch_size": [0, 1.1, "$twins"]},
    },
    "disease": lambda luck: {
        "disease": {
            "prevalence": {"females": {"1.5+": 0.03}, "males": {"1.5+": 0.06}},
            "transmission": {"females": 0.5, "males": 0.9},
            "hunt_risk": 1.5,
        }
    },
    "wounding_loss": lambda luck: {"wounding_loss": 0.25},
    "winter_severity": lambda luck: {"winter_severity": 1.1},
    "spring_hunt": lambda luck: {
        "hunt_categories": {"toms": {"males": "0.5+", "season": "spring"}},
        "harvest": {"2011+": {"toms": 100}},
        "breeding": {"mating": "spring"},
    },
    "of_vulnerable": lambda luck: {
        "hunt_categories": {"rifle": {"males": "1.5+", "order": 2, "vulnerability": {"1.5": 0.15}}},
        "harvest": {"2011+": {"rifle": {"rate": 0.1, "of": "vulnerable"}}},
    },
    "available": lambda luck: {
        "hunt_categories": {"cull": {"females": "0.5", "available": 0.05}},
        "harvest": {"2011+": {"cull": 150}},
    },
    "closes_at": lambda luck: {
        "hunt_categories": {"late": {"females": "1.5+", "males": "1.5+", "order": 3}},
        "harvest": {"2011+": {"late": {"quota": 200, "closes_at": {"females": 40}}}},
    },
}

# The keys that say what the herd is, what is known or wanted of it, or who is looking.
NOT_PROCESSES = {
    *("format", "name", "notes", "prepared", "words", "start_year", "years", "ages", "initial"),
    *("licenses", "monitoring", "revise", "correlations", "yearly_correlations", "herd_name"),
    *("harvest_history", "aged_harvest", "effort", "reporting_rate", "observations", "fit"),
    *(
        "fitted_sightability",
        "herd_scale",
        "fit_findings",
        "fitted_from",
        "past_estimates",
        "objective",
    ),
    *("quota_limits", "demographic_noise"),
}


def merged(first, *others):
    whole = copy.deepcopy(first)
    for other in others:
        for key, value in other.items():
            both = isinstance(value, dict) and isinstance(whole.get(key), dict)
            whole[key] = merged(whole[key], value) if both else copy.deepcopy(value)
    return whole


def data(names, luck=1, **keys):
    return merged(BASE, *(FEATURES[name](luck) for name in names), keys)


def herd(names, luck=1, **keys):
    return popmod.from_dict(data(names, luck, **keys))


def mixes(count, seed):
    """Each feature alone, and so many random halves of them."""
    pick = random.Random(seed)
    halves = (sorted(pick.sample(sorted(FEATURES), len(FEATURES) // 2)) for _ in range(count))
    return ["+".join(names) for names in (*([name] for name in FEATURES), *halves)]
