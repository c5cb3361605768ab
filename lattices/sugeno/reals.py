"""Real numbers as people and spreadsheets write them."""

from __future__ import annotations

import math
import re
from contextlib import suppress

from lattices.errors import InputError

_NUMBER = re.compile(r"([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+))(?:([eE][-+]?[0-9]+)|\s*(%))?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


def is_real(text: str) -> bool:
    return len(text) < 400 and bool(_NUMBER.fullmatch(text.replace("−", "-")))


def real(value: object, *, decimal_comma: bool = False) -> float:
    """A finite number. ``decimal_comma`` says that a comma cannot be one that groups thousands.

    >>> real("0,5"), real("7%"), real("1,250", decimal_comma=True)
    (0.5, 0.07, 1.25)
    """
    number = math.nan
    if not isinstance(value, str):
        with suppress(TypeError, ValueError, OverflowError):
            number = float(value)  # type: ignore[arg-type]
    elif not value:
        raise InputError("the cell is blank")
    elif _GROUPED.fullmatch(value) and not decimal_comma:
        raise InputError(
            f"{value!r} could be {value.replace(',', '.')} or {value.replace(',', '')}; write one"
        )
    elif is_real(value) and (parts := _NUMBER.fullmatch(value.replace("−", "-"))):
        number = float(parts[1].replace(",", ".") + ("e-2" if parts[3] else parts[2] or ""))
    if not math.isfinite(number):
        raise InputError(f"{value!r:.60} is not a finite number")
    return number


def shown(number: float) -> str:
    """The shortest text that reads back as the number.

    >>> shown(3.0), shown(0.1)
    ('3', '0.1')
    """
    return repr(float(number)).removesuffix(".0")
