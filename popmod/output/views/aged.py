"""What shows whether to believe a fit: its ages, its floor, its priors and its refits."""

from popmod.messages import Command, note, said
from popmod.output.blocks import Block, Col
from popmod.output.styles import COUNT, INTEGER, TEXT, WHOLE, WORDS, Fixed, Percent
from popmod.output.views.herd import YEAR
from popmod.studies.result import Result
from popmod.tables.table import Table

_LIMITS = [Col("lower", "95% lower", COUNT), Col("upper", "95% upper", COUNT)]
_NOTICEABLE = 0.03


def _pooled_ages(ages: Table) -> Block:
    rows = (
        {
            **dict(zip(("category", "sex", "ages"), key, strict=True)),
            "observed": sum(part["observed"]),
            "predicted": sum(part["predicted"]),
            "worst": max(part["residual"], key=abs),
        }
        for key, part in ages.groups("category", "sex", "ages").items()
    )
    columns = [
        Col("category", "Category", TEXT),
        Col("sex", "Sex", WORDS),
        Col("ages", "Ages", TEXT),
    ]
    columns += [Col("observed", "Aged", WHOLE), Col("predicted", "Fitted", WHOLE)]
    columns.append(Col("worst", "Worst year's misfit, in SDs", Fixed(1)))
    text = said(
        note(
            "more-detail",
            "The table fitted_ages shows each year and cohort.",
            (Command("plot"), " draws them."),
        )
    )
    return Block("Ages, over all years", Table.from_rows(rows), columns, text, keys=3)


def priors(result: Result) -> list[Block]:
    rows = [row for row in result.get("prior_sensitivity", ()) if abs(row["shift"]) >= _NOTICEABLE]
    columns = [
        Col("prior", "If this prior were an SD higher", TEXT),
        Col("shift", "The last herd would move by", Percent(0, signed=True)),
    ]
    return [Block("How far the herd's size rests on priors", Table.from_rows(rows), columns)]


def fit(result: Result) -> list[Block]:
    blocks = []
    if "fitted_ages" in result:
        columns = [YEAR, Col("value", "Fitted", COUNT), *_LIMITS, Col("downing", "Downing", COUNT)]
        text = "Downing's minimum is only those that hunters took. Its last years are unfinished."
        title = "Before the hunt, of the sexes and ages that are aged"
        blocks += [
            _pooled_ages(result["fitted_ages"]),
            Block(title, result["aged_herd"], columns, text),
        ]
    blocks += priors(result)
    if "retrospective" in result:
        columns = [Col("dropped", "Years dropped", INTEGER), YEAR, Col("value", "Post-hunt", COUNT)]
        columns += [*_LIMITS, Col("change", "Against the whole fit", Percent(0, signed=True))]
        last = result["retrospective"].where(last=True)
        blocks.append(Block("The latest herd, with the last years dropped", last, columns))
    return blocks
