"""Reading a .glb by the glTF specification."""

import json
import struct
from dataclasses import dataclass

import numpy as np

from support.program import run


@dataclass
class Mesh:
    points: np.ndarray
    normals: np.ndarray
    colours: np.ndarray
    faces: np.ndarray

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
        shape = (accessor["count"], {"SCALAR": 1, "VEC3": 3, "VEC4": 4}[accessor["type"]])
        offset = self.start + view["byteOffset"] + accessor.get("byteOffset", 0)
        strides = (view.get("byteStride", kind.itemsize), kind.itemsize)
        values = np.ndarray(shape, kind, self.data, offset, strides)
        if "min" in accessor:
            assert [*values.min(0), *values.max(0)] == accessor["min"] + accessor["max"]
        return values.astype(float if kind.kind == "f" else int)

    def mesh(self, material):
        """All of that material, where the nodes put it. None if there is none."""
        parts, count = [], 0
        for node in self.json.get("nodes", [])[1:]:
            (primitive,) = self.json["meshes"][node["mesh"]]["primitives"]
            if self.json["materials"][primitive["material"]]["name"] != material:
                continue
            names = ("POSITION", "NORMAL", "COLOR_0")
            points, normals, colours = (self.array(primitive["attributes"][one]) for one in names)
            *axis, w = node.get("rotation", [0, 0, 0, 1])
            points, normals = (
                v + 2 * np.cross(axis, np.cross(axis, v) + w * v) for v in (points, normals)
            )
            faces = self.array(primitive["indices"]).reshape(-1, 3) + count
            parts.append((points + node.get("translation", 0), normals, colours, faces))
            count += len(points)
        return Mesh(*map(np.concatenate, zip(*parts))) if parts else None
