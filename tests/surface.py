"""The public surface of the regfreq that is installed. Run at a release, it prints that release's record."""

import dataclasses
import inspect
import json

import typer
from pydantic import BaseModel

import regfreq
from regfreq.cli import app
from regfreq.config.schema import Config


def surface():
    return {
        "python": dict(_names()),
        "flags": dict(_flags(typer.main.get_command(app), "regfreq")),
        "keys": dict(_keys(Config, "")),
    }


def _names():
    for module in (regfreq, regfreq.distributions, regfreq.diagnostics):
        for name in module.__all__:
            yield from _described(f"{module.__name__}.{name}", getattr(module, name))
    for name, family in regfreq.distributions.FAMILIES.items():
        yield f"family {name}", list(family.parameter_names())


def _described(name, member):
    yield name, _parameters(member) if inspect.isroutine(member) else []
    if inspect.isclass(member) and not issubclass(member, Exception):
        fields = (
            [field.name for field in dataclasses.fields(member)] if dataclasses.is_dataclass(member) else []
        )
        for inner in (inner for inner in [*dir(member), *fields] if not inner.startswith("_")):
            yield from _described(f"{name}.{inner}", getattr(member, inner, None))


def _parameters(function):
    return [
        "*" * (one.kind is one.KEYWORD_ONLY)
        + name
        + (f"={one.default!r}" if one.default is not one.empty else "")
        for name, one in inspect.signature(function).parameters.items()
    ]


def _flags(command, name):
    yield name, [option for parameter in command.params for option in parameter.opts]
    for word, inner in getattr(command, "commands", {}).items():
        yield from _flags(inner, f"{name} {word}")


def _keys(section, prefix):
    for name, field in section.model_fields.items():
        if inspect.isclass(field.annotation) and issubclass(field.annotation, BaseModel):
            yield from _keys(field.annotation, f"{prefix}{name}.")
        else:
            yield prefix + name, "required" if field.is_required() else json.dumps(field.default)


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
