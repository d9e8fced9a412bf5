"""`popmod lifetable`."""

from dataclasses import asdict

from popmod.analyses.composite import composite_cohort
from popmod.analyses.survivorship import Derivation, Treatment
from popmod.demography.life_table import life_table
from popmod.errors import require_between
from popmod.records.life_tables.reading import read_ages
from popmod.records.reader.source import Columns, ReadAs, TableLike
from popmod.studies.age_result import age_result
from popmod.studies.result import Result
from popmod.tables.reader import Where
from popmod.tables.table import Table


def lifetable(
    table: TableLike,
    *,
    spline: bool = False,
    radix: float = 1,
    open_last: bool = False,
    last_survival: float | None = None,
    growth: float | None = None,
    smooth: bool = False,
    composite: bool = False,
    form: str | None = None,
    by: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    where: Where | None = None,
    cells: str | None = None,
    encoding: str | None = None,
    tally: bool = False,
    rates_per: str | None = None,
) -> Result:
    """The expanded life table of a file, a Table or a dict of columns."""
    require_between("radix", radix, 1e-6, 10**12)
    require_between("growth", 1 if growth is None else growth, 0.001, 1000)
    require_between("last_survival", last_survival or 0, 0, 1)
    ages = read_ages(
        table, ReadAs(columns or {}, sheet, decimal, by, where, cells, encoding, tally)
    )
    if composite:
        ages.groups = [composite_cohort(ages)]
    treatment = Treatment(
        form, open_last, last_survival, growth, smooth, radix, composite, rates_per
    )

    tables, statistics = [], []
    for group in ages.groups:
        derived = Derivation(ages, group, treatment)
        found = life_table(derived.schedule, derived.counts, spline=spline, radix=radix)
        ages.notes += [each.about(group.name) for each in found.notes]
        ages.warnings += [each.about(group.name) for each in found.warnings]
        tables.append(Table(found.columns, whole=["open"]))
        statistics.append(Table.from_rows([{**found.statistics, "e0": found.columns["ex"][0]}]))
    return age_result(
        "lifetable",
        ages,
        {"life_table": ages.stacked(tables), "statistics": ages.stacked(statistics)},
        {**asdict(treatment), "spline": spline, "by": by},
    )
