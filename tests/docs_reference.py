"""The key tables of docs/configuration.md, from the schema. Run this file to rewrite them."""

import json
from pathlib import Path
from typing import Literal, get_args, get_origin

from regfreq.config.schema import Config
from regfreq.config.section import Section

PAGE = Path(__file__).parents[1] / "docs/configuration.md"
START = "## Top level"
LIKE_SITES = "`ungauged` takes every key of `sites` for its own table, and:"


def reference():
    sections = {name: field.annotation for name, field in Config.model_fields.items() if _is_section(field)}
    plain = {name: field for name, field in Config.model_fields.items() if name not in sections}
    parts = [f"{START}\n\n{_table(plain)}"]
    for name, section in sections.items():
        fields, lead = section.model_fields, ""
        if name == "ungauged":
            fields = {
                key: field for key, field in fields.items() if key not in sections["sites"].model_fields
            }
            lead = f"{LIKE_SITES}\n\n"
        parts.append(f"## `{name}`\n\n{lead}{_table(fields)}")
    return "\n".join(parts)


def _is_section(field):
    return _section_of(field) is not None


def _section_of(field):
    kinds = [field.annotation, *get_args(field.annotation)]
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)), None)


def _table(fields):
    return "| Key | Default | Meaning |\n| --- | --- | --- |\n" + "".join(_rows(fields))


def _rows(fields, prefix=""):
    for name, field in sorted(fields.items(), key=lambda item: item[0] != "path"):
        if _is_section(field):
            yield from _rows(_section_of(field).model_fields, f"{name}.")
            continue
        default = (
            "required"
            if field.is_required()
            else ""
            if field.default is None
            else f"`{json.dumps(field.default)}`"
        )
        choices = ", ".join(
            f"`{choice}`" for choice in dict.fromkeys(_choices(field.annotation)) if choice != "all"
        )
        meaning = f"{field.description} {f'Choices: {choices}.' if choices else ''}".strip().replace(
            "|", "\\|"
        )
        yield f"| `{prefix}{name}` | {default.replace(chr(34), '')} | {meaning} |\n"


def _choices(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for part in get_args(annotation) for choice in _choices(part)]


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text(encoding="utf-8").partition(START)[0] + reference(), encoding="utf-8")
