"""What a viewer sees of a plant's leaves and petals."""

from dataclasses import dataclass

import numpy as np

from support.program import run


@dataclass
class Organs:
    longest: float  # Of the sides of their triangles.
    farthest: float  # From the nearest segment, of the corners.
    colours: set

    @classmethod
    def of(cls, *flags):
        text = run("render", *flags, "--joined", "--format", "obj", "-o", "-").stdout.decode()
        rows = [line.replace("/", " /").split() for line in text.splitlines()]

        def table(key, kind):
            return np.array(
                [[x for x in row[1:] if x[0] != "/"] for row in rows if row[:1] == [key]], kind
            )

        points, faces, lines = table("v", float), table("f", int) - 1, table("l", int) - 1
        triangles = points[faces, :3]
        sides = np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2)
        start, along = points[lines[:, 0], :3], points[lines[:, 1], :3] - points[lines[:, 0], :3]
        squares = np.maximum((along * along).sum(axis=1), 1e-30)

        def distance(point):
            share = np.clip(((point - start) * along).sum(axis=1) / squares, 0, 1)
            return np.linalg.norm(start + share[:, None] * along - point, axis=1).min()

        corners = points[np.unique(faces), :3]
        colours = {tuple(colour) for colour in points[faces[:, 0], 3:]}
        return cls(sides.max(), max(map(distance, corners)), colours)


def assert_organs_grow_in_place(flags, n):
    ends = [Organs.of(*flags, "-n", whole) for whole in (n, n + 1)]
    for fraction in (0.1, 0.4, 0.51, 0.9):
        between = Organs.of(*flags, "-n", n + fraction)
        assert between.longest <= 1.02 * max(end.longest for end in ends)
        assert between.farthest <= 1.02 * max(end.farthest for end in ends)
        assert between.colours <= ends[0].colours | ends[1].colours
