"""The keys that only reports read: who prepared one, and the field's words for the animals."""

from pydantic import Field

from popmod.scenario.fields import Text
from popmod.scenario.section import Section


class _Texts(Section):
    def given(self) -> dict[str, str]:
        return {key: text for key in self.keys() if (text := getattr(self, key))}


class Prepared(_Texts):
    agency: Text | None = None
    author: Text | None = None
    date: Text | None = Field(None, description="As it is to be printed, like 14 March 2026.")


class Words(_Texts):
    females: Text | None = Field(None, description="A plural, like cows.")
    males: Text | None = Field(None, description="A plural, like bulls.")
    young: Text | None = Field(None, description="A plural, like calves.")
