"""What stands in the editor's fields, as text by field name, and the case that it makes.

An input's text is under its key. Beside it are `key:unit`, `key:source` and `key:hold`. A deviation has
`code:justification`, and a choice between keys has `either:id`.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from calcs.sheets import Case, read_case
from calcs.sheets.case import Schema
from calcs.sheets.inputs import FlagInput, Input, NumberInput, RecordInput
from calcs.sheets.numbers import DecimalMark, UnreadableError, split_number

State = dict[str, str]
OTHER_ANNOTATIONS = "annotations"
"""A hidden field for the annotations of a case file that have no field of their own."""


def typed_inputs(schema: Schema) -> list[Input]:
    return [declared for declared in schema.declared if not isinstance(declared, RecordInput)]


def field_names(schema: Schema) -> list[str]:
    names = [*schema.inputs, *(f"either:{either.id}" for either in schema.eithers), OTHER_ANNOTATIONS]
    names += [f"{declared.key}:unit" for declared in schema.declared if isinstance(declared, NumberInput)]
    names += [f"{declared.key}:{part}" for declared in typed_inputs(schema) for part in ("source", "hold")]
    return names + [f"{code}:justification" for code in schema.deviations]


def posted_state(schema: Schema, data: Mapping[str, Any]) -> State:
    """The state that a browser sent. A NUL cannot be stored, so it becomes a visible mark."""
    state = {
        name: str(data.get(name, "")).replace("\r\n", "\n").replace("\0", "\N{REPLACEMENT CHARACTER}")
        for name in field_names(schema)
    }
    for either in schema.eithers:
        if state[f"either:{either.id}"] not in either.options:
            given = (
                option
                for option in either.options
                if any(text for key, text in state.items() if key in schema.inputs and within(key, option))
            )
            state[f"either:{either.id}"] = next(given, next(iter(either.options)))
    return state


def within(key: str, option: str) -> bool:
    return key == option or key.startswith(option + ".")


def option_of(schema: Schema, key: str) -> tuple[str, str] | None:
    """The choice field and its value under which this key is used, if it is one of several."""
    found = (
        (f"either:{either.id}", option) for either in schema.eithers for option in either.options if within(key, option)
    )
    return next(found, None)


def is_active(schema: Schema, state: State, key: str) -> bool:
    option = option_of(schema, key)
    return option is None or state[option[0]] == option[1]


def record_text(stored: object) -> str:
    return "" if stored is None else json.dumps(stored, sort_keys=True)


def _texts(declared: Input, stored: Any) -> State:
    key = declared.key
    if isinstance(declared, RecordInput):
        return {key: record_text(stored)}
    if isinstance(declared, FlagInput):
        return {key: "on" if stored is True else ""}
    if isinstance(declared, NumberInput):
        with suppress(UnreadableError):
            number, unit = declared.split(stored)
            return {key: number, f"{key}:unit": unit.name or "-"}
    return {key: str(stored)}


def state_of(case: Case, unused: Mapping[str, Any]) -> State:
    """The fields of a stored draft. Defaults stay empty, so that they follow the inputs that they depend on."""
    schema = case.schema
    state = dict.fromkeys(field_names(schema), "")
    for either in schema.eithers:
        kept = unused.get(f"either:{either.id}")
        fallback = kept if kept in either.options else next(iter(either.options))
        state[f"either:{either.id}"] = next(filter(case.gives, either.options), fallback)
    state |= {
        name: str(text)
        for name, text in unused.items()
        if name in state and not is_active(schema, state, name.partition(":")[0])
    }
    for key, stored in case.entered().items():
        if key in schema.inputs:
            state |= _texts(schema.inputs[key], stored)
    others: dict[str, dict[str, Any]] = {}
    for key, annotation in case.annotations.items():
        for part, said in asdict(annotation).items():
            if said and f"{key}:{part}" in state:
                state[f"{key}:{part}"] = "on" if said is True else said
            elif said:
                others.setdefault(key, {})[part] = said
    return state | {OTHER_ANNOTATIONS: record_text(others or None)}


def is_bare_number(text: str) -> bool:
    try:
        return not split_number(text, ".")[1]
    except UnreadableError:
        return False


def written(state: State, key: str) -> str:
    """A field's text with the unit beside it. A unit in the text itself comes first."""
    text, unit = state[key].strip(), state.get(f"{key}:unit", "").strip("-")
    return f"{text} {unit}" if unit and is_bare_number(text) else text


def _record(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text


def case_of(schema: Schema, state: State, decimal: DecimalMark) -> tuple[Case, State]:
    """The case in the fields, and the text of the options that are not chosen, which is kept for later."""
    others = _record(state[OTHER_ANNOTATIONS])
    annotations: dict[str, Any] = others if isinstance(others, dict) else {}
    data: dict[str, Any] = {"kind": schema.kind, "annotations": annotations}
    unused: State = {}
    for name, text in state.items():
        key, _colon, part = name.partition(":")
        if not text.strip() or (part == "unit" and not state[key].strip()):
            continue
        if not is_active(schema, state, key):
            unused[name] = text
        elif part in {"source", "hold", "justification"}:
            said = annotations.get(key)
            annotations[key] = (said if isinstance(said, dict) else {}) | {part: part == "hold" or text}
        elif declared := schema.inputs.get(name):
            data[key] = (
                _record(text)
                if isinstance(declared, RecordInput)
                else isinstance(declared, FlagInput) or written(state, key)
            )
    for key in ("dataset", "units"):
        if data.get(key) == schema.inputs[key].default:
            del data[key]
    case = read_case(data, decimal=decimal)
    choices = {
        f"either:{either.id}": state[f"either:{either.id}"]
        for either in schema.eithers
        if not any(map(case.gives, either.options))
    }
    return case, unused | choices
