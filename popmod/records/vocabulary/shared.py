"""The words that every kind of table shares. Each entry is a meaning, and its spellings."""

from popmod.tables.headers import spellings

CLASSES = {
    "young": "young calves calf fawns fawn lambs lamb juveniles juvenile kids kid cubs cub juv yoy "
    "poults poult",
    "females": "females female cows cow does doe ewes ewe hens hen hinds hind nannies sows sow",
    "males": "males male bulls bull bucks buck rams ram stags stag billies boars boar "
    "gobblers gobbler",
}
STAGES = {"yearlings": "yearlings yearling yrlg yrlgs", "adults": "adults adult ad"}
SPECIES = (
    "animals animal individuals head deer elk moose caribou reindeer pronghorn antelope sheep "
    "bighorn goats goat bison bears bear turkeys turkey mule whitetail whitetails white_tailed"
)
# Words that add nothing to a header's meaning.
FILLER = f"number numbers no num nr # of the {SPECIES}"

KILL = "harvest harvested harvests kill killed kills shot taken take"
ESTIMATE = "estimate estimates estimated est"

YEAR = "year yr years hunt_year season_year harvest_year survey_year bio_year biological_year"
HERD_HEADERS = (
    "unit dau wmu gmu dmu area herd_unit herd_name hunt_area management_unit "
    "wildlife_management_unit game_management_unit deer_management_unit data_analysis_unit"
)

LABEL = "the label"
row_label = spellings(
    {LABEL: f"herd {HERD_HEADERS} variant label name", "ignored": "notes comments"}
)
