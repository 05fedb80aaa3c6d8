"""One ray at a time against every shape, and a shrub to cast them at."""

import numpy as np

from oracle.leafy_tree import turned

SHRUB = """\
organ: leaf bract
surface: leaf = square.obj
texture: leaf = holes.png
axiom: A(1)
iterations: 3
A(s) -> !(s/6) F(s) /(97) [&(70) bract(s/2)] [&(30) A(s*0.76)] [&(-38) A(s*0.7)]
homomorphism
A(s) -> &(50) leaf(s*2)
bract(s) -> {. f(s) . +(90) f(s) . +(90) f(s) .}
"""


def shrub():
    """Tubes as (start, end, radius), and quads as (corner, side, side, kind) in word order."""
    tubes, quads = [], []

    def grow(place, heading, left, up, size, rounds):
        if rounds == 0:
            along, _ = turned(heading, up, -50)
            return quads.append((place + left * size, -2 * size * left, 2 * size * along, "leaf"))
        end = place + heading * size
        tubes.append((place, end, size / 12))
        left, up = turned(left, up, -97)
        quads.append((end, turned(heading, up, -70)[0] * size / 2, left * size / 2, "bract"))
        for degrees, shrink in [(-30, 0.76), (38, 0.7)]:
            onward, over = turned(heading, up, degrees)
            grow(end, onward, left, over, size * shrink, rounds - 1)

    grow(*np.array([[0.0, 0, 0], [0, 1, 0], [-1, 0, 0], [0, 0, 1]]), 1, 3)
    return tubes, quads


def dot(a, b):
    return (a * b).sum(-1)


def to_axis(points, start, end):
    span = end - start
    return (
        points
        - start
        - span * np.clip(dot(points - start, span) / dot(span, span), 0, 1)[..., None]
    )


def enter_tube(eye, rays, start, end, radius):
    """The distance to a segment is convex along a ray: find its least, and halve toward the eye."""

    def gap(t):
        return np.linalg.norm(to_axis(eye + rays * t[..., None], start, end), axis=-1)

    low, high = np.zeros(rays.shape[:-1]), np.full(rays.shape[:-1], 1e5)
    for _ in range(70):
        first, second = (2 * low + high) / 3, (low + 2 * high) / 3
        falls = gap(first) > gap(second)
        low, high = np.where(falls, first, low), np.where(falls, high, second)
    is_hit, low = gap(high) < radius, 0 * low
    for _ in range(45):
        middle = (low + high) / 2
        is_inside = gap(middle) < radius
        low, high = np.where(is_inside, low, middle), np.where(is_inside, middle, high)
    return np.where(is_hit, high, np.inf), to_axis(
        eye + rays * high[..., None], start, end
    ) / radius


def on_quad(points, quad, alpha):
    """Whether points of its plane lie on it."""
    corner, across, along, kind = quad
    u, v = (dot(points - corner, side) / dot(side, side) for side in (across, along))
    rows, columns = alpha.shape
    kept = alpha[(-v % 1 * rows).astype(int) % rows, (u % 1 * columns).astype(int) % columns] > 127
    return (abs(u - 0.5) < 0.50001) & (abs(v - 0.5) < 0.50001) & (kept | (kind == "bract"))


def rays_of(intrinsics, extrinsics, height, width):
    """The eye, and rays whose camera's z is 1."""
    y, x = np.mgrid[:height, :width] + 0.5
    turn = extrinsics[:3, :3]
    seen = np.stack([x, y, np.ones_like(x)], -1) @ np.linalg.inv(intrinsics).T
    return -extrinsics[:3, 3] @ turn, seen @ turn


def cast(eye, rays, tubes, quads, alpha):
    """Depths, normals and organs. The tubes are organ 0."""
    hits = [(*enter_tube(eye, rays, *tube), 0) for tube in tubes]
    for number, quad in enumerate(quads, 1):
        normal = np.cross(quad[1], quad[2])
        normal /= np.linalg.norm(normal)
        t = dot(quad[0] - eye, normal) / dot(rays, normal)
        t = np.where((t > 0) & on_quad(eye + rays * t[..., None], quad, alpha), t, np.inf)
        hits.append((t, normal * -np.sign(dot(rays, normal))[..., None], number))
    depths, normals, organs = map(np.array, zip(*hits))
    first = depths.argmin(0)
    normal = np.take_along_axis(normals, first[None, ..., None], 0)[0]
    return depths.min(0), normal, np.where(np.isfinite(depths.min(0)), organs[first], -1)
