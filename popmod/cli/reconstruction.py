"""The command that rebuilds a herd from its harvest."""

from typing import Annotated

from typer import Option

import popmod
from popmod.cli import options as o
from popmod.cli.delivery import Delivery

_COHORTS, _SAK, _POOLING = "Downing and cohort analysis", "Sex-age-kill", "Pooling"


def reconstruct(
    table: o.TableFile,
    method: Annotated[
        str,
        Option(
            metavar="NAME", help="downing, cohort, sak (sex-age-kill) or ratio (change in ratio)."
        ),
    ] = "downing",
    reporting: Annotated[
        str | None, Option(metavar="RATE", help="The share of the kill that is reported, like 85%.")
    ] = None,
    wounding: Annotated[
        str | None, Option(metavar="RATE", help="Animals lost for each one recovered, like 0.15.")
    ] = None,
    survival: Annotated[
        str | None,
        Option(
            metavar="RATE",
            help="From one hunt to the next, without hunting.",
            rich_help_panel=_COHORTS,
        ),
    ] = None,
    last_rate: Annotated[
        str | None,
        Option(metavar="RATE", help="The harvest rate in the last year.", rich_help_panel=_COHORTS),
    ] = None,
    oldest: Annotated[
        str | None,
        Option(
            metavar="AGE", help="Collapse this age and older, like 3+.", rich_help_panel=_COHORTS
        ),
    ] = None,
    recovery: Annotated[
        str | None,
        Option(
            metavar="RATE",
            help="The share of buck deaths that are in the kill.",
            rich_help_panel=_SAK,
        ),
    ] = None,
    recovery_sd: Annotated[
        str | None,
        Option(metavar="SD", help="How unsure that is; 0.05 if absent.", rich_help_panel=_SAK),
    ] = None,
    males_per_female: Annotated[
        str | None,
        Option(metavar="RATIO", help="Among recruits; 1 if absent.", rich_help_panel=_SAK),
    ] = None,
    fawns_per_doe: Annotated[
        str | None, Option(metavar="RATIO", help="In place of the table's.", rich_help_panel=_SAK)
    ] = None,
    seed: Annotated[
        int | None, Option(help="For the limits' draws; 1 if absent.", rich_help_panel=_SAK)
    ] = None,
    by: Annotated[
        str | None,
        Option(
            metavar="HEADER,HEADER",
            help="Keep these groups, and pool the rest; none pools all.",
            rich_help_panel=_POOLING,
        ),
    ] = None,
    pool_years: Annotated[
        int | None,
        Option(
            metavar="N",
            help="Take a year's ages from the N years around it.",
            rich_help_panel=_POOLING,
        ),
    ] = None,
    tally: o.Tally = False,
    column: o.Column = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    where: o.Where = None,
    cells: o.Cells = None,
    encoding: o.Encoding = None,
    format: o.Format = None,
    out: o.Out = None,
    plot: o.Plot = None,
) -> None:
    """Rebuild a herd's past from its harvest, by one of four methods."""
    Delivery(format, out, plot).deliver(
        popmod.reconstruct(
            table,
            method,
            survival=survival,
            last_rate=last_rate,
            oldest=oldest,
            reporting=reporting,
            wounding=wounding,
            recovery=recovery,
            recovery_sd=recovery_sd,
            males_per_female=males_per_female,
            fawns_per_doe=fawns_per_doe,
            pool_years=pool_years,
            seed=seed,
            by=by,
            tally=tally,
            columns=o.columns(column),
            sheet=sheet,
            decimal=decimal,
            where=o.filters(where),
            cells=cells,
            encoding=encoding,
        )
    )
