"""The Data step: each table as it was typed, with how it was understood and what is wrong."""

from popmod.errors import InputError
from popmod.messages import Message
from popmod.output.blocks import Block, Col
from popmod.output.charts import records
from popmod.output.styles import INTEGER, WORDS
from popmod.records.vocabulary.keys import KEYS
from popmod.scenario import describe
from popmod.scenario.scenario import Scenario, validate
from popmod.studies.forecast import beside_surveys
from popmod.tables.account import Account
from popmod.tables.ranges import address
from popmod.workbench import hover, overlaps
from popmod.workbench.panels import harvest_table, render, wording_of
from popmod.workbench.wording import all_plain, doubts, label, placeless
from popmod.workbench.work import KINDS, DataTable, Work, any_years

# A longer table shows its first rows, its last, and those with a fault.
_ROWS_SHOWN = 40
_NAMES = {"total": "count"}
_FORETOLD = "Last year's forecast, beside the new survey"
_FORECAST = [
    Col("year", "Year", INTEGER),
    Col("measure", "Measure", WORDS),
    Col("p50", "Forecast"),
    Col("p5", "90% lower"),
    Col("p95", "90% upper"),
    Col("observed", "Survey"),
    Col("se", "Its SE"),
]


def _understood_as(accounts: list[Account], at: int) -> str:
    """What a column was read as, in any of the readings of its table."""
    said = [
        account.kind if account.kind == "aged animals" and column.how not in KEYS else column.how
        for account in accounts
        for column in account.columns
        if column.index == at and column.used
    ]
    return ", ".join(_NAMES.get(how, label(how).lower()) for how in dict.fromkeys(said))


def _shown(table: DataTable, problems: list[Message], accounts: list[Account]) -> dict[str, object]:
    accounts = [account for account in accounts if account.source == table.source]
    own = [each for each in problems if each.place.source in (table.source, table.name)]
    cells = {p.place.cell: placeless(p) for p in own if p.place.cell}
    faulty = {problem.place.line for problem in own}
    count, width = len(table.rows), max(map(len, table.rows), default=0)
    rows = [
        (
            line,
            [
                (text or "", cells.get(address(line, at)))
                for at, text in enumerate([*row, *[""] * (width - len(row))])
            ],
        )
        for line, row in enumerate(table.rows, start=1)
        if line <= _ROWS_SHOWN or line > count - 10 or line in faulty
    ]
    return {
        "table": table,
        "rows": rows,
        "left_out": count - len(rows),
        "letters": [address(1, at)[:-1] for at in range(width)],
        "read_as": [_understood_as(accounts, at) for at in range(width) if accounts],
        "notes": list(dict.fromkeys(table.notes)),
        "problems": [
            f"Row {p.place.line}: {placeless(p)}" if p.place.line else placeless(p) for p in own
        ],
    }


def _pictures(work: Work, scenario: Scenario) -> dict[str, object]:
    forecast = beside_surveys(work.forecast if work.herd in (None, work.home) else [], scenario)
    charts = [
        *records.harvest(harvest_table(scenario.harvest_history)),
        *records.surveys(describe.observations(scenario), forecast),
    ]
    notes, say = scenario.reading.notes, wording_of(scenario)
    doubtful = doubts(notes)
    return {
        "charts": hover.figures([say.chart(chart) for chart in charts[:6]]),
        "forecast": say.block(Block(_FORETOLD, forecast, _FORECAST)),
        "warnings": all_plain([*overlaps.cautions(work), *scenario.reading.warnings, *doubtful]),
        "notes": all_plain(n for n in notes if n not in doubtful),
    }


def view(work: Work) -> dict[str, object]:
    problems: list[Message] = []
    content: dict[str, object] = {"charts": [], "forecast": Block(""), "warnings": [], "notes": []}
    accounts: list[Account] = []
    herds = work.herds()
    if len(herds) > 1 or (herds and work.herd):
        work.herd = work.unit_among(herds)
    try:
        scenario = validate(any_years(work.with_tables()))
        work.herd = work.herd if herds else None
        accounts, content = scenario.accounts, _pictures(work, scenario)
    except InputError as error:
        problems = error.problems
    sources = {name for table in work.tables for name in (table.source, table.name)}
    others = [p for p in problems if p.place.source not in sources]
    html = render(
        "data.html",
        tables=[_shown(table, problems, accounts) for table in work.tables],
        kinds=KINDS,
        problems=all_plain(map(placeless, others)) + work.unused(),
        categories=[label(name) for name in work.keys.get("hunt_categories") or ()],
        **content,
    )
    return {
        "html": html,
        "herds": herds if len(herds) > 1 else [],
        "herd": work.herd,
    }
