"""Validates scenarios against the editors' JSON Schema."""

import json

import jsonschema
import yaml

from support.program import ROOT

SCHEMA_FILE = ROOT / "docs" / "insdog.schema.json"
SCHEMA = json.loads(SCHEMA_FILE.read_text(encoding="utf-8"))


def schema_errors(text):
    """Returns a message for each fault in the documents of a YAML text."""
    documents = json.loads(json.dumps(list(yaml.safe_load_all(text)), default=str))
    validator = jsonschema.Draft7Validator(SCHEMA)
    return [f"{list(error.absolute_path)}: {error.message[:200]}"
            for document in documents for error in validator.iter_errors(document)]
