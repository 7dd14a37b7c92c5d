"""Letters for the town names of the offline map.

The names belong in the base map, under the street tiles, or they would show twice when the tiles
load. The base map takes letters only as signed distance fields in a protocol buffer, normally
from a font server; here they are made from Pillow's built-in font.
"""

import base64
import string
import unicodedata
from functools import cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

LETTERS = string.ascii_letters + " .'-"
# Fixed by the glyph format: 24-pixel letters, a 3-pixel border, and the edge at 3/4 of a field
# that falls off over 8 pixels.
SIZE, BORDER, EDGE, FALL_OFF = 24, 3, 0.75, 8
OVERSAMPLING = 2


def in_letters(name: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", name) if c in LETTERS)


@cache
def glyphs_address() -> str:
    font = ImageFont.load_default(SIZE * OVERSAMPLING)
    stack = _field(1, b"towns") + _field(2, b"0-255")
    stack += b"".join(_field(3, _glyph(font, letter)) for letter in LETTERS)
    content = base64.b64encode(_field(1, stack)).decode()
    # The map insists on both placeholders; in the fragment they change nothing.
    return f"data:application/x-protobuf;base64,{content}#{{fontstack}}{{range}}"


def _glyph(font: ImageFont.FreeTypeFont | ImageFont.ImageFont, letter: str) -> bytes:
    left, top, right, bottom = (int(edge) // OVERSAMPLING for edge in font.getbbox(letter))
    width, height = right - left + 1, bottom - top + 1
    size = ((width + 2 * BORDER) * OVERSAMPLING, (height + 2 * BORDER) * OVERSAMPLING)
    image = Image.new("L", size)
    corner = ((BORDER - left) * OVERSAMPLING, (BORDER - top) * OVERSAMPLING)
    ImageDraw.Draw(image).text(corner, letter, fill=255, font=font)
    numbers = {
        1: ord(letter),
        3: width,
        4: height,
        5: _zigzag(left),
        6: _zigzag(-top),
        7: round(font.getlength(letter) / OVERSAMPLING),
    }
    bitmap = _field(2, _distance_field(np.asarray(image) > 100))
    return bitmap + b"".join(_varint(tag << 3) + _varint(n) for tag, n in numbers.items())


def _distance_field(inked: np.typing.NDArray[np.bool_]) -> bytes:
    rows, columns = (np.arange(size, dtype=np.float32) for size in inked.shape)

    def distance_to(target: np.typing.NDArray[np.bool_]) -> np.typing.NDArray[np.float32]:
        squares = np.where(target, np.float32(0), np.float32(1e6))
        squares = (squares[:, None, :] + np.square(columns[:, None] - columns)).min(axis=2)
        squares = (squares[None] + np.square(rows[:, None] - rows)[:, :, None]).min(axis=1)
        distances: np.typing.NDArray[np.float32] = np.sqrt(squares)
        return distances

    outside = np.where(inked, 0.5 - distance_to(~inked), distance_to(inked) - 0.5) / OVERSAMPLING
    blocks = outside.reshape(-1, OVERSAMPLING, len(columns) // OVERSAMPLING, OVERSAMPLING)
    field = 255 * np.clip(EDGE - blocks.mean(axis=(1, 3)) / FALL_OFF, 0, 1)
    return bytes(field.astype(np.uint8))


def _field(tag: int, content: bytes) -> bytes:
    return _varint(tag << 3 | 2) + _varint(len(content)) + content


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _zigzag(number: int) -> int:
    return 2 * number if number >= 0 else -2 * number - 1
