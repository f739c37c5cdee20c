"""What the formats written in XML share."""

from xml.etree import ElementTree
from xml.parsers.expat import ErrorString

from genmesh.errors import MeshError
from genmesh.io.files.access import File, decoded, fault
from genmesh.io.files.scanner import Numbers, line_at, scan


def parse_xml(data: bytes) -> ElementTree.Element:
    text = decoded(data.rstrip(b"\x1a"))
    try:
        return ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(text.lstrip()))
        raise fault(line, f"the XML is cut short or broken ({ErrorString(error.code)}).") from error


def numbers_in(file: File, text: str | bytes) -> Numbers:
    """The numbers in a piece of a file, such as the text of an element."""
    data = text.encode() if isinstance(text, str) else text
    try:
        return scan(file, data).values
    except MeshError:
        # Only a failure is worth the search for the line.
        return scan(file, data, line_at(file.text, max(file.text.find(data), 0))).values


def count_in(element: ElementTree.Element, attribute: str, default: str = "") -> int:
    word = element.get(attribute, default).strip()
    if not word.isdecimal():
        raise MeshError(f"{attribute} of <{element.tag}> is not a count.")
    return int(word)
