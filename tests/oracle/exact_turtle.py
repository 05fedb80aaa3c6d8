"""The book's turtle in mpmath, for systems without parameters. Set the precision first."""

import mpmath
import numpy as np

ONE = np.identity(4, dtype=object)


class ExactTurtle:
    """A move is a 4x4 matrix, whose columns are the heading, left, up and position."""

    def __init__(self, axiom, rules, n, degrees):
        cos, sin = (f(mpmath.mpf(degrees) / 180) for f in (mpmath.cospi, mpmath.sinpi))
        step = ONE.copy()
        step[0, 3] = 1
        self.commands = {"F": step, "f": step}
        for pair, (a, b) in {"+-": (0, 1), "&^": (2, 0), "\\/": (1, 2)}.items():
            turn = ONE.copy()
            turn[a, a], turn[b, a], turn[a, b], turn[b, b] = cos, sin, -sin, cos
            self.commands |= {pair[0]: turn, pair[1]: turn.T}
        self.rules, self.n = {**rules, "": axiom}, n
        self.start = ONE[:, [1, 0, 2, 3]] * [1, -1, 1, 1]
        self.nodes = {}  # A net move, a count of segments and a radius.
        for left in range(1, n + 2):
            for symbol in rules if left <= n else [""]:
                children, end = self.children(symbol, left, ONE)
                radius = max(norm(at[:3, 3]) + self.node(one, left - 1)[2] for one, at in children)
                count = sum(self.node(one, left - 1)[1] for one, _ in children)
                self.nodes[symbol, left] = end, count, radius

    def node(self, symbol, left):
        leaf = self.commands.get(symbol, ONE), int(symbol == "F"), int(symbol == "F")
        return self.nodes.get((symbol, left), leaf)

    def children(self, symbol, left, pose):
        placed, saved = [], []
        for child in self.rules[symbol]:
            if child == "[":
                saved.append(pose)
            elif child == "]":
                pose = saved.pop()
            else:
                placed.append((child, pose))
                pose = pose @ self.node(child, left - 1)[0]
        return placed, pose

    def segment(self, number):
        symbol, left, pose = "", self.n + 1, self.start
        while (symbol, left) in self.nodes:
            children = iter(self.children(symbol, left, pose)[0])
            left -= 1
            symbol, pose = next(children)
            while number >= self.node(symbol, left)[1]:
                number -= self.node(symbol, left)[1]
                symbol, pose = next(children)
        return pose[:3, 3], pose[:3, 3] + pose[:3, 0]

    def segments_around(self, point, reach):
        """As floats from `point`: all that come within `reach` of it, as seen down z."""
        lines, waiting = [], [("", self.n + 1, self.start)]
        while waiting:
            symbol, left, pose = waiting.pop()
            _, count, radius = self.node(symbol, left)
            offset = pose[:3, 3] - point
            if count == 0 or norm(offset[:2]) > radius + reach:
                continue
            if (symbol, left) in self.nodes:
                waiting += [(one, left - 1, at) for one, at in self.children(symbol, left, pose)[0]]
            else:
                lines.append([offset, offset + pose[:3, 0]])
        return np.array(lines, float)


def norm(vector):
    return mpmath.sqrt(sum(vector * vector))
