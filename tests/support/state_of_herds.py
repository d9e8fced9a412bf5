"""A simulated state: deer units of one kind, some of them seldom surveyed."""

import csv

import yaml

from tests.support import drifting_herd

KIND = drifting_herd.Kind("a count every other year", count_every=2, collars=True)
# The years, counted back from the last, in which a thin unit is counted and classified.
THIN_COUNTS, THIN_CLASSIFIED = (4, 10), (1, 4, 7, 10)
UNLIKE = {"doe_survival": 0.75, "breeding": 0.98}


class Unit(drifting_herd.Herd):
    """Doe survival is from 0.84 to 0.89 and breeding from 0.78 to 0.92, unless `rates` says."""

    def __init__(self, seed, thin=False, rates=None):
        self.thin, self._rates = thin, rates or {}
        super().__init__(KIND, seed)

    def _record(self):
        self.truth |= self._rates
        self.years, self.last_year = 12, drifting_herd.START + 12
        super()._record()
        for row in self.surveys if self.thin else ():
            ago = self.last_year - row["year"]
            kept = ["year"] + ["total", "total_se"] * (ago in THIN_COUNTS)
            kept += ["young_seen", "females_seen", "males_seen"] * (ago in THIN_CLASSIFIED)
            row |= {name: None for name in row if name not in kept}


def write_state(folder, units, pool=None, **keys):
    """The template and the table of herds for these units, by name."""

    def table(name, rows):
        with (folder / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
        return name

    template = next(iter(units.values())).scenario() | keys
    template["parameters"]["herd_size"] |= {"value": 9000, "min": 2000, "max": 40000}
    for key, rows in (("harvest_history", "harvest"), ("observations", "surveys")):
        listed = [{"herd": n, **row} for n, unit in units.items() for row in getattr(unit, rows)]
        template[key] = table(f"{rows}.csv", listed)
    (folder / "state.yaml").write_text(yaml.safe_dump(template))
    herds = [{"herd": name} | ({"pool": pool.get(name)} if pool else {}) for name in units]
    return folder / "state.yaml", folder / table("herds.csv", herds)
