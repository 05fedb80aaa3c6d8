#include "export/mesh/faces.hpp"

#include "graph/triangulate.hpp"

namespace lsys {
namespace {

// The low bits of a shape's first word. The rest hold its sides and rings, or its vertices.
enum ShapeKind : std::uint32_t { kTubeShape, kFanShape, kListedShape };
constexpr unsigned kKindBits = 2;
constexpr unsigned kSideBits = 5;

MeshTriangle* spell_tube(std::uint32_t pole, std::uint32_t sides, std::uint32_t rings,
                         MeshTriangle* output) {
  const auto after = [=](std::uint32_t side) { return side + 1 == sides ? 0 : side + 1; };
  std::uint32_t ring = pole + 1;
  for (std::uint32_t side = 0; side < sides; ++side)
    *output++ = {pole, ring + after(side), ring + side};
  for (const std::uint32_t last = ring + (rings - 1) * sides; ring < last; ring += sides) {
    const std::uint32_t next = ring + sides;
    for (std::uint32_t side = 0; side < sides; ++side) {
      *output++ = {ring + side, ring + after(side), next + after(side)};
      *output++ = {ring + side, next + after(side), next + side};
    }
  }
  for (std::uint32_t side = 0; side < sides; ++side)
    *output++ = {ring + sides, ring + side, ring + after(side)};
  return output;
}

}  // namespace

void Faces::add_tube(std::uint32_t sides, std::uint32_t rings) {
  words_.push_back((rings << kSideBits | sides) << kKindBits | kTubeShape);
  triangles_ += std::uint64_t{2} * sides * rings;
}

void Faces::add_fan(std::uint32_t corners) {
  words_.push_back(corners << kKindBits | kFanShape);
  triangles_ += corners - 2;
}

void Faces::add_listed(std::uint32_t vertices, std::span<const MeshTriangle> triangles) {
  words_.push_back(vertices << kKindBits | kListedShape);
  words_.push_back(triangles.size());
  for (const MeshTriangle& triangle : triangles)
    words_.insert(words_.end(), triangle.begin(), triangle.end());
  triangles_ += triangles.size();
}

void Faces::spell_out(std::uint32_t first, std::vector<MeshTriangle>& triangles) const {
  triangles.resize(triangles_);
  MeshTriangle* output = triangles.data();
  for (auto word = words_.begin(); word != words_.end();) {
    const std::uint32_t kind = *word % (1 << kKindBits);
    std::uint32_t vertices = *word++ >> kKindBits;
    if (kind == kTubeShape) {
      const std::uint32_t sides = vertices % (1 << kSideBits);
      const std::uint32_t rings = vertices >> kSideBits;
      output = spell_tube(first, sides, rings, output);
      vertices = sides * rings + 2;
    } else if (kind == kFanShape) {
      for (std::uint32_t i = 0; i + 2 < vertices; ++i) {
        const auto [a, b, c] = fan_triangle(vertices, i);
        *output++ = {first + a, first + b, first + c};
      }
    } else {
      for (std::uint32_t count = *word++; count > 0; --count, word += 3)
        *output++ = {first + word[0], first + word[1], first + word[2]};
    }
    first += vertices;
  }
}

}  // namespace lsys
