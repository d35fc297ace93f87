"""From bytes to text: the one place that knows of compression, byte-order marks and code pages."""

import codecs
import gzip
import io
import re
import zlib
from contextlib import suppress

from sparehop.model.errors import InputError
from sparehop.model.limits import MAX_FILE_BYTES, check_file_size

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive, or a document other than an Excel workbook; save the sheet as CSV or .xlsx, "
    "or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office document; save the sheet as CSV or .xlsx",
    b"%PDF": "a PDF document, which holds no network that can be read",
    b"\x89PNG": "a picture; from draw.io, save the diagram as .drawio or XML",
    b"\xff\xd8\xff": "a picture, which holds no network that can be read",
    b"{\\rtf": "rich text; save it as plain text",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
}
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "koi8_r", "cp866", "cp932", "gb18030", "cp949", "big5"]
_SAMPLE = 1 << 16


def decoded(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Return a file's text and, if its encoding had to be guessed, a warning that says so."""
    check_file_size(len(data))
    if data.startswith(b"\x1f\x8b"):
        data = _unpacked(data)
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"the file is {kind}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if certain := marked or encoding or _unmarked_utf16(data):
        return _strictly(data, certain), None
    if data[:_SAMPLE].count(0) > len(data[:_SAMPLE]) // 20:
        raise InputError("the file is not text")
    # Also before a declared encoding: editors save as UTF-8 and leave the declaration as it was.
    with suppress(UnicodeDecodeError):
        return data.decode(), None
    if declared := re.match(rb"\s*<\?xml[^>]{0,99}encoding=[\"']([\w.-]+)", data):
        with suppress(InputError):
            if (text := _strictly(data, declared[1].decode())).lstrip().startswith("<"):
                return text, None
    return _nearly_utf8(data) or _guessed(data)


def _nearly_utf8(data: bytes) -> tuple[str, str] | None:
    text = data.decode(errors="replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * strays:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    return text, f"bytes that are not UTF-8 were replaced, the first on line {line}"


def _unpacked(data: bytes) -> bytes:
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged or cut short") from None
    check_file_size(len(data), "once decompressed")
    return data


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) < len(data[:_SAMPLE]) / 8 or min(even, odd) * 8 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _strictly(data: bytes, encoding: str) -> str:
    try:
        # These are codecs but no character sets, and some take quadratic time.
        if re.search("punycode|idna|escape|undefined", codecs.lookup(encoding).name):
            raise LookupError
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"the text is not valid {encoding}", f"line {line}") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; give one such as utf-8, cp1252 or shift_jis") from None


def _guessed(data: bytes) -> tuple[str, str]:
    start = max(0, data.rfind(b"\n", 0, len(data) - len(data.lstrip(bytes(range(128))))))
    sample = b"\n".join(line for line in data[start : start + _SAMPLE].splitlines() if not line.isascii())
    # Statistics cannot tell Latin code pages apart by a few place names, but they do find other scripts.
    encoding = min(_LATIN, key=lambda name: _oddness(sample.decode(name, "replace")))
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) * 2 > len(re.findall(rb"[\x80-\xff]", sample)):
        from charset_normalizer import from_bytes

        match = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
        encoding = match.encoding if match else encoding
        # Chinese read as Korean has ideographs among its syllables, which Korean names seldom do.
        if encoding == "cp949" and re.search("[\u4e00-\u9fff]", sample.decode(encoding, "replace")):
            encoding = "gb18030"
    text = data.decode(encoding, "replace")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", sample.decode(encoding, "replace"))
    return text, (
        f"the file is not UTF-8 and was read as {encoding}, which gives {word[0] if word else ''!r}; "
        "if that is wrong, name the encoding or save the file as UTF-8"
    )


def _oddness(text: str) -> int:
    """Count what names do not hold: unassigned bytes, symbols within words, and capitals after small letters."""
    score = 5 * text.count("\ufffd")
    for before, letter, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if not letter.isascii() and letter not in "\xa0\u2019\u2013" and (before.isalpha() or after.isalpha()):
            score += not letter.isalpha() or letter in "ªºµƒ\u02c6ˇŸ" or (before.islower() and letter.isupper())
    return score
