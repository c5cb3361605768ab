"""XML, parsed with no entity expanded, and handed to the reader that its root calls for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from lattices.errors import InputError
from lattices.formats import graphs, uacalc
from lattices.formats.reading import Order, quoted
from lattices.lattice import Lattice


def read(text: str) -> Sequence[Order | Lattice]:
    """The content of a GraphML, GEXF or UACalc file."""
    # The text is decoded already, so its declaration has nothing more to say.
    text = re.sub(r"\A\s*+<\?xml[^>]*+>", lambda declaration: "\n" * declaration[0].count("\n"), text)
    try:
        root = fromstring(text)
    except DefusedXmlException:
        raise InputError("the XML declares entities, which are never expanded; remove its DOCTYPE") from None
    except ParseError as error:
        raise InputError(f"line {error.position[0]}: not valid XML: {str(error).partition(':')[0]}") from None
    except UnicodeError:
        raise InputError("not valid XML: it holds a character that Unicode lacks") from None
    kind = root.tag.rpartition("}")[2]
    if kind == "graphml":
        from lattices.formats import graphml

        return graphml.read(root)
    if kind in ("algebra", "algebraList"):
        return uacalc.read(root)
    if kind == "gexf":
        return graphs.read_gexf(root)
    raise InputError(f"XML whose root is {quoted(kind)} is not GraphML, GEXF or UACalc")
