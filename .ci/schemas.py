"""Checks the project's own model and suite files against the committed JSON Schemas."""

import json
import tomllib
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[1]


def main() -> None:
    folders = ("reference-data/models", "examples", "tests")
    paths = sorted(path for folder in folders for path in (ROOT / folder).rglob("*.toml"))
    for path in paths:
        content = tomllib.loads(path.read_text(encoding="utf-8"))
        kind = "suite" if "subject" in content else "model"
        schema = json.loads((ROOT / "docs" / "schemas" / f"{kind}.json").read_text("utf-8"))
        validator = jsonschema.Draft202012Validator(schema)
        validator.validate(content)
        if validator.is_valid(content | {"misspelled": 1}):
            raise SystemExit(f"the {kind} schema accepts an unknown key")
    print(f"{len(paths)} files match their schema")


if __name__ == "__main__":
    main()
