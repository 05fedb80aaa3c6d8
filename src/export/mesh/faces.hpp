// Which vertices of a mesh form its triangles. A tube or a fan takes one word, however many
// triangles it has, so the faces of a mesh can be kept while its vertices are written.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace lsys {

using MeshTriangle = std::array<std::uint32_t, 3>;  ///< Counter-clockwise from outside.

/// Each shape takes the vertices after those of the one before.
class Faces {
 public:
  /// A pole, rings of fewer than 32 `sides`, and another pole.
  void add_tube(std::uint32_t sides, std::uint32_t rings);
  /// As `fan_triangle` fills it.
  void add_fan(std::uint32_t corners);
  /// The triangles count the shape's own vertices from 0.
  void add_listed(std::uint32_t vertices, std::span<const MeshTriangle> triangles);

  std::uint64_t triangles() const { return triangles_; }
  std::size_t bytes() const { return words_.size() * sizeof words_[0]; }

  /// Overwrites `triangles`, and numbers the vertices from `first`.
  void spell_out(std::uint32_t first, std::vector<MeshTriangle>& triangles) const;

 private:
  std::vector<std::uint32_t> words_;
  std::uint64_t triangles_ = 0;
};

}  // namespace lsys
