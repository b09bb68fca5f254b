"""The JSON Schema of the shapes that recur in scenario files, and of plugins' acts."""

from typing import Any

Schema = dict[str, Any]
SCALAR = ["string", "number", "boolean"]


def spellings(*names: str) -> str:
    """A pattern for the names in any letter case, and with any `_` and `-`."""
    words = ("[-_]*".join(f"[{letter}{letter.upper()}]" for letter in name if letter not in "-_")
             for name in names)
    return f"^(?:{'|'.join(words)})[-_]*$"


def ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def described(text: str, shape: Schema | str) -> Schema:
    """`shape` may name a definition. Draft 7 ignores what stands beside a $ref."""
    return {"description": text, **({"allOf": [ref(shape)]} if isinstance(shape, str) else shape)}


def choice(*names: str) -> Schema:
    return {"anyOf": [{"enum": list(names)}, {"type": "string", "pattern": spellings(*names)}]}


def has(key: str) -> Schema:
    """Holds for a mapping that has the key in some spelling."""
    return {"anyOf": [{"required": [key]},
                      {"not": {"propertyNames": {"not": {"pattern": spellings(key)}}}}]}


def mapping(definition: str, keys: dict[str, Schema], *, also: tuple[str, ...] = ("null",),
            closed: bool = True) -> Schema:
    """Editors offer the keys as written here, and accept the other spellings."""
    others = {f"^(?!{key}$){spellings(key)[1:]}": ref(f"{definition}/properties/{key}")
              for key in keys}
    return {"type": ["object", *also], "properties": keys, "patternProperties": others,
            "additionalProperties": not closed}


def only_keys(keys: list[str]) -> Schema:
    return {"patternProperties": {spellings(*keys): True}, "additionalProperties": False}


class Acts:
    """Turns acts, as `insdog plugins --format json` lists them, into definitions."""

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}
        self._names: dict[str, str] = {}

    def add(self, act: dict[str, Any]) -> Schema:
        shape = self._level(act["name"], act["options"], is_act=True)
        return described(act["help"], shape or {"type": ["object", "null"]})

    def _level(self, path: str, options: list[dict[str, Any]], is_act: bool) -> Schema | str:
        """Equal levels, such as the browser's locators, share a definition."""
        if not options:
            return {}
        name = self._names.setdefault(repr(options), f"act.{path}")
        if name in self.definitions:
            return name
        own = [option for option in options if "." not in option["name"]]
        keys = {}
        for option in own:
            prefix = option["name"] + "."
            inner = [{**other, "name": other["name"].removeprefix(prefix)}
                     for other in options if other["name"].startswith(prefix)]
            shape = self._level(f"{path}.{option['name']}", inner, is_act=False)
            keys[option["name"]] = described(option["help"], shape)
        self.definitions[name] = self._options(name, keys, own, is_act)
        return name

    @staticmethod
    def _options(name: str, keys: dict[str, Schema], own: list[dict[str, Any]],
                 is_act: bool) -> Schema:
        choices = [option["name"] for option in own if option["one_of"]]
        rules = [has(option["name"]) for option in own if option["required"]]
        if choices:
            rules.append({"oneOf": [has(key) for key in choices]})
        also: tuple[str, ...] = () if rules else ("null",)
        texts = ([spellings(*choices)] if choices else []) + ([] if is_act else [r"^\$\{"])
        if any(option["shorthand"] for option in own):
            schema = mapping(name, keys, also=(*also, *SCALAR, "array"))
        elif texts:
            schema = {**mapping(name, keys, also=(*also, "string")), "pattern": "|".join(texts)}
        else:
            schema = mapping(name, keys, also=also)
        return {**schema, "if": {"type": "object"}, "then": {"allOf": rules}} if rules else schema
