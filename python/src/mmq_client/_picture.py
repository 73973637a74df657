"""Paints a task's shapes, in the colours of the report's playback."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mmq_client import _pb
from mmq_client._errors import InputError

FRAMES_PER_SECOND = 10

_LONGER_SIDE = 512
_FLOOR = 0xF5F6F8
_SEATS = (0xD6336C, 0xF59F00, 0x7048E8, 0x0CA678, 0x1C7ED6, 0xA0522D)
_SHADES = (0xF3FAEC, 0xCCEBC5, 0x7BCCC4, 0x2B8CBE, 0x08509A)
_ROLES = {
    "target": 0x212529,
    "zone": 0x4DABF7,
    "obstacle": 0x868E96,
    "prey": 0x37B24D,
    "body": 0x748094,
    "ground": 0xCED4DA,
}
_ZONE_OPACITY = 0.22


def paint(drawing: _pb.DrawResponse) -> NDArray[np.uint8]:
    """Rows of RGB pixels. Every picture of a task has the same, even, size, as films need."""
    stage = drawing.stage
    low, high = np.array([stage.min_x, stage.min_y]), np.array([stage.max_x, stage.max_y])
    middle, extent = (low + high) / 2, np.maximum(high - low, 1e-9)
    width, height = (2 * max(1, round(side / 2)) for side in _LONGER_SIDE * extent / extent.max())
    # Most tasks have no walls, so the view widens where a seat or the prey leaves the stage.
    reach = extent / 2
    for shape in drawing.shapes:
        if shape.role in ("seat", "prey"):
            reach = np.fmax(reach, np.abs([shape.x1, shape.y1] - middle) + shape.radius)
    pixel = float((2 * reach / (width, height)).max())
    xs = middle[0] + (np.arange(width) - (width - 1) / 2) * pixel
    ys = middle[1] + (np.arange(height) - (height - 1) / 2) * pixel
    image = np.tile(_rgb(_FLOOR), (height, width, 1))
    _paint_shapes(image, xs, ys, pixel, (*stage.backdrop, *drawing.shapes))
    return np.ascontiguousarray(image[::-1].round(), np.uint8)


def _paint_shapes(
    image: NDArray[np.float32],
    xs: NDArray[Any],
    ys: NDArray[Any],
    pixel: float,
    shapes: Iterable[_pb.Shape],
) -> None:
    for shape in shapes:
        margin = shape.radius + pixel
        columns = _span(xs, shape.x1, shape.x2, margin)
        rows = _span(ys, shape.y1, shape.y2, margin)
        x = (xs[None, columns] - shape.x1).astype(np.float32)
        y = (ys[rows, None] - shape.y1).astype(np.float32)
        dx, dy = shape.x2 - shape.x1, shape.y2 - shape.y1
        if dx or dy:
            along = ((x * dx + y * dy) / (dx * dx + dy * dy)).clip(0, 1)
            x, y = x - along * dx, y - along * dy
        cover = ((shape.radius - np.sqrt(x * x + y * y)) / pixel + 0.5).clip(0, 1)
        if shape.role == "zone":
            cover *= _ZONE_OPACITY
        patch = image[rows, columns]
        patch += cover[..., None] * (_colour(shape) - patch)


def _span(centres: NDArray[Any], one: float, other: float, margin: float) -> slice:
    return slice(*np.searchsorted(centres, [min(one, other) - margin, max(one, other) + margin]))


def _colour(shape: _pb.Shape) -> NDArray[np.float32]:
    if shape.role == "seat":
        return _rgb(_SEATS[int(shape.value) % len(_SEATS)])
    if shape.role == "shade":
        levels, channels = np.linspace(0, 1, len(_SHADES)), np.stack([*map(_rgb, _SHADES)], 1)
        return np.array([np.interp(shape.value, levels, each) for each in channels], np.float32)
    return _rgb(_ROLES.get(shape.role, _ROLES["obstacle"]))


def _rgb(code: int) -> NDArray[np.float32]:
    return np.array([code >> 16, code >> 8 & 0xFF, code & 0xFF], np.float32)


class Window:
    """For the render mode "human"."""

    def __init__(self) -> None:
        try:
            import pygame
        except ImportError:
            raise InputError('render_mode="human" needs `pip install pygame-ce`') from None
        self._pygame: Any = pygame
        self._clock = self._pygame.time.Clock()

    def show(self, image: NDArray[np.uint8]) -> None:
        pygame, size = self._pygame, image.shape[1::-1]
        pygame.display.init()
        screen = pygame.display.get_surface()
        if screen is None or screen.get_size() != size:
            screen = pygame.display.set_mode(size)
        screen.blit(pygame.surfarray.make_surface(image.swapaxes(0, 1)), (0, 0))
        pygame.event.pump()
        pygame.display.flip()
        self._clock.tick(FRAMES_PER_SECOND)

    def close(self) -> None:
        self._pygame.display.quit()
