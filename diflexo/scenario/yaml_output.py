"""Write a scenario as YAML that reads back the same."""

import io
from collections.abc import Mapping

from ruamel.yaml import YAML
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from diflexo.files.names import printable

_WORDS = ("none", "null", "true", "false")


def as_yaml(tree: Mapping) -> str:
    yaml, text = YAML(), io.StringIO()
    # The default, an empty value, is an error in a scenario.
    yaml.representer.add_representer(
        type(None), lambda r, _: r.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    yaml.dump(_quoted(tree), text)
    return printable(text.getvalue())


def _quoted(value: object) -> object:
    """Quotes keep a text such as 1,5 from reading back as a number."""
    if isinstance(value, Mapping):
        return {
            key if printable(str(key)) == str(key) else _quoted(key): _quoted(item)
            for key, item in value.items()
        }
    if not isinstance(value, str) or (value.isidentifier() and value.lower() not in _WORDS):
        return value
    return DoubleQuotedScalarString(value)
