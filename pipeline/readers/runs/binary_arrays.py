"""The arrays of mzML and mzXML: base64, and zlib under that."""

import binascii
import zlib

import pybase64

from pipeline.files import limits
from pipeline.messages import message
from pipeline.readers.runs.content import DamagedError


def _from_base64(encoded: bytes) -> bytes:
    try:
        return pybase64.b64decode(encoded, validate=True)
    except binascii.Error:
        return pybase64.b64decode(encoded.translate(None, b" \t\r\n"), validate=True)


def unpack(encoded: bytes, zipped: bool, name: str) -> bytes:
    """Base64, then zlib, within the limit on expansion."""
    try:
        data = _from_base64(encoded)
        if not (zipped and data):
            return data
        inflater = zlib.decompressobj()
        room = min(
            max(len(data) * limits.EXPANSION, limits.EXPANSION_FREE_BYTES), limits.ARRAY_BYTES
        )
        unpacked = inflater.decompress(data, room + 1)
    except (binascii.Error, zlib.error):
        raise DamagedError(message("a binary array is damaged")) from None
    if not inflater.eof:
        limits.check_expansion(name, len(data), len(unpacked), limits.ARRAY_BYTES)
        raise DamagedError(message("a binary array is cut short"))
    return unpacked
