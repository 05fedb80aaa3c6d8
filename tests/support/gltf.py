"""Reading a .glb by the glTF specification."""

import json
import struct
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from support.program import run


@dataclass
class Mesh:
    points: np.ndarray
    normals: np.ndarray
    colours: np.ndarray
    faces: np.ndarray
    uvs: np.ndarray

    def areas(self):
        """Each along its face's normal."""
        a, b, c = self.points[self.faces].transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    def volume(self):
        return (self.areas() * self.points[self.faces[:, 0]]).sum() / 3

    def is_closed(self):
        edges = np.stack([self.faces, np.roll(self.faces, 1, axis=1)], -1).reshape(-1, 2)
        there, back = (np.sort(edges @ weights) for weights in ([1 << 32, 1], [1, 1 << 32]))
        return (there == back).all()

    def pieces(self):
        """For closed surfaces without holes, by Euler's formula."""
        return (len(self.points) - len(self.faces) // 2) // 2

    def area(self):
        return np.linalg.norm(self.areas(), axis=1).sum()

    def bounds(self):
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    def silhouette(self, axes, middle, scale, side=256):
        """Its ink as seen with those two axes to the right and up."""
        image = Image.new("1", (side, side))
        draw = ImageDraw.Draw(image)
        shown = (self.points - middle)[:, axes] * [scale, -scale] + side / 2
        for triangle in shown[self.faces].reshape(-1, 6).tolist():
            draw.polygon(triangle, fill=1)
        return np.array(image)

    def worst_normal(self):
        areas = self.areas()
        along = np.einsum("fij,fj->fi", self.normals[self.faces], areas)
        return (along / np.linalg.norm(areas, axis=1, keepdims=True)).min()


class Glb:
    def __init__(self, *arguments):
        self.data = run("render", *arguments, "-o", "-", "--format", "glb").stdout
        total, size = struct.unpack_from("<II", self.data, 8)
        assert total == len(self.data)
        self.json = json.loads(self.data[20 : 20 + size])
        self.start = 28 + size

    def array(self, index):
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        kind = np.dtype({5123: "<u2", 5125: "<u4", 5126: "<f4"}[accessor["componentType"]])
        shape = (accessor["count"], 1 if accessor["type"] == "SCALAR" else int(accessor["type"][3]))
        offset = self.start + view["byteOffset"] + accessor.get("byteOffset", 0)
        strides = (view.get("byteStride", kind.itemsize), kind.itemsize)
        values = np.ndarray(shape, kind, self.data, offset, strides)
        if "min" in accessor:
            assert [*values.min(0), *values.max(0)] == accessor["min"] + accessor["max"]
        return values.astype(float if kind.kind == "f" else int)

    def mesh(self, material=None):
        """All, or all of that material, where the nodes put it. None if there is none."""
        parts, count = [], 0
        for node in self.json.get("nodes", [])[1:]:
            (primitive,) = self.json["meshes"][node["mesh"]]["primitives"]
            if material not in (None, self.json["materials"][primitive["material"]]["name"]):
                continue
            given = {name: self.array(one) for name, one in primitive["attributes"].items()}
            points, normals = given["POSITION"] * node.get("scale", 1), given["NORMAL"]
            colours = given.get("COLOR_0", np.full((len(points), 4), 65535))
            uvs = given.get("TEXCOORD_0", np.zeros((len(points), 2)))
            *axis, w = node.get("rotation", [0, 0, 0, 1])
            points, normals = (
                v + 2 * np.cross(axis, np.cross(axis, v) + w * v) for v in (points, normals)
            )
            faces = self.array(primitive["indices"]).reshape(-1, 3) + count
            parts.append((points + node.get("translation", 0), normals, colours, faces, uvs))
            count += len(points)
        return Mesh(*map(np.concatenate, zip(*parts))) if parts else None


def share_near(ink, other, pixels=1):
    """The share of `ink` that lies within so many pixels of `other`."""
    side = 2 * pixels + 1
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(other, pixels), (side, side))
    return (ink & windows.any(axis=(2, 3))).sum() / ink.sum()
