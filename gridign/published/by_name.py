"""Call a method by its name, with its arguments checked by name."""

import inspect
import warnings
from collections.abc import Mapping
from typing import Any

from gridign.errors import InputError, ModelWarning, located, look_up, suggestion
from gridign.published.method import METHODS


def keys(name: str) -> dict[str, Any]:
    """A method's arguments and their defaults; a required one has `inspect.Parameter.empty`."""
    signature = inspect.signature(look_up(METHODS, name, "method").function)
    return {key: parameter.default for key, parameter in signature.parameters.items()}


def estimate(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """A method's results, `p` among them, with what they mean, its citation and its warnings."""
    entry, known = look_up(METHODS, name, "method"), keys(name)
    with located(entry.name), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        for key in given:
            if key not in known:
                raise InputError(f"unknown key '{key}'; {suggestion(key, known)}")
        missing = [key for key, default in known.items() if default is inspect.Parameter.empty and key not in given]
        if missing:
            raise InputError(f"needs {', '.join(missing)}")
        result = entry.function(**given)
    values = result._asdict() if hasattr(result, "_asdict") else {"p": result}
    cautions = [str(warning.message) for warning in caught if warning.category is ModelWarning]
    return {"method": entry.name, **values, "means": entry.means, "citation": entry.citation, "warnings": cautions}
