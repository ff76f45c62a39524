import pytest

from adam.io.text import decode
from tests.io.support import refusal

TEXT = "label: Alzheimer’s µg\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_note(encoding):
    assert decode(TEXT.encode(encoding), where="a.yaml") == (TEXT, ())


def test_windows_1252_is_assumed_with_a_note():
    text, (note,) = decode(TEXT.encode("cp1252"), where="a.yaml")
    assert text == TEXT
    assert "a.yaml" in note and "Windows-1252" in note


def test_a_named_encoding_is_used_unless_a_mark_says_otherwise():
    assert decode("頭痛".encode("shift_jis"), where="a", encoding="shift_jis") == ("頭痛", ())
    assert decode(b"\x92", where="a", encoding="WLATIN1") == ("’", ())
    assert decode(TEXT.encode("utf-16"), where="a", encoding="cp1252") == (TEXT, ())


def test_undecodable_text_is_placed():
    assert "a.csv:2: byte 0x81" in refusal(decode, b"ok\n\x81", where="a.csv")


def test_a_stray_byte_does_not_garble_the_rest():
    assert "a.csv:2: byte 0xE9" in refusal(decode, "Müller\n".encode() + b"\xe9", where="a.csv")


@pytest.mark.parametrize("encoding", ["klingon", "zip"])
def test_unknown_encoding(encoding):
    assert "unknown encoding" in refusal(decode, b"x", where="a", encoding=encoding)
