"""Reads a lamp's measured intensities from an IES file (ANSI/IES LM-63), into an even table of directions."""

import re

import bpy
import numpy as np

# Cycles takes 177.83 lumens to a watt, and counts a lamp's watts over the whole sphere.
_WATTS_PER_CANDELA = 4 * np.pi / 177.83
_TYPE_C = 1
_HEADER_NUMBERS = 13
_ROWS, _COLUMNS = 145, 721


class ProfileError(ValueError):
    """The text is no IES file that can be used."""


def profile(text: str) -> np.ndarray:
    """Rows go once around the axis, and columns from straight down to straight up."""
    around, down, values = _measurements(text)
    if around[0] == 90:
        around = around - 90
    if len(around) == 1:
        around, values = np.array([0.0, 360.0]), np.repeat(values, 2, axis=0)
    for mirror in (90, 180):
        if around[-1] == mirror:
            around, values = (
                np.append(around, 2 * mirror - around[-2::-1]),
                np.vstack([values, values[-2::-1]]),
            )
    if around[-1] < 360:
        around, values = np.append(around, 360), np.vstack([values, values[:1]])
    # The spline goes on around the axis, and over the poles.
    padded = np.vstack([values[-2], values, values[1]])
    if bpy.app.version < (5, 0, 0):
        # That Cycles does not close the circle, which makes a round profile 8% brighter.
        padded[[0, -1]] = 0
    values = _resampled(padded, around, np.linspace(0, 360, _ROWS)).T
    padded = np.vstack([values[1 if down[0] == 0 else 0], values, values[-2 if down[-1] == 180 else -1]])
    return np.maximum(_resampled(padded, down, np.linspace(0, 180, _COLUMNS)).T, 0)


def _measurements(text: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    tilt = re.search(r"^\s*TILT\s*=\s*(\S*)", text, re.MULTILINE)
    if tilt is None:
        raise ProfileError("it has no TILT line")
    words = re.match(r"[-+.\deE,\s]*", text[tilt.end() :])
    try:
        numbers = np.array((words[0] if words else "").replace(",", " ").rstrip("eE").split(), float)
        if tilt[1] == "INCLUDE":
            numbers = numbers[2 + 2 * int(numbers[1]) :]
        header, rest = numbers[:_HEADER_NUMBERS], numbers[_HEADER_NUMBERS:]
        columns, rows = int(header[3]), int(header[4])
        down, around, values, _ = np.split(rest, np.cumsum([columns, rows, rows * columns]))
        values = values.reshape(rows, columns) * header[[2, 10, 11]].prod() * _WATTS_PER_CANDELA
    except (ValueError, IndexError, OverflowError) as error:
        raise ProfileError("its numbers are broken or cut short") from error
    if header[5] != _TYPE_C:
        raise ProfileError("its photometry is not of type C")
    if columns < 2 or rows < 1 or (np.diff(down) <= 0).any() or (np.diff(around) <= 0).any():
        raise ProfileError("its angles do not rise")
    return around, down, values


def _resampled(padded: np.ndarray, angles: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """A Catmull-Rom spline through the rows, which go one past `angles` at each end. Zero outside."""
    place = np.interp(wanted, angles, np.arange(len(angles)))
    index = np.minimum(place.astype(int), len(angles) - 2)
    t = (place - index)[:, None]
    a, b, c, d = (padded[index + shift] for shift in range(4))
    spline = b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (d - a + 3 * (b - c)))) / 2
    return spline * ((wanted >= angles[0]) & (wanted <= angles[-1]))[:, None]
