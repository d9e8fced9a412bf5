"""The words that head a life table, or counts by age."""

import re

from popmod.records.vocabulary.shared import CLASSES, HERD_HEADERS, SPECIES, YEAR
from popmod.tables.headers import Words, spellings, squeeze, without_unit, words_of

_STANDARD = {
    "age": "x ages age_class age_x x_age age_interval age_group pivotal_age age_years day days",
    "nx": "n count counts catch number numbers alive number_alive frequency freq census "
    "survivors known_alive cpue harvest harvested sample_size",
    "deaths": "dx dead died skulls number_dying number_dead",
    "lx": "l survivorship",
    "px": "p survival survival_rate",
    "qx": "q mortality mortality_rate",
    "mx": "m bx b fecundity fertility natality daughters",
    "young": "total_young offspring total_offspring seeds total_seeds eggs births",
    "clutch_size": "clutch litter_size litter",
    "proportion_female": "prop_female percent_female %female",
    "proportion_male": "prop_male percent_male %male",
    "proportion_breeding": "prop_breeding percent_breeding %breeding pregnancy_rate %pregnant",
    "group": "sex unit herd year cohort site area population kind basis",
    "width": "",
    "open": "",
}
standard_name = spellings(_STANDARD)
_other_name = spellings(
    {
        "group": f"{YEAR} {HERD_HEADERS} species gender district region county zone lake river "
        "location loc stock country",
        "sx": "s",
        "measure": "variable statistic parameter quantity name",
        "value": "",
    }
)
_SYMBOLS = {
    "nx": "nx n_x",
    "deaths": "dx d_x ndx",
    "lx": "lx l_x",
    "px": "px p_x npx",
    "qx": "qx q_x nqx",
    "mx": "mx m_x bx b_x",
    "sx": "sx s_x",
}
_WORDS = Words(
    {
        **_SYMBOLS,
        "age": "age ages x ageclass agegroup",
        "count": "number numbers no num nr # n count counts total frequency freq abundance catch "
        "caught harvest harvested kill killed shot census sample_size sampled aged population_size",
        "alive": "alive living live surviving survivors survived remaining",
        "dead": "dead death deaths died dying dies skulls carcasses mortalities found_dead",
        "survivorship": "survivorship cumulative_survival",
        "survival": "survival",
        "mortality": "mortality",
        "fecundity": "fecundity fertility natality maternity daughters birth_rate",
        "young": "young offspring eggs seeds births",
        "each": "per_female per_individual per_capita per_doe per_cow per_ewe",
        "rate": "rate rates",
        "share": "proportion prop probability prob fraction percent percentage pct %",
        "yearly": "annual yearly per_year",
        "scale": "per_1000 1000 per_1_000 per_thousand per_100 per_100000 per_100_000 out_of_1000",
        "females": CLASSES["females"],
        "males": CLASSES["males"],
        "other": "se sd cv ci error variance var lower upper log ln cumulative kg g lb lbs tonnes "
        "tons mm cm weight mass length biomass points antler tags hunters licenses permits "
        "embryos fetuses foetuses nests litters id tag serial expected predicted fitted "
        f"lived nmx nlx {CLASSES['young'].removeprefix('young ')}",
    },
    filler=f"{SPECIES} fish birds of the at in to during each start beginning class classes group "
    "interval age_specific years year yr yrs y months weeks days estimated est observed known "
    "cementum tooth otolith oto scale final assigned exact born",
)
# What a header is, by the meanings of its words other than count, sex, scale and yearly.
_PHRASES = {
    "alive": "nx",
    "dead": "deaths",
    "survivorship": "lx",
    "share survivorship": "lx",
    "alive share": "sx",
    "survival": "px",
    "rate survival": "px",
    "share survival": "px",
    "mortality": "qx",
    "mortality rate": "qx",
    "mortality share": "qx",
    "mortality rate share": "qx",
    "alive mortality rate": "qx",
    "dead rate": "qx",
    "fecundity": "mx",
    "fecundity rate": "mx",
    "each fecundity": "mx",
    "young": "young",
}
_A_YEAR = re.compile(r"(?<!\d)(19|20)\d\d(?:[-/–]\d\d(?:\d\d)?)?(?!\d)")
_PER = re.compile(
    r"(?:per|/|x|×) ?(100[, ]?000|1[, ]?000|100|thousand)\b|^(1000) ?[*×]? ?[qpm]|‰", re.I
)


def _meanings(header: str) -> list[str] | None:
    if "*" in header.strip("*") and not scale_of(header):
        return None
    return _WORDS.read(_PER.sub(lambda m: m[0][-1] * bool(m[2]), _A_YEAR.sub(" ", header)))


def _by_words(meanings: list[str]) -> str | None:
    meant = set(meanings)
    if meanings[:1] == ["age"] and meant <= {"age", "dead", "count"}:
        return "age"
    symbols = [meaning for meaning in meanings if meaning in _SYMBOLS]
    if "other" in meant or len(symbols) > 1 or (meanings[:1] == ["age"] and symbols):
        return None
    rest = meant - {"age", "count", "females", "males", "scale", "yearly", *symbols}
    if symbols:
        return "nx" if symbols == ["lx"] and rest == {"alive"} else symbols[0]
    if not rest:
        return "nx" if meant & {"count", "females", "males"} else None
    if rest == {"each", "young"} and "females" in meant:  # without that word, sons may be in it
        return "mx"
    return _PHRASES.get(" ".join(sorted(rest)))


def _remarks(text: str) -> set[str]:
    """The meanings of those words of a text that have one."""
    return {meaning for word in words_of(text) for meaning in _WORDS.read(word) or ()}


def of_ages(header: str) -> str | None:
    """What a column holds. `sx` is survivors or their rate, which only its numbers can tell."""
    bare = without_unit(header)
    if bare == header and (name := standard_name(header) or _other_name(header)):
        return name
    if _A_YEAR.fullmatch(header.removeprefix("X")):  # as R heads a column called 2001
        return "nx"
    if re.fullmatch(r"group(: .*)?", header, re.I):
        return "group"
    if (meanings := _meanings(header)) and (name := _by_words(meanings)):
        return name
    # A remark in brackets, or the name of a species, must not be a word that changes the sense.
    if name := standard_name(header) or standard_name(header.rstrip("%([]) ")):
        changed = _remarks(header.replace(bare, "", 1)) & {"other", "dead"}
        return None if changed and name in ("nx", "lx", "px") else name
    if counted := re.match(r"(?:number|no\.?) of (.+)", header, re.I):
        said = _remarks(counted[1]) - {"count", "age", "alive", "females", "males"}
        return {"": "nx", "dead": "deaths"}.get(" ".join(said))
    return None


def is_standard(header: str) -> bool:
    """True of the usual headers, which outrank other wordings of the same thing."""
    bare = header.rstrip("%([]) ")
    counts = re.fullmatch(r"(fe)?males?|(19|20)\d\d", squeeze(header))
    return bool(standard_name(header) or standard_name(bare) or counts)


def group_in(header: str) -> str:
    """The sex or year that a header is about: Females, in "Number alive Females"."""
    sexes = f"{CLASSES['females']} {CLASSES['males']}".replace(" ", "|")
    text = re.sub(r"per[ _]\w+", "", header.replace("_", " "), flags=re.I)
    found = re.finditer(
        rf"\b({sexes})\b(?! (offspring|young|births))|^[mf]$|{_A_YEAR.pattern}", text, re.I
    )
    return " ".join(word[0] for word in found)


def is_male(name: str) -> bool:
    return name.lower() == "m" or "males" in _remarks(name)


def speaks_of_death(header: str) -> bool:
    return "dead" in _remarks(header)


def scale_of(header: str) -> int | None:
    """1000, for a rate that is headed "per 1,000"."""
    if not (found := _PER.search(header.lower().replace("_", " "))):
        return None
    return int(re.sub(r"\D", "", found[1] or "") or 1000)


def period_of(header: str) -> str | None:
    """What a rate is for: a "year", the "class", or None if the header could mean either."""
    meant = set(_meanings(header) or ())
    if "yearly" in meant:
        return "year"
    return None if "rate" in meant and not meant & set(_SYMBOLS) else "class"
