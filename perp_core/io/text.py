"""From a file to clean text or JSON, however it was saved."""

import codecs
import gzip
import json
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any

from perp_core.io import limits
from perp_core.model import InputError
from perp_core.model.letters import PLAIN_LETTERS

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP = b"\x1f\x8b"
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as .xlsx or CSV",
    b"%PDF": "a PDF. Export the data as CSV",
    _GZIP: "compressed with gzip twice. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it first, or compress it with gzip",
    b"\xfd7zXZ": "compressed with xz. Unpack it first, or compress it with gzip",
    b"PAR1": "a Parquet file. Export the data as CSV",
    b"PK\x03\x04": "a zip archive. Unpack it first",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 932, 949, 950)] + ["gb18030", "mac_roman"]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Two-byte code pages are valid UTF-8 here and there by chance, right beside bytes that are not.
_CHANCE_UTF8 = re.compile("[\udc80-\udcff][\x80-\ud7ff]|[\x80-\ud7ff][\udc80-\udcff]")
# Western text has no long runs of accents, and no symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4}|[\ufffd¤¥¦¨ª¬¯¸¼¾ƒ†‡ˆ‰˜Ÿ]|[£³¹¡¿±¶][A-Za-zÀ-ÿ](?<=[a-zà-ÿ])")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]")


def tidy(value: object) -> str:
    """A value as one line of printable text; None is empty."""
    text = "" if value is None else str(value)
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A name without case, accents, spaces or punctuation: 'Power (kW)' is 'powerkw'."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(PLAIN_LETTERS)
    return "".join(filter(str.isalnum, letters))


def shown(value: object) -> str:
    """A user's value in quotes, short enough for a message."""
    text = tidy(value)
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def listing(names: Sequence[str]) -> str:
    """Some of a user's names, for a message."""
    return ", ".join(map(shown, names[:20])) + (" and more" if len(names) > 20 else "")


def plural(count: int, noun: str) -> str:
    """'1 port' or '1,200 ports'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass
class Source:
    """An input file. `notes` collects whatever had to be assumed in reading it."""

    name: str
    data: bytes
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, path: str | Path, encoding: str | None = None) -> "Source":
        """The file at a path. A gzipped one is unpacked, whatever it is called."""
        file = Path(path)
        try:
            limits.check_limit(file.name, file.stat().st_size / limits.MB, limits.MAX_FILE_MB, "MB")
            with file.open("rb") as stream:
                # A pipe has no size, so the limit also holds while reading.
                data = stream.read(limits.MAX_FILE_MB * limits.MB + 1)
        except OSError as error:
            raise InputError(f"Cannot read {file}: {error.strerror or error}. Check the path.") from error
        limits.check_limit(file.name, len(data) / limits.MB, limits.MAX_FILE_MB, "MB")
        if data.startswith(_GZIP):
            data = _gunzip(file.name, data)
        if not data.strip():
            raise InputError(f"{file.name} is empty. Export or download it again.")
        return cls(file.name, data, encoding)

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @contextmanager
    def archive(self) -> Iterator[zipfile.ZipFile]:
        """The file as a zip archive, once its unpacked size is known to be within the limit."""
        try:
            with zipfile.ZipFile(BytesIO(self.data)) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
                limits.check_limit(self.name, unpacked / limits.MB, limits.MAX_UNPACKED_MB, "MB unpacked")
                yield archive
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(f"{self.name} is damaged or locked ({error}). Save it again.") from error

    @cached_property
    def text(self) -> str:
        """The decoded content, without a byte-order mark or a Markdown code fence around it."""
        for magic, kind in _OTHER_FILES.items():
            if self.data.startswith(magic):
                raise InputError(f"{self.name} is {kind}.")
        text = self._decode().lstrip("\ufeff").replace("\x00", "")
        if re.match(r"\s*<(\?xml|!doctype|html)", text, re.IGNORECASE):
            raise InputError(f"{self.name} is a web page or XML. Download the data as CSV or JSON.")
        if text.startswith("```"):
            return "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
        return text

    @property
    def is_json(self) -> bool:
        return re.match(r'\s*(\{|\[\s*([\[\]{"\d]|$)|//.*\s*[\[{])', self.text) is not None

    def json(self) -> Any:
        """The parsed document. Several documents in a row (JSON Lines) come as a list."""
        try:
            document = _parse_json(self.text)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{self.name} is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. "
                "Look there for a stray comma or a comment, or download it again if it was cut short."
            ) from error
        except ValueError as error:
            raise InputError(f"{self.name} holds a number too long to read. Correct it.") from error
        except RecursionError:
            document, depth = None, limits.MAX_NESTING + 1
        else:
            depth = _depth(document)
        limits.check_limit(self.name, depth, limits.MAX_NESTING, "levels of nesting")
        return document

    def _decode(self) -> str:
        marked = next((name for mark, name in _MARKS if self.data.startswith(mark)), None)
        encoding = marked or self.encoding or _unmarked_utf16(self.data) or "utf-8"
        try:
            return self.data.decode(encoding)
        except LookupError as error:
            raise InputError(f"Unknown encoding {shown(encoding)}. Use a name such as cp1252.") from error
        except UnicodeError as error:
            if encoding == "utf-8" and not self.encoding:
                return self._decode_legacy()
            raise InputError(
                f"{self.name} is not {encoding} text throughout. Save it as UTF-8, or name its true encoding."
            ) from error

    def _decode_legacy(self) -> str:
        if re.search(rb"[\x00-\x08]", self.data[:4096]):
            raise InputError(f"{self.name} is not a text file. Export the data as CSV.")
        mixed = self.data.decode("utf-8", "surrogateescape")
        strays = len(_STRAY_BYTE.findall(mixed))
        mostly_utf8 = len(mixed) - len(mixed.encode("ascii", "ignore")) >= 2 * strays
        if mostly_utf8 and not _CHANCE_UTF8.search(mixed):
            self.notes.append(f"{plural(strays, 'byte')} of this UTF-8 file had to be read as Windows-1252.")
            return _STRAY_BYTE.sub(
                lambda byte: bytes([ord(byte[0]) & 255]).decode("cp1252", "replace"), mixed
            )
        western = self.data.decode("cp1252", "replace")
        accents = len(western) - len(western.encode("ascii", "ignore"))
        if len(_NOT_WESTERN.findall(western)) * 50 < accents:
            self.notes.append(
                "The file is not UTF-8 and was read as Windows-1252. "
                "If letters look wrong, name its encoding."
            )
            return western
        raise self._unknown_code_page(mixed)

    def _unknown_code_page(self, mixed: str) -> InputError:
        from charset_normalizer import from_bytes

        stray = _STRAY_BYTE.search(mixed)
        line = mixed.count("\n", 0, stray.start() if stray else 0) + 1
        guess = from_bytes(self.data[: limits.MB], cp_isolation=_CODE_PAGES).best()
        return InputError(
            f"{self.name} is not UTF-8 (see line {line}), and its code page cannot be told for certain. "
            f"Save it as UTF-8, or name its encoding, "
            f"perhaps {guess.encoding if guess else 'cp1252'} (--encoding; for trips, --trips-encoding)."
        )


def _gunzip(name: str, data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=BytesIO(data)) as stream:
            # The size that a gzip file states may be false, so unpacking stops just past the limit.
            unpacked = stream.read(limits.MAX_FILE_MB * limits.MB + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged gzip file ({error}). Download or pack it again.") from error
    limits.check_limit(name, len(unpacked) / limits.MB, limits.MAX_FILE_MB, "MB once unpacked")
    if unpacked[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{name} is a tar archive. Unpack it first.")
    return unpacked


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for name, high_bytes, low_bytes in (("le", head[1::2], head[::2]), ("be", head[::2], head[1::2])):
        if high_bytes.count(0) * 2 > len(high_bytes) and low_bytes.count(0) * 4 < len(low_bytes):
            return f"utf-16-{name}"
    return None


def _parse_json(text: str) -> Any:
    decoder, blank = json.JSONDecoder(strict=False), re.compile(r"\s*")
    documents: list[Any] = []
    position = len(text) - len(text.lstrip())
    while not documents or position < len(text):
        document, position = decoder.raw_decode(text, position)
        documents.append(document)
        position = gap.end() if (gap := blank.match(text, position)) else position
    return documents[0] if len(documents) == 1 else documents


def _depth(document: Any) -> int:
    depth, level = 0, [document]
    while level := [node for node in level if isinstance(node, dict | list)]:
        depth += 1
        level = [child for node in level for child in (node.values() if isinstance(node, dict) else node)]
    return depth
