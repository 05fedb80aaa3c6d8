#include "geometry/cpfg_shapes.hpp"

#include "kernels/base/degrees.hpp"

namespace lsys {
namespace {

constexpr int kMostStrips = 200;
constexpr int kMostIdentifiers = 10'000;

}  // namespace

CpfgShapes::CpfgShapes(const System& system, const ShapeLibrary& library)
    : system_(system), library_(library), states_{{&circle_, system.defaults.sides}} {}

CpfgShapes::State& CpfgShapes::state_at(std::uint32_t depth) {
  states_.resize(depth + 1, State(states_.back()));
  return states_.back();
}

int CpfgShapes::whole(std::size_t index, int usual, int least, int most) const {
  return index < numbers_.size()
             ? static_cast<int>(std::clamp<double>(numbers_[index], least, most))
             : usual;
}

void CpfgShapes::set(Tag tag, State& state) const {
  const std::string name = std::to_string(whole(0, 0, 0, kMostIdentifiers));
  if (tag == Tag::contour) {
    const auto found = std::ranges::find(library_.shapes, name, &ShapeLibrary::Shape::name);
    state.contour =
        found != library_.shapes.end() && found->contour ? found->contour.get() : &circle_;
  }
  if (tag == Tag::sides) state.sides = whole(0, static_cast<int>(system_.defaults.sides), 3, 256);
  if (tag == Tag::texture) state.texture = library_.texture_named(name);
  if (tag == Tag::tangents) state.tangents = {numbers_.front(), numbers_.back()};
  if (tag != Tag::radius_tangents) return;
  const auto tangent = [&](std::size_t first) {
    const auto [cos, sin] = kernels::unit_vector(numbers_[first]);
    return kernels::Vector2{cos * numbers_[first + 1], sin * numbers_[first + 1]};
  };
  if (numbers_.size() == 1) state.scales_radius_tangents = numbers_[0] != 0;
  if (numbers_.size() > 1) state.radius_tangents = {tangent(0), tangent(numbers_.size() - 2)};
}

Ring CpfgShapes::ring_at(const kernels::Attributes& record,
                         std::span<const kernels::Vector3> corners, const State& state) const {
  const double width = record.width >= 0 ? record.width : -record.width * system_.defaults.width;
  Ring ring = Ring::in(ShapeLibrary::frame_of(corners, 1), width / 2, *state.contour, record.colour,
                       state.texture);
  ring.arriving = {ring.frame.left * state.tangents[0], state.radius_tangents[0]};
  ring.leaving = {ring.frame.left * state.tangents[1], state.radius_tangents[1]};
  return ring;
}

void CpfgShapes::join(Ring from, Ring& to, int strips, const State& state,
                      const SurfaceSink& sink) const {
  const double distance = (to.frame.position - from.frame.position).length();
  to.v = from.v;
  if (distance < 1e-5 * system_.step) return;
  if (state.scales_radius_tangents) {
    from.leaving.radius.y *= distance;
    to.arriving.radius.y *= distance;
  }
  const double aspect = from.texture > 0 ? library_.textures[from.texture - 1].aspect() : 1;
  join_rings(from, to, {state.sides, strips, system_.defaults.twists, false, -1 / aspect}, sink);
}

void CpfgShapes::draw(Curve curve, const State& state, const SurfaceSink& sink) const {
  auto& points = curve.points;
  if (points.size() < 2) return;
  const bool is_b_spline = curve.type > 2;
  for (std::size_t i = 0; curve.type % 2 == 0 && i < (is_b_spline ? 3U : 1U); ++i)
    points.push_back(std::pair(points[i]));
  if (is_b_spline) {  // Each of its spans is the Hermite curve between two knots.
    const auto controls = std::exchange(points, {});
    for (std::size_t i = 1; i + 1 < controls.size(); ++i) {
      const Ring& before = controls[i - 1].first;
      const Ring& after = controls[i + 1].first;
      Ring& knot = points.emplace_back(controls[i]).first;
      knot.radius = (before.radius + 4 * knot.radius + after.radius) / 6;
      knot.frame.position =
          (before.frame.position + knot.frame.position * 4 + after.frame.position) * (1.0 / 6);
    }
    std::vector<Ring> knots;
    knots.reserve(points.size());
    for (const auto& [knot, strips] : points) knots.push_back(knot);
    const Contour contour(state.contour->cut_into(state.sides), state.contour->is_closed);
    for (Ring& knot : knots) knot.contour = &contour;
    return skin_rings(knots, 1, sink);
  }
  for (std::size_t i = 1; i < points.size(); ++i)
    join(points[i - 1].first, points[i].first, points[i].second, state, sink);
}

void CpfgShapes::take(const kernels::Attributes& record, std::span<const kernels::Vector3> corners,
                      const SurfaceSink& sink) {
  const auto tag = static_cast<Tag>(record.lag);
  if (tag == Tag::above_zero) return numbers_.push_back(record.width);
  if (tag == Tag::below_zero) {
    numbers_.back() -= record.width;
    return;
  }
  // Each tag stands in a bracket of its own.
  if (tag == Tag::branch) state_at(record.depth - 2);
  State& state = state_at(record.depth - 1);
  const int identifier = whole(0, 0, 0, kMostIdentifiers);
  if (tag <= Tag::radius_tangents) {
    if (tag != Tag::branch) set(tag, state);
  } else if (tag == Tag::patch_basis) {
    patches_[identifier] = {static_cast<PatchBasis>(whole(1, 1, 1, 3))};
  } else if (tag == Tag::patch_point) {
    patches_[identifier].controls.at(4 * whole(1, 0, 0, 3) + whole(2, 0, 0, 3)) =
        ShapeLibrary::frame_of(corners, 1).position;
  } else if (tag == Tag::patch_drawn) {
    auto [basis, controls] = patches_[identifier];
    const kernels::Vector3 origin = controls[0];
    for (kernels::Vector3& control : controls) control = control - origin;
    sink({std::make_shared<const SurfaceMesh>(
              make_patch(controls, basis, whole(1, 5, 1, kMostStrips), whole(2, 5, 1, kMostStrips)),
              false, false),
          {.position = origin},
          record.colour,
          state.texture,
          false});
  } else if (tag == Tag::curve_start) {
    curves_.push_back({whole(0, 1, 1, 4), whole(1, 4, 1, kMostStrips)});
  } else if (tag == Tag::curve_point || tag == Tag::curve_end) {
    if (!curves_.empty() && tag == Tag::curve_point)
      curves_.back().points.emplace_back(ring_at(record, corners, state),
                                         whole(0, curves_.back().strips, 1, kMostStrips));
    if (!curves_.empty() && tag == Tag::curve_end) {
      draw(std::move(curves_.back()), state, sink);
      curves_.pop_back();
    }
  } else {
    Ring ring = ring_at(record, corners, state);
    if (state.last && tag != Tag::cylinder_start)
      join(*state.last, ring, whole(0, 4, 1, kMostStrips), state, sink);
    const bool goes_on = tag == Tag::cylinder_start || (tag == Tag::cylinder_point && state.last);
    state.last = goes_on ? std::optional(ring) : std::nullopt;
  }
  numbers_.clear();
}

}  // namespace lsys
