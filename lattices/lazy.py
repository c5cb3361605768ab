"""Public names that are imported when they are first used, so that importing a package costs nothing."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Sequence
from typing import Any


def on_demand(package: str, public: Sequence[str], homes: Sequence[str]) -> Callable[[str], Any]:
    """A module's ``__getattr__``. It looks for a public name in each of the package's ``homes`` in turn."""

    def find(name: str) -> Any:
        for home in homes if name in public else ():
            if hasattr(module := importlib.import_module(f"{package}.{home}"), name):
                return getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find
