"""Telling the formats apart, by their content and not by their names."""

import io
import re

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.formats import (
    console,
    json_arrays,
    matlab,
    matrix_market,
    numpy_files,
    octave,
    pasted,
)
from hankel_exact.inputs.formats.workbooks import xls, xlsx
from hankel_exact.inputs.grid import Contents
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.sources import Input, open_archive
from hankel_exact.inputs.tables.decoding import decoded, split_lines
from hankel_exact.inputs.tables.pipeline import text_table

_UNREAD = {
    rb"\x89HDF": "this is HDF5 but not a MATLAB file; save the array as .npy, CSV or with -v7",
    rb"Octave-1-": "this is Octave's binary format, which is not read; save it with -v7 or -text",
    rb"\x80[\x02-\x05]": "this is a pickle, which is never loaded as it can run code; save it as .npy",
    rb"%PDF": "this is a PDF; paste the numbers into a text file",
    rb"\{\\rtf": "this is rich text (RTF); save it as plain text",
    rb"(?i)\s*<(?:\?xml|!doctype|html|table)": "this is XML or HTML; save the table as CSV or .xlsx",
    rb"PAR1.*\0|ARROW1|RD[XA][23]\n": "this is a Parquet, Arrow or R data file; save the table as CSV",
}


def contents_of(given: Input, options: Options, notes: list[str]) -> Contents:
    """Return what the input holds, and add to the notes how it was decoded."""
    if isinstance(given.content, bytes) and (binary := _binary(given.content, options)) is not None:
        return binary
    return _textual(decoded(given.content, options.encoding, notes), given.suffix, options)


def _binary(content: bytes, options: Options) -> Contents | None:
    version = matlab.version_of(content)
    for magic, message in _UNREAD.items():
        if version is None and re.match(magic, content[:200]):
            raise InputError(message)
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        archive = open_archive(content)
        if "xl/workbook.xml" in archive.namelist():
            return xlsx.sheets(content, archive, options)
        if {"xl/workbook.bin", "content.xml"} & set(archive.namelist()):
            raise InputError("this is an .xlsb or OpenDocument file; save the table as .xlsx or CSV")
        options.refuse_layout("an .npz file")
        return numpy_files.archived_arrays(archive, options.floats)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return xls.sheets(content, options)
    if content.startswith(b"\x93NUMPY"):
        options.refuse_layout("an .npy file")
        return numpy_files.single_array(io.BytesIO(content), options.floats)
    if version is not None:
        options.refuse_layout("a .mat file")
        return matlab.variables(content, version, options.floats)
    return None


def _textual(text: str, suffix: str, options: Options) -> Contents:
    if re.match(r"\s*%%?MatrixMarket\s", text, re.IGNORECASE):
        options.refuse_layout("a Matrix Market file")
        return matrix_market.matrix(text)
    if octave.is_octave_text(text):
        options.refuse_layout("an Octave file")
        return octave.variables(text)
    if (contents := json_arrays.contents(text, options, required=suffix == ".json")) is not None:
        return contents
    lines = split_lines(text, limits.MAX_SAMPLES)
    if (contents := pasted.contents(lines, options)) is not None:
        return contents
    if (grid := console.displayed_matrix(lines, options)) is not None:
        return grid
    matrix_market.refuse_without_banner(lines, suffix, options)
    return text_table(lines, options)
