"""A tree of square leaves, grown by plain recursion and seen by one ray at a time."""

import numpy as np

RULES = """\
axiom: A(1)
A(s) -> f(s) /(97) [&(30) A(s*0.76)] [&(-38) A(s*0.7)]
homomorphism
A(s) -> &(50) leaf(s*{size})
"""
SQUARE = "v -0.5 0 0\nv 0.5 0 0\nv 0.5 1 0\nv -0.5 1 0\nf 1 2 3 4\n"


def turned(first, second, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return first * cos + second * sin, second * cos - first * sin


def leaves(n, size):
    """For each leaf: its corner, and its sides along the texture's u and v."""
    place, heading, left, up = np.array([[[0.0, 0, 0]], [[0, 1, 0]], [[-1, 0, 0]], [[0, 0, 1]]])
    scale = np.ones((1, 1))
    for _ in range(n):
        place = place + heading * scale
        left, up = turned(left, up, -97)
        heading, up = map(np.vstack, zip(turned(heading, up, -30), turned(heading, up, 38)))
        place, left = np.vstack([place, place]), np.vstack([left, left])
        scale = np.vstack([scale * 0.76, scale * 0.7])
    heading, _ = turned(heading, up, -50)
    scale = scale * size
    return place + left * scale / 2, -left * scale, heading * scale


def true_picture(quads, texture, center, scale, side, rays=4):
    """RGBA as seen down z, with the colours multiplied by the coverage."""
    count = side * rays
    nearest, colours = np.full((count, count), -np.inf), np.zeros((count, count, 4))
    to_rays = np.array([scale * rays, -scale * rays, 1])
    corner, across, along = quads
    corner = (corner - [*center, 0]) * to_rays + [count / 2, count / 2, 0]
    for at, a, b in zip(corner, across * to_rays, along * to_rays):
        box = np.array([at, at + a, at + b, at + a + b])[:, :2]
        low, high = (np.clip(end, 0, count).astype(int) for end in (box.min(0), box.max(0) + 1))
        window = np.s_[low[1] : high[1], low[0] : high[0]]
        y, x = np.mgrid[window] + 0.5 - at[1::-1, None, None]
        area = a[0] * b[1] - a[1] * b[0]
        u, v = (x * b[1] - y * b[0]) / area, (y * a[0] - x * a[1]) / area
        rows, columns = texture.shape[:2]
        texel = texture[(-v % 1 * rows).astype(int), (u % 1 * columns).astype(int)]
        z = at[2] + u * a[2] + v * b[2]
        hit = (abs(u - 0.5) < 0.5) & (abs(v - 0.5) < 0.5) & (texel[..., 3] > 127)
        hit &= z > nearest[window]
        nearest[window][hit], colours[window][hit] = z[hit], texel[hit]
    return colours.reshape(side, rays, side, rays, 4).mean(axis=(1, 3))
