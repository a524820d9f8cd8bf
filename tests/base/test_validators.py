"""Validators that are made only when a value needs them."""

from typing import Annotated

import pytest
from pydantic import BaseModel, GetPydanticSchema

from gridign.base.checked import Many, Name, Positive, as_keys, build, checked
from gridign.errors import InputError


@pytest.fixture
def validators_made():
    """Gains an entry each time that pydantic goes through the keys of a Valve."""
    return []


@pytest.fixture
def kinds(validators_made):
    def counted(source, handler):
        validators_made.append("Valve")
        return handler(source)

    @checked
    class Valve:
        name: Name
        bore_mm: Annotated[Positive, GetPydanticSchema(counted)] = 50.0

    @checked
    class Line:
        valves: Many[Valve] = ()

    return Line, Valve


def test_a_class_that_is_allowed_but_not_given_gets_no_validator(kinds, validators_made):
    Line, _ = kinds
    assert Line().valves == ()
    assert validators_made == []


def test_a_class_has_one_validator_wherever_it_is_held(kinds, validators_made):
    Line, Valve = kinds
    assert build(Line, {"valves": [{"name": "V1"}]}) == Line([Valve("V1")])
    assert build(Many[Valve], [{"name": "V2"}]) == (Valve("V2"),)
    assert validators_made == ["Valve"]


def test_a_fault_in_an_inner_class_is_named_by_its_whole_path(kinds):
    Line, _ = kinds
    with pytest.raises(InputError, match=r"^valves\['V2'\].bore_mm: should be greater than 0, not -1$"):
        build(Line, {"valves": [{"name": "V1"}, {"name": "V2", "bore_mm": -1}]})


def test_a_dump_holds_the_keys_of_inner_classes(kinds):
    Line, Valve = kinds
    assert as_keys(Line([Valve("V1", 80)])) == {"valves": [{"name": "V1", "bore_mm": 80}]}


def test_a_users_own_model_sees_the_keys_of_inner_classes(kinds):
    Line, _ = kinds
    Line()

    class Plant(BaseModel):
        line: Line

    assert set(Plant.model_json_schema()["$defs"]["Valve"]["properties"]) == {"name", "bore_mm"}
