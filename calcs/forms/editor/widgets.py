"""Widgets that write their own HTML. A sheet has hundreds, and Django's widget templates took most of its time."""

from collections.abc import Mapping
from html import escape
from typing import Any

from django import forms
from django.utils.safestring import SafeString


def _opening(tag: str, attrs: Mapping[str, Any]) -> str:
    given = (name if said is True else f'{name}="{escape(str(said))}"' for name, said in attrs.items() if said)
    return f"<{tag} {' '.join(given)}>"


class TextBox(forms.TextInput):
    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        return SafeString(
            _opening("input", {"type": "text", "name": name, "value": value, **self.attrs, **(attrs or {})})
        )


class TickBox(forms.CheckboxInput):
    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        own = {"type": "checkbox", "name": name, "checked": bool(value)}
        return SafeString(_opening("input", {**own, **self.attrs, **(attrs or {})}))


class DropDown(forms.Widget):
    def __init__(self, options: list[tuple[str, str]]) -> None:
        super().__init__()
        self.options = options

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        options = "".join(
            f'<option value="{escape(option)}"{" selected" * (option == value)}>{escape(label)}</option>'
            for option, label in self.options
        )
        return SafeString(f"{_opening('select', {'name': name, **self.attrs, **(attrs or {})})}{options}</select>")
