"""UACalc's ``.ua`` files: an algebra by its tables, a product or power, or tuples inside a product."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

import numpy as np

from lattices.constructions import product
from lattices.errors import InputError
from lattices.formats.algebra import lattice_of, names_remark, numbers, remarked_names, size_of, table_rows
from lattices.formats.reading import located, pairs_of, quoted
from lattices.lattice import Lattice
from lattices.limits import check_time
from lattices.order import Array


def read(root: Element) -> list[Lattice]:
    """The algebra of a file, or each of a list."""
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    holders = root.findall("algebra") or [root]
    found = []
    for number, algebra in enumerate(algebras := [algebra for holder in holders for algebra in holder], 1):
        with located(f"algebra {number}" if len(algebras) > 1 else ""):
            found.append(_lattice(algebra))
    return found


def write(lattice: Lattice) -> str:
    """A basic algebra with ``join`` and ``meet``. Its description keeps the names."""
    lines = [
        '<?xml version="1.0"?>',
        "<algebra>",
        "  <basicAlgebra>",
        f"    <algName>{re.sub('[^ -~]|[<>&]', '_', lattice.name or 'lattice')}</algName>",
        f"    <desc>{names_remark(lattice.elements)}</desc>",
        f"    <cardinality>{len(lattice)}</cardinality>",
        "    <operations>",
    ]
    for operation in ("join", "meet"):
        rows = table_rows(lattice, operation, range(len(lattice)))
        lines += [
            "      <op>",
            "        <opSymbol>",
            f"          <opName>{operation}</opName>",
            "          <arity>2</arity>",
            "        </opSymbol>",
            "        <opTable>",
            "          <intArray>",
            *(f'            <row r="[{number}]">{row}</row>' for number, row in enumerate(rows)),
            "          </intArray>",
            "        </opTable>",
            "      </op>",
        ]
    return "\n".join([*lines, "    </operations>", "  </basicAlgebra>", "</algebra>", ""])


def _lattice(algebra: Element) -> Lattice:
    kinds = ("basicAlgebra", "productAlgebra", "powerAlgebra", "freeAlgebra", "subProductAlgebra")
    if algebra.tag not in kinds:
        raise InputError(
            f"a UACalc {quoted(algebra.tag)} is not read; save it as a basic algebra, with its tables"
        )
    size = size_of(algebra.findtext("cardinality"))
    if algebra.tag == "basicAlgebra":
        return _basic(algebra, _names(algebra, size))
    if algebra.tag in ("productAlgebra", "powerAlgebra"):
        factors = _factors(algebra)
        notes = dict.fromkeys(note for factor in factors for note in factor.notes)
        lattice = product(*factors).named("", notes)
    else:
        lattice = _tuples(algebra, size)
    if len(lattice) != size:
        raise InputError(f"the cardinality is {size}, but the algebra has {len(lattice)} elements")
    return lattice


def _factors(algebra: Element) -> list[Lattice]:
    if algebra.tag == "productAlgebra":
        return [_lattice(factor) for factor in algebra.findall("factors/factor/*")]
    power = algebra.findtext("power", "").strip()
    if not re.fullmatch("[0-9]{1,2}", power):
        raise InputError(f"the power is {quoted(power)}, not a whole number below 100")
    return [_lattice(root) for root in algebra.findall("root/*")] * int(power)


def _names(algebra: Element, size: int) -> list[str]:
    universe = [(element.text or "").strip() for element in algebra.findall("universe/elem")]
    if len(universe) == len(set(universe)) == size:
        return universe
    return remarked_names(algebra.findtext("desc", ""), size)


def _basic(algebra: Element, names: list[str]) -> Lattice:
    operations = {}
    for operation in algebra.findall("operations/op"):
        symbol = operation.findtext("opSymbol/opName", "").strip()
        if operation.findtext("opSymbol/arity", "").strip() != "2":
            continue
        if symbol in operations:
            raise InputError(f"two operations are named {quoted(symbol)}")
        rows = operation.findall("opTable/intArray/row")
        places = {f"[{number}]": number for number in range(len(rows))}
        if {row.get("r") for row in rows} == places.keys():
            rows.sort(key=lambda row: places[row.attrib["r"]])
        operations[symbol] = ",".join(row.text or "" for row in rows)
    return lattice_of(names, operations, {})


def _tuples(algebra: Element, size: int) -> Lattice:
    """The listed tuples, ordered by component. The only tables are those of the factors."""
    roots = algebra.findall("superAlgebra/bigProductAlgebra/rootFactors/factor/*")
    powers = numbers(
        algebra.findtext("superAlgebra/bigProductAlgebra/powers/intArray", ""), "the list of powers"
    )
    tuples = [numbers(element.text or "", "a tuple") for element in algebra.findall("universe/productElem")]
    if not roots or len(roots) != len(powers) or any(root.tag != "basicAlgebra" for root in roots):
        raise InputError("the product around this algebra lacks the powers or tables of its factors")
    if len(tuples) != size or {len(row) for row in tuples} != {sum(powers.tolist())}:
        raise InputError(f"the universe must list {size} tuples of {sum(powers.tolist())} numbers each")
    components: list[tuple[Lattice, Array]] = []
    notes: list[str] = []
    for root, block in zip(roots, np.split(np.array(tuples).T, np.cumsum(powers)[:-1]), strict=True):
        factor = _lattice(root)
        position = np.array([factor.index(name) for name in _names(root, len(factor))], factor.tables.dtype)
        if (block >= len(factor)).any():
            raise InputError(f"a tuple holds {block.max()}, but its factor has only {len(factor)} elements")
        components += [(factor, column) for column in position[block]]
        notes += [f"in a factor, {note}" for note in factor.notes]
    leq = np.ones((size, size), bool)
    for factor, column in components:
        check_time()
        leq &= factor.tables.leq[np.ix_(column, column)]
    names = [str(number) for number in range(size)]
    lattice = Lattice(names, pairs_of(names, leq), notes=notes)
    listed_at = [int(name) for name in lattice.elements]
    for factor, column in components:
        check_time()
        image = column[listed_at]
        for operation in ("meet", "join"):
            expected = getattr(factor.tables, operation)[np.ix_(image, image)]
            if (image[getattr(lattice.tables, operation)] != expected).any():
                raise InputError(f"the listed tuples are not closed under {operation}")
    return lattice
