// Smooth limbs from a stream of segments. For the graph, see graph/sequels.hpp.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "grammar/shapes/shape_library.hpp"
#include "kernels/draw/skins/limb.hpp"

namespace lsys {

/// A segment ends as wide as its heir, which is the widest that starts at its end. The two meet in
/// a mitre if that fits. Else the segment has a round tip, and the heir a flat foot within that.
class LimbJoiner {
 public:
  /// `heir` is the index of that one, or -1. Limbs come in no fixed order.
  using Sink = std::function<void(const kernels::Limb& limb, std::int64_t heir)>;

  /// `half_step` is the radius of a width of 1. `library` may be null.
  LimbJoiner(double half_step, const ShapeLibrary* library, Sink sink)
      : half_step_(half_step), library_(library), sink_(std::move(sink)) {}

  /// Takes the segments in word order. The attributes' `lag` is the number of a texture.
  /// `layer` is handed on with the limb.
  void add(const Segment3<double>& line, const kernels::Attributes& attributes, std::int64_t layer);
  void finish();

 private:
  struct Joined {
    kernels::Limb limb;
    std::int64_t heir = -1;
  };
  /// A segment at whose end more may start.
  struct Open {
    Joined own;
    bool is_child;                   ///< Of the one before it in `open_`.
    std::optional<Joined> widest{};  ///< Of its children, which waits to learn if it is the heir.
  };

  void inherit(Joined& parent, kernels::Limb& heir) const;
  /// Closes the last open one. `sequel` is the segment that goes on along its branch, if any.
  void close(kernels::Limb* sequel);

  double half_step_;
  const ShapeLibrary* library_;
  Sink sink_;
  std::vector<Open> open_;  // By rising depth of brackets.
  std::uint64_t segments_ = 0;
};

/// Whether a segment starts at `point`, but for rounding.
inline bool starts_at(const kernels::Vector3& from, const kernels::Vector3& to,
                      const kernels::Vector3& point) {
  const kernels::Vector3 gap = from - point;
  return gap.dot(gap) <= 1e-12 * (to - from).dot(to - from) + 1e-24 * point.dot(point);
}

}  // namespace lsys
