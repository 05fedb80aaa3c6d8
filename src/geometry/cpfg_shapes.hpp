// cpfg's generalised cylinders and patches. Their commands have a state that brackets save and
// restore. The turtle leaves a tag for each of them, and one at each '[', so the state lives here.
#pragma once

#include <map>

#include "grammar/shapes/cpfg_files.hpp"
#include "grammar/shapes/shape_library.hpp"

namespace lsys {

class CpfgShapes {
 public:
  /// Both must outlive it.
  CpfgShapes(const System& system, const ShapeLibrary& library);

  /// Takes a tag below Tag::first_shape. If it has a frame, those are the last of `corners`.
  void take(const kernels::Attributes& record, std::span<const kernels::Vector3> corners,
            const SurfaceSink& sink);

  /// The one that is selected at that depth of brackets.
  std::uint32_t texture_at(std::uint32_t depth) { return state_at(depth).texture; }

 private:
  struct State {
    const Contour* contour;
    std::size_t sides;
    std::uint32_t texture = 0;
    std::array<double, 2> tangents{1.2, 1.2};  // Arriving, and leaving.
    std::array<kernels::Vector2, 2> radius_tangents{};
    bool scales_radius_tangents = false;
    std::optional<Ring> last{};  // Of the cylinder that is under way.
  };
  /// The control points between braces.
  struct Curve {
    int type;
    int strips;
    std::vector<std::pair<Ring, int>> points{};  // With the strips that lead to each.
  };
  struct Patch {
    PatchBasis basis = PatchBasis::bezier;
    std::array<kernels::Vector3, 16> controls{};
  };

  State& state_at(std::uint32_t depth);
  /// The tag's number `index`, made whole and held in that range.
  int whole(std::size_t index, int usual, int least, int most) const;
  void set(Tag tag, State& state) const;
  Ring ring_at(const kernels::Attributes& record, std::span<const kernels::Vector3> corners,
               const State& state) const;
  void join(Ring from, Ring& to, int strips, const State& state, const SurfaceSink& sink) const;
  void draw(Curve curve, const State& state, const SurfaceSink& sink) const;

  const System& system_;
  const ShapeLibrary& library_;
  Contour circle_ = Contour::circle(720);
  std::vector<State> states_;  // By depth.
  std::vector<double> numbers_;
  std::vector<Curve> curves_;
  std::map<int, Patch> patches_;
};

}  // namespace lsys
