#!/usr/bin/env python3
"""Draws the textures of the bundled plants into data_in/textures/. It needs NumPy and Pillow.

In each, x runs from -1 to 1 across the organ, and y from 0 at its base to 1 at its tip.
"""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageColor

Field = NDArray[np.floating[Any]]
FOLDER = Path(__file__).resolve().parent.parent / "data_in" / "textures"


class Canvas:
    def __init__(self, width: int, height: int, colour: str) -> None:
        self.x, self.y = np.meshgrid(
            (np.arange(width) + 0.5) * 2 / width - 1, 1 - (np.arange(height) + 0.5) / height
        )
        self.pixels = np.zeros((height, width, 3)) + ImageColor.getrgb(colour)
        self.random = np.random.default_rng(1)

    def paint(self, colour: str, cover: Field) -> None:
        self.pixels += (ImageColor.getrgb(colour) - self.pixels) * np.clip(cover, 0, 1)[..., None]

    def noise(self, across: float, along: float) -> Field:
        """Noise of deviation 1 that tiles, with about that many waves each way."""
        height, width = self.x.shape
        rows = np.fft.fftfreq(height, 1 / height)[:, None] / along
        columns = np.fft.fftfreq(width, 1 / width) / across
        spectrum = np.fft.fft2(self.random.normal(size=self.x.shape))
        field: Field = np.fft.ifft2(spectrum * np.exp(-(rows**2) - columns**2)).real
        return np.asarray((field - field.mean()) / field.std())

    def mottle(self, strength: float, across: float, along: float) -> None:
        self.pixels *= (1 + strength * self.noise(across, along))[..., None]

    def save(self, name: str, alpha: Field | None = None) -> None:
        image = Image.fromarray(np.clip(self.pixels, 0, 255).round().astype(np.uint8))
        if alpha is None:
            image.save(FOLDER / name, quality=86, optimize=True)
            return
        image.putalpha(Image.fromarray((np.clip(alpha, 0, 1) * 255).astype(np.uint8)))
        image.quantize(256).save(FOLDER / name, optimize=True)


def bell(distance: Field, width: ArrayLike) -> Field:
    return np.asarray(np.exp(-((distance / np.asarray(width)) ** 2)))


def stripes(place: Field, width: float) -> Field:
    """A line at each whole number."""
    return bell(place - place.round(), width)


def oak_leaf() -> None:
    leaf = Canvas(192, 320, "#4d7f2c")
    out = np.abs(leaf.x)
    # A vein leaves the midrib for each lobe, and the two sides take turns.
    vein = 5.6 * (leaf.y - 0.2 * out * (0.4 + leaf.y)) + np.where(leaf.x > 0, 0.15, 0.6)
    along = np.clip((leaf.y - 0.05) / 0.94, 0, 1)
    outline = np.sin(np.pi * along**1.35) ** 0.62 * (0.5 + 0.48 * abs(np.cos(np.pi * vein)) ** 0.7)
    leaf.paint("#689a36", 0.35 + 0.25 * leaf.noise(3, 4))
    leaf.paint("#3a6a26", 0.45 * stripes(vein + 0.5, 0.28))
    leaf.paint("#86ac4c", 0.3 * bell(leaf.noise(22, 36), 0.25))
    leaf.paint("#a9c063", 0.75 * stripes(vein, 0.04) * (1 - 0.6 * out))
    leaf.paint("#bcc872", bell(out, 0.035 * (1.15 - leaf.y)))
    stalk = np.where(leaf.y < 0.3, 0.035, -1)
    leaf.save("oak_leaf.png", 0.5 + 60 * (np.maximum(outline - 0.01, stalk) - out))


def oak_bark() -> None:
    bark = Canvas(256, 256, "#7b6a56")
    furrows = bark.noise(17, 3) + 0.25 * bark.noise(40, 22)
    bark.paint("#a0937d", 0.45 * abs(furrows) - 0.1)
    bark.paint("#76805a", 0.3 * bark.noise(3, 3))
    bark.paint("#4a3d30", 0.4 * bell(bark.noise(10, 20), 0.16))
    bark.paint("#2f261d", 0.9 * bell(furrows, 0.4))
    bark.mottle(0.07, 90, 70)
    bark.save("oak_bark.jpg")


def maize_leaf() -> None:
    leaf = Canvas(128, 512, "#4a8a34")
    leaf.paint("#9dbb58", bell(leaf.y, 0.14))
    leaf.paint("#3a7530", 0.35 + 0.25 * leaf.noise(7, 2))
    leaf.paint("#7fae54", 0.4 * stripes(9 * leaf.x, 0.16))
    leaf.paint("#d5e2a6", 1.1 * bell(leaf.x, 0.11 * (1.05 - leaf.y)) * (1 - 0.5 * leaf.y))
    leaf.mottle(0.025, 40, 8)
    leaf.save("maize_leaf.jpg")


def maize_ear() -> None:
    husk = Canvas(128, 128, "#9dbb62")
    husk.paint("#6d9c45", 0.4 + 0.35 * husk.noise(14, 1))
    husk.paint("#d2dd9c", 0.5 * stripes(14 * husk.x, 0.2))
    husk.paint("#4f7c35", 0.7 * stripes(1.5 * husk.x + 0.5 * husk.y, 0.03))
    husk.save("maize_ear.jpg")


def lily_petal() -> None:
    petal = Canvas(256, 512, "#fff3f6")
    out = np.abs(petal.x)
    streaks = 0.06 * petal.noise(45, 3)
    blush = bell(out, 0.62 * np.sin(np.pi * petal.y) ** 0.8) * (1 + streaks)
    petal.paint("#f58db7", 1.5 * blush + streaks)
    petal.paint("#d92f72", 1.1 * blush**4 * bell(petal.y - 0.48, 0.36))
    petal.paint("#f8efa0", 1.2 * bell(petal.y - 0.12, 0.15) * bell(out, 0.5))
    petal.paint("#8fb94e", 1.2 * bell(petal.y, 0.2) * bell(out, 0.22))
    petal.paint("#b3255f", 0.35 * bell(out - 0.035, 0.014) * (petal.y > 0.25))
    for x, y, size in petal.random.uniform((-0.62, 0.27, 0.6), (0.62, 0.66, 1.3), (110, 3)):
        distance = np.hypot(petal.x - x, 3 * (petal.y - y))
        petal.paint("#8e123f", 2 * bell(distance, 0.03 * size * (1.05 - y)) * (abs(x) > 0.08))
    petal.save("lily_petal.jpg")


def lily_leaf() -> None:
    leaf = Canvas(96, 256, "#3f7d35")
    veins = 2.5 * leaf.x / (np.sin(np.pi * leaf.y) ** 0.8 + 0.05)
    leaf.paint("#74a447", bell(leaf.y, 0.25))
    leaf.paint("#2c642c", 0.6 * stripes(veins, 0.14))
    leaf.paint("#93bb62", 0.8 * bell(leaf.x, 0.045))
    leaf.mottle(0.03, 12, 5)
    leaf.save("lily_leaf.jpg")


if __name__ == "__main__":
    for draw in (oak_leaf, oak_bark, maize_leaf, maize_ear, lily_petal, lily_leaf):
        draw()
