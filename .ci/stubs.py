"""Writes python/tensio/_tasks.pyi, which gives an editor each keyword with its type and its help.

    pip install . && python3 .ci/stubs.py

The keywords come from the flags of the installed package, so that a flag is defined only once.
"""

import inspect
import json
from pathlib import Path
from typing import Any

from tensio import _tasks, _tensio

STUB = Path(__file__).resolve().parents[1] / "python" / "tensio" / "_tasks.pyi"
HEAD = """\
# Written by .ci/stubs.py. Do not edit.

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from ._call import Data, ModelLike, Models, Path
from ._report import FitReport, Report
"""
#: These choose what a shell prints, or a subject that is no function.
NOT_FOR_PYTHON = {"format", "help", "import", "interpreter", "python", "suite", "timeout", "values"}
#: By the name that `--help` gives to the value. Any other takes text or a number.
TYPES = {"DIR": "Path", "FILE": "Path", "MODEL": "ModelLike", "T": "str", "TEXT": "str"}


def annotation(key: dict[str, Any]) -> str:
    if key.get("type") == "boolean":
        return "bool"
    if "enum" in key:
        return f"Literal[{', '.join(map(json.dumps, key['enum']))}]"
    value_name = key["value_name"] or ""
    one = TYPES.get(value_name, "str | float")
    if "=" in value_name:
        return "str | Sequence[str] | Mapping[str, Any]"
    return f"{one} | Sequence[{one}]" if "array" in key["type"] else one


def function_stub(name: str) -> str:
    function = getattr(_tasks, name)
    signature = inspect.signature(function)
    *named, _options = signature.parameters.values()
    keys = json.loads(_tensio.keywords(name.replace("assert_conforms", "conform")))
    for keyword in NOT_FOR_PYTHON | set(signature.parameters):
        keys.pop(keyword, None)
    lines = [f"def {name}("]
    for parameter in named:
        default = "" if parameter.default is parameter.empty else " = ..."
        lines.append(f"    {parameter.name}: {parameter.annotation}{default},")
    lines.append("    *,")
    lines += [f"    {keyword}: {annotation(key)} | None = ...," for keyword, key in keys.items()]
    lines.append(f") -> {signature.return_annotation}:")
    helps = [f"    {keyword}: {key['description']}" for keyword, key in keys.items()]
    text = [*inspect.cleandoc(function.__doc__).splitlines(), "", "Args:", *helps]
    lines += [f"    {line}".rstrip() for line in ['"""' + text[0], *text[1:], '"""']]
    return "\n".join(lines) + "\n"


def stub() -> str:
    functions = inspect.getmembers(_tasks, inspect.isfunction)
    names = [name for name, task in functions if task.__module__ == _tasks.__name__]
    return "\n".join([HEAD, *(function_stub(name) for name in names if name[0] != "_")])


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
