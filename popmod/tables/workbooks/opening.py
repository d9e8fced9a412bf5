"""Tell a workbook's format by its content, whatever its name, and read the sheets wanted."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from popmod import limits
from popmod.errors import InputError, Place, quoted, suggest
from popmod.messages import Option
from popmod.tables.workbooks.worksheet import Choose, Worksheet, check_sheets, unpacks_too_far

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_BARE_XLS = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND, *_BARE_XLS))


def read_workbook(content: bytes, source: str, wanted: str | None) -> list[Worksheet]:
    """The sheet that is wanted, or else every visible one."""
    choose = partial(_choose, source, wanted)
    with _reading(source):
        if content.startswith(_ZIP):
            return _zipped(content, source, choose)
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise _locked(source)
        from popmod.tables.workbooks import xls

        return xls.read(content, source, choose)


def read_markup(text: str, source: str, wanted: str | None) -> list[Worksheet] | None:
    """The tables of a web page or of Excel's XML; None if the text is neither."""
    if "<" not in text and "MIME-Version" not in text:
        return None
    from popmod.tables.workbooks import markup

    with _reading(source):
        return markup.read(text, source, partial(_choose, source, wanted))


def _locked(source: str) -> InputError:
    return Place(source).error(
        "the workbook is password-protected", "save a copy with no password", code="workbook-locked"
    )


def _choose(source: str, wanted: str | None, visible: dict[str, bool]) -> list[str]:
    if wanted is None:
        check_sheets(sum(visible.values()), source)
        if not any(visible.values()):
            raise Place(source).error(
                "no sheet is visible",
                "unhide one",
                ("name it with ", Option("sheet")),
                code="no-visible-sheet",
            )
        return [name for name, shown in visible.items() if shown]
    alike = [name for name in visible if name.strip().casefold() == wanted.strip().casefold()]
    if wanted not in visible and len(alike) != 1:
        raise Place(source).error(
            f"no sheet {quoted(wanted)}", suggest(wanted, visible), code="no-such-sheet"
        )
    return [wanted] if wanted in visible else alike


@contextmanager
def _reading(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # parsers let any error through, and calamine's can be a panic
        if "encrypted" in str(error):
            raise _locked(source) from None
        raise Place(source).error(
            f"cannot be read as a workbook, and may be damaged ({str(error)[:100]})",
            "open it in a spreadsheet and save it again as .xlsx or CSV",
            code="workbook-damaged",
        ) from None


def _zipped(content: bytes, source: str, choose: Choose) -> list[Worksheet]:
    place = Place(source)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_UNPACKED_BYTES:
            raise unpacks_too_far(source)
        names = set(archive.namelist())
        manifest = (
            archive.read("META-INF/manifest.xml") if "META-INF/manifest.xml" in names else b""
        )
        if b"encryption-data" in manifest:
            raise _locked(source)
        if "content.xml" in names:
            from popmod.tables.workbooks import ods

            styles = archive.read("styles.xml") if "styles.xml" in names else b""
            return ods.read(archive.read("content.xml"), styles, source, choose)
    if "xl/workbook.bin" in names:
        from popmod.tables.workbooks import xlsb

        return xlsb.read(content, source, choose)
    if "[Content_Types].xml" not in names or "word/document.xml" in names:
        raise place.error(
            "this is a zip archive or a document, not a workbook",
            "take the table out of it, and save that as .xlsx or CSV",
            code="not-a-workbook",
        )
    from popmod.tables.workbooks import xlsx

    return xlsx.read(content, source, choose)
