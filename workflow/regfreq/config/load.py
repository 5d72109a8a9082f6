"""Turns a YAML file into validated settings, or into a message that names the key."""

import re
import reprlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import yaml
from pydantic import ValidationError

from regfreq.config.schema import Config
from regfreq.errors import InputError
from regfreq.estimators.registry import registered

_STUDY_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_RESERVED_FOLDERS = {"work", "logs", "tables", "figures"}


class _TextLoader(yaml.SafeLoader):
    """Leaves scalars as text for the schema to convert: YAML would read the ids 2.10 and 0123 as numbers."""

    yaml_implicit_resolvers: ClassVar[dict] = {  # type: ignore[misc]
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(None, None, f"the key '{key.value}' stands twice", key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def load_studies(path: Path, overrides: Mapping[str, Any] | None = None) -> dict[str, Config]:
    """The studies of a configuration by name. A file without `studies` holds one, whose name is ''.

    A folder in place of the file holds no settings: it only says where the paths of `overrides` start.
    """
    given = _merged({} if overrides and path.is_dir() else _read_yaml(path), overrides or {})
    folder = path.absolute() if path.is_dir() else path.absolute().parent
    studies = given.pop("studies", None)
    if studies is None:
        return {"": validated(given, folder, f"{path}: ")}
    if not isinstance(studies, dict) or not studies:
        raise InputError(f"{path}: studies: give each study a name, with the settings that differ below it.")
    for name, changes in studies.items():
        if not _STUDY_NAME.fullmatch(str(name)) or name in _RESERVED_FOLDERS:
            raise InputError(
                f"{path}: studies: '{name}' cannot name a folder. Use letters, digits, - and _, "
                f"and none of {', '.join(sorted(_RESERVED_FOLDERS))}."
            )
        if not isinstance(changes, dict | None):
            raise InputError(
                f"{path}: studies.{name}: expected the settings that differ, as keys and values."
            )
    return {
        name: validated(_merged(given, changes or {}), folder, f"{path}: study '{name}': ")
        for name, changes in studies.items()
    }


def _read_yaml(path: Path) -> dict[str, Any]:
    try:
        given = yaml.load(path.read_bytes(), _TextLoader)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. `regfreq init DIR` writes a study to edit.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else str(path)
        cause = getattr(error, "problem", None) or "this is not text"
        raise InputError(f"{place}: not valid YAML: {cause}. Check indentation and quotes.") from None
    if not isinstance(given, dict):
        raise InputError(f"{path}: expected a YAML configuration that gives at least records.path.")
    return given


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_sections = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = _merged(merged[key], value) if both_sections else value
    return merged


def validated(given: dict[str, Any], folder: Path, place: str) -> Config:
    try:
        config = Config.model_validate(given, context={"folder": folder})
    except ValidationError as error:
        problems = dict.fromkeys(_described(problem, given) for problem in error.errors())
        raise InputError("\n".join(place + problem for problem in problems)) from None
    for method in dict.fromkeys([config.design.method, *config.design.sites.values()]):
        if not any(method in one.methods and one.enabled(config) for one in registered("study").values()):
            raise InputError(f"{place}design: '{method}' is not computed. Turn it on in its own section.")
    return config


def _described(problem: Mapping[str, Any], given: Any) -> str:
    if problem["type"] == "missing" and isinstance(problem["input"], dict):
        key = ".".join(map(str, problem["loc"]))
        return f"{'records.path' if key == 'records' else key} is required. Add it."
    keys = []
    for key in problem["loc"]:  # pydantic adds the branches of unions, which mean nothing to a user
        if isinstance(given, dict) and key in given:
            keys.append(str(key))
            given = given[key]
    place = f"{'.'.join(keys)}: " if keys else ""
    if problem["type"] == "value_error":
        return place + problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "model_type":
        return f"{place}expected a section of keys and values, not {problem['input']!r}."
    return f"{place}{problem['msg']}, not {reprlib.repr(problem['input'])}."
