"""Life tables, survival estimates, projections and matrices."""

from popmod.output.blocks import Block, Col, as_chances, excerpt, pivot
from popmod.output.styles import (
    HUNDREDTHS,
    INTEGER,
    PRECISE,
    TENTHS,
    TEXT,
    WORDS,
    Fixed,
    Percent,
)
from popmod.studies.result import Result
from popmod.tables.table import Table

_GROUP = Col("group", "Group", TEXT)
GROWTH = [
    Col("GRR", "GRR", Fixed(3)),
    Col("R0", "R0", Fixed(5)),
    Col("T", "T", Fixed(4)),
    Col("Tc", "Tc", Fixed(4)),
    Col("Tbar", "Tbar", Fixed(4)),
    Col("lambda", "lambda", Fixed(6)),
    Col("r", "r", Fixed(6)),
]
RATES = [
    Col("survival", "Survival", Fixed(3)),
    Col("lower", "95% lower", Fixed(3)),
    Col("upper", "95% upper", Fixed(3)),
]


def with_rates(block: Block) -> Block:
    """A block that shows RATES, of which a regression can put any above 1."""
    return as_chances(block, [column.name for column in RATES])


def _by_group(table: Table) -> list[tuple[str, Table]]:
    if "group" not in table.columns:
        return [("", table)]
    return [(f": {name}", part) for (name,), part in table.groups("group").items()]


def life_table_blocks(title: str, table: Table) -> list[Block]:
    scaled = Fixed(5) if (table["lx"][0] or 0) <= 1 else TENTHS
    survival = [
        Col("x", "x", PRECISE),
        Col("nx", "n(x)", HUNDREDTHS),
        Col("Dx", "D(x)", HUNDREDTHS),
        Col("lx", "l(x)", scaled),
        Col("dx", "d(x)", scaled),
        Col("qx", "q(x)", Fixed(5)),
        Col("px", "p(x)", Fixed(5)),
    ]
    time = [
        Col("x", "x", PRECISE),
        Col("Lx", "L(x)", scaled),
        Col("Tx", "T(x)", scaled),
        Col("ex", "e(x)", Fixed(4)),
        Col("Px", "P(x)", Fixed(5)),
    ]
    births = [
        Col("mx", "m(x)", Fixed(5)),
        Col("lxmx", "l(x)m(x)", Fixed(5)),
        Col("vx", "v(x)", Fixed(5)),
        Col("residual_vx", "Residual v(x)", Fixed(5)),
        Col("cx", "Stable c(x)", Fixed(5)),
    ]
    stationary = Col("stationary_cx", "Stationary c(x)", Fixed(5))
    blocks = [as_chances(Block(title, table, survival), ["qx", "px"])]
    if any(value is not None for value in table["mx"]):
        lived = as_chances(Block("", table, time), ["Px"])
        return [*blocks, lived, Block("", table, [time[0], *births, stationary])]
    lived = as_chances(Block("", table, [*time, stationary]), ["Px"])
    return blocks if table["lx"][0] is None else [*blocks, lived]


def regression_blocks(table: Table, keys: list[Col]) -> list[Block]:
    """The statistics of the manual's appendix B."""
    sums = [
        Col("x_mean", "Mean x", Fixed(4)),
        Col("y_mean", "Mean ln n", Fixed(4)),
        Col("sum_x_squared", "Sum of x squared", Fixed(4)),
        Col("sum_y_squared", "Sum of y squared", Fixed(4)),
        Col("sum_cross_products", "Cross products", Fixed(4)),
    ]
    test = [
        Col("explained_ss", "Explained SS", Fixed(4)),
        Col("residual_ss", "Residual SS", Fixed(4)),
        Col("residual_ms", "Residual MS", Fixed(4)),
        Col("F", "F", Fixed(3)),
        Col("df", "Residual df", Fixed(0)),
        Col("r_squared", "r squared", Fixed(4)),
    ]
    return [
        Block("Regression of ln n on age", table, [*keys, *sums], keys=len(keys)),
        Block("", table, [*keys, *test], keys=len(keys)),
    ]


def slope_block(table: Table, keys: list[Col]) -> Block:
    columns = [
        Col("slope", "Slope", Fixed(5)),
        Col("slope_se", "SE", Fixed(5)),
        Col("slope_lower", "95% lower", Fixed(4)),
        Col("slope_upper", "95% upper", Fixed(4)),
        Col("intercept", "Intercept", Fixed(4)),
        Col("mortality", "Mortality", Fixed(3)),
        Col("mortality_lower", "Mortality lower", Fixed(3)),
        Col("mortality_upper", "Mortality upper", Fixed(3)),
    ]
    block = Block("Instantaneous rate and mortality", table, [*keys, *columns], keys=len(keys))
    return as_chances(block, ["mortality", "mortality_lower", "mortality_upper"])


def lifetable(result: Result) -> list[Block]:
    blocks = []
    for suffix, table in _by_group(result["life_table"]):
        blocks += life_table_blocks(f"Life table{suffix}", table)
    more = [
        Col("e0", "Life expectancy", Fixed(4)),
        Col("r_approximate", "ln R0 / Tc", Fixed(6)),
        Col("doubling_time", "Doubling time", Fixed(3)),
    ]
    statistics = result["statistics"]
    if any(value is not None for value in statistics["R0"] + statistics["r"]):
        blocks.append(Block("Growth", statistics, [_GROUP, *GROWTH]))
    return [*blocks, Block("", statistics, [_GROUP, *more])]


def survival(result: Result) -> list[Block]:
    keys = [_GROUP] if "group" in result["estimates"].columns else []
    methods = [*keys, Col("method", "Method", WORDS)]
    line = result["back_calculated"] if keys else result["back_calculated"].labelled(group="n(x)")
    fitted, columns = pivot(line, "x", "group", "nx", TENTHS)
    blocks = [
        with_rates(Block("Survival per unit of age", result["estimates"], [*methods, *RATES])),
        slope_block(result["estimates"], methods),
        *regression_blocks(result["regression"], keys),
        Block("Back-calculated n(x)", excerpt(fitted, 40)[0], [Col("x", "x", PRECISE), *columns]),
    ]
    if "comparisons" in result:
        tests = [
            Col("method", "Method", WORDS),
            Col("first", "First", TEXT),
            Col("second", "Second", TEXT),
            Col("difference", "Slope difference", Fixed(4)),
            Col("se", "SE", Fixed(4)),
            Col("p_value", "P", Fixed(4)),
            Col("p_bonferroni", "P for many pairs", Fixed(4)),
        ]
        blocks.append(Block("Do the groups differ?", result["comparisons"], tests, keys=3))
    return blocks


def _projection(population: Table, totals: Table, suffix: str, heading: str) -> list[Block]:
    blocks = []
    for title, value, style in (
        ("Numbers", "number", HUNDREDTHS),
        ("Proportions", "proportion", Fixed(4)),
    ):
        table, columns = pivot(population, "year", heading, value, style)
        table, cut = excerpt(table, 40)
        blocks.append(
            Block(
                f"{title} by {heading}{suffix}",
                table,
                [Col("year", "Year", INTEGER), *columns],
                cut,
            )
        )
    columns = [
        Col("year", "Year", INTEGER),
        Col("total", "Total", Fixed(4, commas=True)),
        Col("lambda", "lambda", Fixed(6)),
        Col("r", "r", Fixed(6)),
    ]
    return [*blocks, Block(f"Totals{suffix}", excerpt(totals, 40)[0], columns)]


def project(result: Result) -> list[Block]:
    blocks = []
    pairs = zip(_by_group(result["population"]), _by_group(result["totals"]), strict=True)
    for (suffix, population), (_, totals) in pairs:
        blocks += _projection(population, totals, suffix, "age")
    columns = [
        Col("lambda", "Eventual lambda", Fixed(6)),
        Col("r", "Eventual r", Fixed(6)),
        Col("r_regression", "r by regression", Fixed(6)),
        Col("stable_year", "Stable from year", INTEGER),
        Col("tolerance", "To within", Percent(2)),
    ]
    return [*blocks, Block("Growth", result["statistics"], [_GROUP, *columns])]


def matrix(result: Result) -> list[Block]:
    overall = [
        Col("lambda", "lambda", Fixed(6)),
        Col("r", "r", Fixed(6)),
        Col("damping_ratio", "Damping ratio", Fixed(4)),
    ]
    stages = [
        Col("stage", "Stage", TEXT),
        Col("stable", "Stable share", Fixed(5)),
        Col("reproductive_value", "Reproductive value", Fixed(5)),
    ]
    blocks = [Block("Growth", result["statistics"], overall), Block("", result["stages"], stages)]
    cells = result["sensitivities"]
    entries = Table.from_rows((row for row in cells if row["entry"]), cells.columns)
    columns = [
        Col("from", "From", TEXT),
        Col("to", "To", TEXT),
        Col("entry", "Entry", Fixed(5)),
        Col("sensitivity", "Sensitivity", Fixed(5)),
        Col("elasticity", "Elasticity", Fixed(5)),
    ]
    blocks.append(Block("Transitions", entries, columns, keys=2))
    if "vital_rates" in result:
        rates = result["vital_rates"]
        table, columns = pivot(rates, "age", "rate", "elasticity", Fixed(5))
        sums = {c.name: sum(filter(None, table[c.name])) for c in columns}
        table = Table.from_rows([*table, {"age": "all", **sums}])
        blocks.append(Block("Elasticity by vital rate", table, [Col("age", "Age", TEXT), *columns]))
    if "varied" in result:
        table, cut = excerpt(result["varied"], 30)
        columns = [Col("value", table["rate"][0], PRECISE), overall[0]]
        blocks.append(Block("Growth as one rate is varied", table, columns, cut))
    if "population" in result:
        blocks += _projection(result["population"], result["totals"], "", "stage")
    return blocks
