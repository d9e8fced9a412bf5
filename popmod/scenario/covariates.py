"""The covariates that a scenario's parameters follow, and the checks on their use."""

from collections.abc import Mapping

from popmod.errors import InputError, Problems, quoted
from popmod.messages import Key
from popmod.records.covariates import Covariates, read_covariates
from popmod.records.reader.reading import Reading
from popmod.scenario.document import Document
from popmod.scenario.inputs import Input
from popmod.scenario.schema.file import ScenarioFile, parameters_ahead
from popmod.scenario.schema.sources import DataSource
from popmod.scenario.section import Context


def covariates_of(document: Document, reading: Reading) -> Covariates:
    """Read ahead of the other keys, since a parameter may stand for a column's mean."""
    node = document.get("covariates")
    if node is None:
        return Covariates()
    try:
        source = DataSource.read(node, Context())
    except InputError:  # reported with the other keys' faults
        return Covariates()
    parameters = filter(None, parameters_ahead(document).values())
    names = [name for parameter in parameters for name in parameter.covariates]
    return read_covariates(source.located(document), names, reading) if names else Covariates()


def check_covariates(
    inputs: Mapping[str, Input], spec: ScenarioFile, covariates: Covariates
) -> None:
    problems = Problems()
    for item in inputs.values():
        parameter = item.parameter
        if parameter is None or not parameter.covariates:
            continue
        place, key = parameter.place, "from" if parameter.column else "effects"
        if spec.covariates is None:
            problems.add(
                place, f"{key} needs a table", ("add one, like ", Key("covariates", "weather.csv"))
            )
        if once := item.read_once_in:
            problems.add(place, f"{once} does not vary by year; give it a parameter without {key}")
        for name in parameter.effects:
            if name in covariates.columns and not covariates.columns[name].sd:
                problems.add(
                    place, f"{quoted(name)} never varies, so it can have no effect; remove it here"
                )
        if column := covariates.columns.get(parameter.column or ""):
            for year, value in column.values.items():
                if complaint := item.kind.complaint(value, f"{value:g}"):
                    problems.add(column.places[year], complaint)
    problems.check()
