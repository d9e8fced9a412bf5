"""A job of many herds keeps each one that it finishes."""

import pickle
from functools import partial
from pathlib import Path

import pytest

import popmod
from popmod.studies import herds
from tests.support.common import DEER
from tests.support.state_of_herds import Unit, write_state

TABLE = "herd,doe_quota\nA,100\nB,200\nC,300\n"


def job(folder, study=popmod.run, **options):
    kept = folder / "kept"
    return popmod.herds(DEER, folder / "h.csv", study, workers=1, checkpoint=kept, **options)


def test_only_unchanged_herds_are_resumed(write, tmp_path):
    write("h.csv", TABLE)
    job(tmp_path)
    assert job(tmp_path).resumed == []
    write("h.csv", TABLE.replace("200", "250"))
    again = job(tmp_path, resume=True)
    assert again.resumed == ["A", "C"]
    assert again["summary"].rows() == job(tmp_path)["summary"].rows()
    assert job(tmp_path, partial(popmod.run, strict=True), resume=True).resumed == []
    with pytest.raises(popmod.InputError, match="own studies"):
        job(tmp_path, lambda scenario: popmod.run(scenario))


def test_a_changed_survey_is_not_resumed(tmp_path):
    units = {"A": Unit(1), "B": Unit(2)}
    options = {"workers": 1, "checkpoint": tmp_path / "kept", "resume": True}
    popmod.herds(*write_state(tmp_path, units), popmod.run, **options)
    units["B"].harvest[3]["bucks"] += 1
    assert popmod.herds(*write_state(tmp_path, units), popmod.run, **options).resumed == ["A"]


def test_what_another_user_kept_is_not_unpickled(write, tmp_path, monkeypatch):
    write("h.csv", TABLE)
    job(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "another"))
    loaded, loads = [], pickle.loads
    monkeypatch.setattr(pickle, "loads", lambda data: loaded.append(found := loads(data)) or found)
    assert job(tmp_path, resume=True).resumed == []
    assert not any(isinstance(each, popmod.Result) for each in loaded)


def test_an_interrupted_plan_goes_on_to_the_same_files(cli, tmp_path, monkeypatch):
    keys = {"years": 15, "objective": {"total": "6000-12000"}}
    template, table = write_state(tmp_path, {"A": Unit(1), "B": Unit(2)}, **keys)
    command = ("plan", template, "--fit", "--herds", table, "--workers", 1, "--replicates", 50)
    validate = herds.validate

    def interrupted(document, **options):
        if document.data.get("name") == "B":
            raise KeyboardInterrupt
        return validate(document, **options)

    with monkeypatch.context() as patch:
        patch.setattr(herds, "validate", interrupted)
        ran = cli(*command, "--save", "saved", "--out", "out")
    assert ran.status == 130
    assert "--resume goes on" in " ".join(ran.err.split())
    (seed,) = Path("saved/unfinished").glob("*.seed")
    assert "1 of the 2 herds" in cli(*command, "--save", "saved", "--out", "out", "--resume").err
    cli(*command, "--save", "whole", "--out", "whole-out", "--seed", seed.stem)
    for pair in (("saved", "whole"), ("out", "whole-out")):
        resumed, whole = ({p.name: p.read_text() for p in Path(each).iterdir()} for each in pair)
        assert resumed == whole


@pytest.mark.parametrize("flags", [["--pool"], ["--resume"], ["--resume", "--herds", "h.csv"]])
def test_options_that_need_others(cli, flags):
    ran = cli("fit", DEER, *flags)
    assert (ran.status, flags[0] in ran.err) == (2, True)


def test_a_pooled_herd_is_fitted_again_when_another_changes(tmp_path):
    units = {name: Unit(at) for at, name in enumerate("ABC")}
    options = {"workers": 1, "checkpoint": tmp_path / "kept", "resume": True, "pool": True}
    first, again = (
        popmod.herds(*write_state(tmp_path, units), popmod.fit, **options) for _ in "12"
    )
    assert (again.resumed, again["pooling"].rows()) == (["A", "B", "C"], first["pooling"].rows())
    units["C"].harvest[3]["bucks"] += 1
    assert popmod.herds(*write_state(tmp_path, units), popmod.fit, **options).resumed == []
