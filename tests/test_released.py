"""All that a release has offered is still offered. Additions are welcome, so long as no existing call needs them.

The records in tests/released come from the released code, by released_surface.py. If a test here fails, mend gridign
and not the record.
"""

import dataclasses
import json

import pytest
import released_surface as today
from released_surface import RELEASED

import gridign as gi

RECORDS = {
    file.stem.removeprefix("surface-"): json.loads(file.read_text(encoding="utf-8"))
    for file in sorted(RELEASED.glob("surface-*.json"))
}

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
CATCH_ALL = ("VAR_POSITIONAL", "VAR_KEYWORD")


def for_each_released(part):
    """Run a test on each `name` in this part of every record, with what was `released` under it."""
    entries = [
        pytest.param(name, released, id=f"{version} {name}")
        for version, record in RECORDS.items()
        for name, released in record[part].items()
    ]
    assert entries, f"no record has any {part}"
    return pytest.mark.parametrize(("name", "released"), entries)


def missing(released, offered):
    return [entry for entry in released if entry not in offered]


def broken_calls(released, offered):
    """The ways in which a call that fitted the released parameters could fail now, or mean something else."""
    faults = []
    offered_by_name = {parameter["name"]: parameter for parameter in offered}
    for old in released:
        new = offered_by_name.get(old["name"])
        if new is None:
            faults.append(f"{old['name']} is gone")
            continue
        # One that could be given only one way may now be given both ways.
        if new["kind"] not in (old["kind"], "POSITIONAL_OR_KEYWORD"):
            faults.append(f"{old['name']} is now {new['kind']}")
        if "default" in old and new.get("default", dataclasses.MISSING) != old["default"]:
            faults.append(f"{old['name']} has lost its default")

    released_names = [parameter["name"] for parameter in released]
    for new in offered:
        is_required = "default" not in new and new["kind"] not in CATCH_ALL
        if is_required and new["name"] not in released_names:
            faults.append(f"{new['name']} is new and required")

    old_order = by_position(released)
    if by_position(offered)[: len(old_order)] != old_order:
        faults.append("the positions have changed")
    return faults


def by_position(parameters):
    return [parameter["name"] for parameter in parameters if parameter["kind"] in POSITIONAL]


# Python


@for_each_released("names")
def test_the_names_are_still_exported(name, released):
    assert missing(released, today.names_in(name)) == []
    for each in released:
        assert hasattr(today.public(name), each)


@for_each_released("parameters")
def test_a_released_call_still_fits(name, released):
    assert broken_calls(released, today.parameters_of(name)) == []


@pytest.mark.parametrize("version", RECORDS)
def test_the_fields_of_every_class_keep_their_order(version):
    """Those given by keyword too: `dataclasses.fields` and `astuple` show it."""
    parameters = RECORDS[version]["parameters"]
    classes = [name for name in parameters if isinstance(today.public(name), type)]
    assert classes
    for name in classes:
        released = [field["name"] for field in parameters[name]]
        offered = [field.name for field in dataclasses.fields(today.public(name))]
        assert [field for field in offered if field in released] == released, name


@pytest.mark.parametrize("version", RECORDS)
@pytest.mark.parametrize(("method", "content"), [("screen", "screening"), ("diff", "difference")])
def test_a_study_really_takes_the_options_of_a_screening(version, method, content):
    """A signature with **options would not show that one had gone."""
    parameters = RECORDS[version]["parameters"][f"gridign.Study.{method}"]
    options = {option["name"]: option["default"] for option in parameters if option["kind"] == "KEYWORD_ONLY"}
    assert "workers" in options
    study = gi.load_study(RELEASED / today.STUDY)
    assert getattr(study, method)(**options).attrs["content"] == content


@for_each_released("errors")
def test_an_error_is_still_caught_by_the_same_built_in_classes(name, released):
    assert missing(released, today.bases_of(name)) == []


@for_each_released("named_tuples")
def test_a_published_method_returns_the_same_fields(name, released):
    """Not even an addition is safe here, since a tuple may be unpacked."""
    assert today.fields_returned_by(name) == released


# The command line


@for_each_released("commands")
def test_a_command_keeps_its_arguments(name, released):
    arguments = today.commands()[name]["arguments"]
    count = len(released["arguments"])
    assert arguments[:count] == released["arguments"]
    assert not any(argument["required"] for argument in arguments[count:])


@for_each_released("commands")
def test_a_command_keeps_its_options(name, released):
    options = today.commands()[name]["options"]
    assert {flag: options.get(flag) for flag in released["options"]} == released["options"]
    assert not any(options[flag]["required"] for flag in options if flag not in released["options"])


@for_each_released("json_keys")
def test_a_command_still_prints_its_json_keys(name, released):
    assert missing(released, today.json_keys_of(name)) == []


def test_the_next_record_will_have_the_json_of_every_command():
    with_json = [name for name, command in today.commands().items() if "--json" in command["options"]]
    listed = [command_line.partition(" ")[0] for command_line in today.COMMAND_LINES]
    assert missing(with_json, listed) == []


# Results


@for_each_released("results")
def test_a_result_keeps_its_variables_and_attributes(name, released):
    offered = today.contents_of(name)
    dimensions = {variable: offered["variables"].get(variable) for variable in released["variables"]}
    assert dimensions == released["variables"]
    assert missing(released["attributes"], offered["attributes"]) == []
    assert offered["content"] == released["content"]


# The comparison of parameters must be able to fail.

SITE = {"name": "site", "kind": "POSITIONAL_OR_KEYWORD"}
SEED = {"name": "seed", "kind": "POSITIONAL_OR_KEYWORD", "default": None}
STEPS = {"name": "steps", "kind": "KEYWORD_ONLY", "default": 600}
ADDED = {"name": "added", "kind": "POSITIONAL_OR_KEYWORD", "default": 0}


@pytest.mark.parametrize(
    ("offered", "fault"),
    [
        ([SITE, SEED], "steps is gone"),
        ([SITE, SEED, STEPS | {"default": 300}], "steps has lost its default"),
        ([SITE, {"name": "seed", "kind": "POSITIONAL_OR_KEYWORD"}, STEPS], "seed has lost its default"),
        ([SITE, SEED | {"kind": "KEYWORD_ONLY"}, STEPS], "seed is now KEYWORD_ONLY"),
        ([SITE, SEED, STEPS, {"name": "added", "kind": "KEYWORD_ONLY"}], "added is new and required"),
        ([SITE, ADDED, SEED, STEPS], "the positions have changed"),
    ],
)
def test_a_breaking_change_is_found(offered, fault):
    assert fault in broken_calls([SITE, SEED, STEPS], offered)


@pytest.mark.parametrize(
    "offered",
    [
        pytest.param([SITE, SEED, ADDED, STEPS], id="an addition with a default"),
        pytest.param([SITE | {"default": None}, SEED, STEPS], id="a default for what was required"),
        pytest.param([SITE, SEED, STEPS | {"kind": "POSITIONAL_OR_KEYWORD"}], id="a keyword given by position"),
    ],
)
def test_a_compatible_change_passes(offered):
    assert broken_calls([SITE, SEED, STEPS], offered) == []
