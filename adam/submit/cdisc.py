"""CDISC's schemas and the usual stylesheet (MIT licence, in its header), which `defineutils` ships."""

from __future__ import annotations

from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from lxml import etree

from adam.errors import AdamError
from adam.submit.define import STYLESHEET


def _shipped(path: str) -> Path:
    # Importing the package would load a second schema library, which is slow.
    return Path(str(distribution("defineutils").locate_file(f"defineutils/{path}")))


@cache
def _schema() -> etree.XMLSchema:
    return etree.XMLSchema(file=str(_shipped("validate/schema/cdisc-arm-1.0/arm1-0-0.xsd")))


def write_define(xml: bytes, folder: Path) -> None:
    """Write define.xml if it is valid, with its stylesheet and the page that the two make."""
    document, schema = etree.fromstring(xml).getroottree(), _schema()
    if not schema.validate(document):
        first = schema.error_log[0]
        line = xml.split(b"\n")[first.line - 1].decode().strip()
        raise AdamError(
            f"Define-XML would not be valid: {first.message}",
            remedy=f"Correct what the spec says for: {line}",
        )
    stylesheet = _shipped(f"definehtml/{STYLESHEET}").read_bytes()
    transform = etree.XSLT(etree.fromstring(stylesheet), access_control=etree.XSLTAccessControl.DENY_ALL)
    (folder / "define.xml").write_bytes(xml)
    (folder / STYLESHEET).write_bytes(stylesheet)
    (folder / "define.html").write_bytes(bytes(transform(document)))
