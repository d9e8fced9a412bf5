"""The headers of survey tables."""

import re
from collections.abc import Callable

from popmod.records.measures import ALL_RATIOS, COUNTS, MEASURES, SURVIVALS
from popmod.records.vocabulary.shared import CLASSES, ESTIMATE, FILLER, KILL, STAGES
from popmod.tables.headers import Words, spellings, squeeze, without_unit

COLLARED = dict(zip(SURVIVALS, CLASSES, strict=True))
SEEN = (*(f"{group}_seen" for group in CLASSES), "adults_seen")
UNCLASSIFIED, KILLED = "unclassified", "killed"
# The columns that count animals, and what each counts. A plain `males` is a classification's.
COUNTED = {
    "total": "total",
    "index": "total",
    **{f"{group}_{kind}": group for group in COUNTS[1:] for kind in ("only", "index")},
}
RECAPTURE = ("marked", "caught", "recaptured")
ANY_COLLAR = ("collared_shot", "collared_died", "collared_survived", "collared_at_risk")
TESTS = tuple(f"{sex}_{part}" for sex in ("females", "males") for part in ("tested", "positive"))
MARKED = (*RECAPTURE, *ANY_COLLAR, *TESTS, *(f"{group}_shot" for group in CLASSES))
# The columns that may have errors.
ESTIMATES = (*COUNTED, *ALL_RATIOS, *SURVIVALS)
# The columns that popmod 1 passed over, and their errors.
FURTHER = re.compile(r"(index|\w+?_(?:only|index)|young_per_100_adults|adults_seen)(_\w+)?")

LEVELS = ("80", "85", "90", "95", "99")
_MEANINGS = {
    **CLASSES,
    "adult": STAGES["adults"],
    "per": "per : / to 100 ratio",
    "survival": "survival survival_rate",
    "seen": "seen classified counted observed",
    "died": "died deaths",
    "at_risk": "at_risk collared",
    "herd": "population pop abundance population_size pop_size herd_size",
    "estimate": ESTIMATE,
    "total": "total",
    "count": "count",
    "killed": KILL,
    "posthunt": "post_hunt post_season",
    "se": "se s.e. std_error std_err standard_error",
    "cv": "cv c.v.",
    "lower": "lower low lo lcl lci",
    "upper": "upper high hi ucl uci",
    "interval": "ci cl c.i. confidence interval limit limits bound",
    "margin": "± +/ moe margin_of_error",
    "%": "% percent pct",
    "other": "thousands 1000 000 x1000 k km km2 mi2 sq density prehunt pre_hunt spring "
    f"objective goal sd {STAGES['yearlings']}",
    **{level: level for level in LEVELS},
}
_SURVEYS = Words(_MEANINGS, FILLER)
_FURTHER = Words(
    {
        **_MEANINGS,
        "index": "index indices relative_abundance",
        "lek": "lek leks",
        "only": "only",
        "families": "family_groups family_group families",
        "unclassified": "unclassified unclass uncl unc unk unkn unknown unid unidentified "
        "not_classified",
    },
    f"{FILLER} on at mean average avg peak",
)
ERRORS = ("se", "cv", "lower", "upper", "margin", "interval")
ERROR_NAME = re.compile(rf"(?:(.+)_)?({'|'.join(ERRORS)})(\d\d)?")
_SQUEEZED_ERROR = re.compile(r"(.*?)(se|cv|lower|low|lo|lcl|upper|high|hi|ucl)(\d\d)?%?(?:ci|cl)?")
_ERROR_KINDS = {"se": "se", "cv": "cv", **dict.fromkeys(("lower", "low", "lo", "lcl"), "lower")}


def _forms(group: str, *endings: str) -> str:
    return " ".join(word + ending for word in CLASSES[group].split() for ending in endings)


_PER_FEMALE = [per + word for word in CLASSES["females"].split() for per in ("per100", "100", "")]
# Spellings that are known even with their words run together.
_squeezed = spellings(
    {
        "season": "",
        "total": "estimate posthunt_estimate population population_estimate abundance count",
        **{f"{g}_per_100_females": _forms(g, *_PER_FEMALE) for g in ("males", "young")},
        **{measure: _forms(group, "survival") for measure, group in COLLARED.items()},
        **{f"{g}_seen": _forms(g, "seen", "classified", "counted") for g in CLASSES},
        **{f"{g}_died": _forms(g, "died", "deaths") for g in CLASSES},
        **{f"{g}_at_risk": _forms(g, "atrisk", "collared") for g in CLASSES},
    }
)


_TEST_WORDS = {
    "tested": ("tested", "tests", "sampled", "cwdtested"),
    "positive": ("positive", "positives", "pos", "cwdpositive"),
}
_marked = spellings(
    {
        **{f"{g}_shot": _forms(g, "shot", "collaredshot") for g in CLASSES},
        **{
            f"{sex}_{part}": " ".join(
                f"{name}{word} {word}{name} adult{name}{word}"
                for name in CLASSES[sex].split()
                for word in words
            )
            for sex in ("females", "males")
            for part, words in _TEST_WORDS.items()
        },
        "marked": "number_marked",
        "caught": "captured number_caught",
        "recaptured": "recaptures number_recaptured",
        **{name: name.replace("collared", "collars") for name in ANY_COLLAR},
    }
)


def survey_words(header: str) -> list[str]:
    return _SURVEYS.read(header) or []


def of_surveys(header: str) -> str | None:
    """A survey header's name. A plain class, like Cows, is named "females".

    An error that names no measure, like Lo90CI, has a name with none.
    """
    if name := _marked(header) or _basic_name(header):
        return name
    meant = _FURTHER.read(header)
    if meant is None or "index" in meant:  # an index may be in any unit
        plain = _FURTHER.read(without_unit(header)) or []
        if "index" in plain and not set(meant or ()) & {*ERRORS, *CLASSES, "adult", "killed"}:
            meant = plain
    return _survey_name(meant, _further_measure) if meant else None


def count_of_a_class(header: str) -> str | None:
    """The name of a header like Bull count, where it is no part of a classification."""
    return _further_measure(words) if "count" in (words := survey_words(header)) else None


def _basic_name(header: str) -> str | None:
    if _is_measure(header):  # in "Estimate (90% CI)", the interval is only mentioned
        header = re.sub(r"(?i)\(\d\d ?% ?C[IL]\)$", "", header)
    if (meant := _SURVEYS.read(header)) is not None:
        return _survey_name(meant, _measure)
    # Brackets may hold a remark, but no word that could change the meaning.
    plain = without_unit(header)
    remark = set(re.findall(r"\w+|%", header)) - set(re.findall(r"\w+|%", plain))
    if any(set(survey_words(word)) - {"posthunt", "estimate"} for word in remark):
        return None
    found = _SQUEEZED_ERROR.fullmatch(squeeze(header)[:100])
    if found and (not found[1] or _squeezed(found[1]) in MEASURES):
        error = f"{_ERROR_KINDS.get(found[2], 'upper')}{found[3] or ''}"
        return f"{_squeezed(found[1])}_{error}" if found[1] else error
    return _squeezed(header)


def _is_measure(header: str) -> bool:
    return _survey_name(survey_words(without_unit(header)), _measure) in MEASURES


def _survey_name(meant: list[str], measure_of: Callable[[list[str]], str | None]) -> str | None:
    errors = [error for error in ERRORS if error in meant]
    rest = [word for word in meant if word not in (*ERRORS, *LEVELS, "%", "posthunt")]
    measure = measure_of(rest)
    if not errors:
        scaled = "%" in meant and measure not in (*ALL_RATIOS, *SURVIVALS)
        return None if scaled or set(meant) & set(LEVELS) else measure
    if (rest and measure not in ESTIMATES) or len(set(errors) - {"interval"}) > 1:
        return None
    level = next((word for word in meant if word in LEVELS and errors[0] not in ("se", "cv")), "")
    return f"{measure}_" * bool(rest) + errors[0] + level


def _measure(words: list[str]) -> str | None:
    groups = [word for word in words if word in CLASSES]
    rest = set(words) - set(CLASSES) - ({"adult"} if groups else set())
    if not groups:
        return "total" if rest and rest <= {"herd", "estimate", "total", "count"} else None
    if groups in (["males", "females"], ["young", "females"]) and rest <= {"per", "estimate"}:
        return f"{groups[0]}_per_100_females"
    if len(groups) > 1:
        return None
    if rest - {"estimate"} == {"survival"}:
        return next(measure for measure, group in COLLARED.items() if group == groups[0])
    rest -= {"total", "count"}
    if rest in ({"seen"}, {"died"}, {"at_risk"}):
        return f"{groups[0]}_{rest.pop()}"
    return KILLED if rest == {"killed"} else None if rest else groups[0]


def _further_measure(words: list[str]) -> str | None:
    if set(words) - {"seen", "count", "total"} == {UNCLASSIFIED}:
        return UNCLASSIFIED
    groups = [word for word in words if word in CLASSES] + ["females"] * ("families" in words)
    rest = set(words) - {*CLASSES, "adult", "families", "herd", "estimate", "total", "count"}
    if groups == ["young"] and "adult" in words:
        ordered = words.index("young") < words.index("adult")
        return "young_per_100_adults" if ordered and rest == {"per"} else None
    groups = groups or ["adults"] * ("adult" in words)
    if not groups:
        return "index" if rest - {"lek"} == {"index"} else None
    if len(groups) > 1 or (groups == ["adults"] and set(words) <= {"adult", "total"}):
        return None
    if groups == ["adults"] and rest == {"seen"}:
        return "adults_seen"
    if rest - {"lek"} == {"index"} or rest - {"seen"} == {"per", "lek"}:
        return f"{groups[0]}_index"
    return f"{groups[0]}_only" if rest <= {"only", "lek", "seen"} else None
