#include "export/mesh/budget/wood.hpp"

#include <numbers>

namespace lsys {
namespace {

/// The least area that is sure to be kept, in squares of the tolerance.
constexpr double kLeastTwig = 8;

IndexedTriangles ball_of(double radius, int sides) {
  IndexedTriangles ball =
      IndexedTriangles::of_grid(sides + 1, (sides + 1) / 2, [&](double s, double t) {
        const auto [x, z] = kernels::unit_vector(-360 * s);
        const auto [y, outward] = kernels::unit_vector(180 - 180 * t);
        const kernels::Vector3 normal{x * outward, y, z * outward};
        return SurfaceVertex{(normal * radius).as<float>(), normal.as<float>(), 0, 0};
      });
  ball.compact();
  ball.grow(std::sqrt(4 * std::numbers::pi / ball.area()) * radius);
  return ball;
}

}  // namespace

Wood::Wood(Scene& scene, const Looks& looks) : scene_(scene), looks_(looks) {
  stream_limbs(scene, looks, [&](const kernels::Limb& limb, std::int64_t heir) {
    if (limb.index * sizeof(Link) > scene.options().memory / 4)
      throw kernels::OverBudget("the segments that --max-triangles chooses from");
    links_.resize(std::max<std::size_t>(links_.size(), limb.index + 1));
    links_[limb.index] = {{limb.from, limb.to, limb.start.width / 2, colour_of(limb), 0},
                          heir,
                          static_cast<std::uint8_t>(limb.texture)};
  });
  for (std::size_t first = 0; first < links_.size(); ++first) {
    if (links_[first].is_heir) continue;
    double area = std::numbers::pi * links_[first].rod.radius * links_[first].rod.radius;
    for (auto at = static_cast<std::int64_t>(first); at >= 0; at = links_[at].heir) {
      links_[at].is_heir = true;
      area += 2 * links_[at].rod.radius * (links_[at].rod.to - links_[at].rod.from).length();
    }
    if (area > 0) chains_.push_back({first, area});
    area_ += area;
  }
}

// By the algorithm of Douglas and Peucker (1973), in which a joint's radius counts as its place
// does.
std::vector<Wood::Link> Wood::straightened(const Chain& chain, double tolerance) const {
  std::vector<const Link*> links;
  for (auto at = static_cast<std::int64_t>(chain.first); at >= 0; at = links_[at].heir)
    links.push_back(&links_[at]);
  std::vector<Link> kept;
  std::size_t begin = 0;
  for (std::vector<std::size_t> ends{links.size()}; !ends.empty();) {
    Link whole = *links[begin];
    whole.rod.to = links[ends.back() - 1]->rod.to;
    const kernels::Vector3 span = whole.rod.to - whole.rod.from;
    const double end_radius = links[std::min(ends.back(), links.size() - 1)]->rod.radius;
    std::pair<double, std::size_t> worst(tolerance, 0);
    for (std::size_t i = begin + 1; i < ends.back(); ++i) {
      const Rod& rod = links[i]->rod;
      const double share =
          std::clamp((rod.from - whole.rod.from).dot(span) / (span.dot(span) + 1e-300), 0.0, 1.0);
      const double error = (whole.rod.from + span * share - rod.from).length() +
                           std::abs(std::lerp(whole.rod.radius, end_radius, share) - rod.radius);
      // The middle wins a tie, or a regular zigzag would be split one joint at a time.
      const double lead =
          std::abs(static_cast<double>(2 * i - begin) - static_cast<double>(ends.back())) /
          static_cast<double>(ends.back() - begin);
      worst = std::max(worst, {error * (1 - lead / 8), i});
    }
    if (worst.second > 0) {
      ends.push_back(worst.second);
      continue;
    }
    kept.push_back(whole);
    begin = ends.back();
    ends.pop_back();
  }
  return kept;
}

bool Wood::make(double tolerance, std::uint64_t most, std::vector<Fragment>& fragments) const {
  const LimbFineness fineness{tolerance / 4, 3, true};
  std::uint64_t count = 0;
  fragments.clear();
  LimbJoiner joiner(
      0.5, scene_.grammar().shapes.get(), [&](const kernels::Limb& limb, std::int64_t /*heir*/) {
        const double radius = limb.start.width / 2;
        fragments.push_back({limb.length() == 0 ? ball_of(radius, fineness.sides_for(radius))
                                                : triangles_of(limb, fineness),
                             {.position = limb.from},
                             {looks_.under(limb.texture, colour_of(limb))},
                             Material::wood,
                             limb.texture});
        count += fragments.back().triangles.corners.size();
      });
  EvenPicker picker;
  for (const Chain& chain : chains_) {
    const double chance = std::min(chain.area / (kLeastTwig * tolerance * tolerance), 1.0);
    if (!picker.keeps(chance)) continue;
    for (Link& link : straightened(chain, tolerance)) {
      // A twig that stands for many is wider, but stays slender.
      const double length = (link.rod.to - link.rod.from).length();
      link.rod.radius =
          length == 0 ? link.rod.radius / std::sqrt(chance)
                      : std::max(link.rod.radius,
                                 std::min({link.rod.radius / chance, tolerance, length / 16}));
      add_rod(link.rod, link.texture, joiner);
      if (count > most) return false;
    }
    joiner.finish();
  }
  return count <= most;
}

std::vector<Fragment> Wood::within(std::uint64_t triangles) const {
  std::vector<Fragment> fragments;
  const double tolerance =
      least_that_fits(1e-5 * looks_.size(), 1e3 * looks_.size(), [&](double tried) {
        scene_.poll();
        return make(tried, triangles, fragments);
      });
  if (!make(tolerance, triangles, fragments)) fragments.clear();
  return fragments;
}

}  // namespace lsys
