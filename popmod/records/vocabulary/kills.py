"""The words that head a harvest beside its ages, and the samples that a herd is rebuilt from."""

from popmod.records.vocabulary.shared import CLASSES, SPECIES
from popmod.tables.headers import Words, spellings

KILLS = ("total", "antlered", "antlerless", "unaged")
SEXES = ("females", "males")
_KILL = "harvest harvested kill killed shot take bag removed removal removals"
_FILLER = f"number numbers no num nr n # of the in count counted reported registered {SPECIES}"
_SEX_WORDS = {
    "females": f"{CLASSES['females']} f",
    "males": f"{CLASSES['males']} m cocks cock roosters toms",
}


_OF_KILLS = Words(
    {
        **_SEX_WORDS,
        "total": f"total totals all sum grand_total {_KILL}",
        "antlered": "antlered",
        "antlerless": "antlerless",
        "unaged": "unaged not_aged no_age unknown unk u nd undetermined unknown_age age_unknown",
    },
    _FILLER,
)


def of_kills(header: str) -> str | None:
    """One of KILLS, followed by a sex if the header names one: "total males"."""
    meant = set(_OF_KILLS.read(header) or ())
    kinds = [kind for kind in KILLS[1:] if kind in meant] or [k for k in KILLS[:1] if k in meant]
    sexes = [sex for sex in SEXES if sex in meant]
    if len(kinds) != 1 or len(sexes) > 1:
        return None
    return kinds[0] if kinds[0].startswith("antler") else " ".join(kinds + sexes)


_OF_SAMPLES = Words(
    {
        **_SEX_WORDS,
        "young": CLASSES["young"],
        "yearling": "yearling yearlings yrlg yrlgs",
        "all": "all total",
        "adult": "adult adults",
        "kill": _KILL,
        "antlered": "antlered",
        "antlerless": "antlerless",
        "aged": "aged",
        "seen": "seen observed classified",
        "share": "share proportion prop percent pct %",
        "per": "per : / ratio",
        "before": "before pre prehunt preseason",
        "after": "after post posthunt postseason",
        "class": "class",
    },
    f"{_FILLER} sample size",
)
# Each column of sex-age-kill, and the meanings that its header may be made of.
_SEX_AGE_KILL = {
    "antlered_harvest": ("antlered", "antlered kill", "kill males", "antlered kill males"),
    "antlerless_harvest": ("antlerless", "antlerless kill"),
    "total_harvest": ("all", "kill", "all kill"),
    "yearling_bucks_aged": ("aged males yearling", "males yearling"),
    "all_bucks_aged": ("aged all males", "aged males", "adult aged all males"),
    "yearling_does_aged": ("aged females yearling", "females yearling"),
    "all_does_aged": ("aged all females", "aged females", "adult aged all females"),
    "fawns_seen": ("seen young",),
    "does_seen": ("females seen",),
    "yearling_buck_share": ("males share yearling",),
    "yearling_doe_share": ("females share yearling",),
    "fawns_per_doe": ("females per young",),
}
SEX_AGE_KILL = tuple(_SEX_AGE_KILL)
_short_name = spellings(
    {
        "yearling_buck_share": "yb",
        "yearling_doe_share": "yd",
        "fawns_per_doe": "f",
        "antlered_harvest": "k",
    }
)

TIMES = ("before", "after", "removed")
CHANGE_IN_RATIO = tuple(f"{time}_{part}" for time in TIMES for part in ("class", "total"))
_symbol = spellings(
    dict(zip(CHANGE_IN_RATIO, ("x1", "n1", "x2", "n2", "rx", "r"), strict=True))
    | {"before_share": "p1", "after_share": "p2"}
)


def of_sex_age_kill(header: str) -> str | None:
    meant = " ".join(sorted(set(_OF_SAMPLES.read(header) or ())))
    named = (name for name, phrases in _SEX_AGE_KILL.items() if meant in phrases)
    return next(named, None) or _short_name(header)


def of_change_in_ratio(header: str) -> str | None:
    """A time and a part, like before_total. The part may be a sex, or the young."""
    if symbol := _symbol(header):
        return symbol
    meant = set(_OF_SAMPLES.read(header) or ()) - {"seen"}
    time = next((time for time in ("before", "after", "kill") if time in meant), None)
    parts = meant - {time} or {"all"}
    if time is None or len(parts) > 1:
        return None
    part = {"all": "total"}.get(word := parts.pop(), word)
    if part not in ("total", "class", "share", "young", *SEXES):
        return None
    return f"{'removed' if time == 'kill' else time}_{part}"
