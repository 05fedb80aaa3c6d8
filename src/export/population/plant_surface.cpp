#include "export/population/plant_surface.hpp"

#include <numbers>

#include "export/mesh/skeleton.hpp"
#include "kernels/base/random.hpp"

namespace lsys {
namespace {

using kernels::Cone;
using kernels::Vector3;

constexpr double kTurn = 2 * std::numbers::pi;

double area_between(const std::array<Vector3, 3>& corners) {
  return (corners[1] - corners[0]).cross(corners[2] - corners[0]).length() / 2;
}

PlantSurface::Point point_with(const Vector3& position, const Vector3& normal,
                               std::uint32_t organ) {
  return {position.as<float>(), (normal * (1 / normal.length())).as<float>(),
          static_cast<std::int32_t>(organ)};
}

}  // namespace

PlantSurface::PlantSurface(const LabelledShapes& shapes) : shapes_(shapes) {
  find_caps();
  const auto add = [&](double area) { before_.push_back(before_.back() + area); };
  for (std::size_t i = 0; i < shapes.cones.size(); ++i) {
    const Cone& cone = shapes.cones[i];
    add(side_of(cone) + kTurn * (cone.from.radius * caps_[i][0] + cone.to.radius * caps_[i][1]));
  }
  for (const kernels::Flake& flake : shapes.flakes) add(area_between({flake.a, flake.b, flake.c}));
  for (const kernels::SurfacePiece& piece : shapes.pieces) {
    double area = 0;
    for (std::uint32_t k = 0; k < piece.skins.length; ++k)
      area += area_between(corners_of(piece, k));
    add(area);
  }
}

void PlantSurface::find_caps() {
  std::vector<std::array<double, 2>> joints;  // The two greatest radii that meet in each.
  std::vector<std::array<std::size_t, 2>> joints_of;
  OpenPaths paths;
  const auto new_joint = [&](const Vector3& point) {
    joints.emplace_back();
    return PathPoint{point, joints.size() - 1};
  };
  const auto join = [&](const PathPoint& at, double radius) {
    auto& [first, second] = joints[at.vertex];
    second = std::max(second, std::min(first, radius));
    first = std::max(first, radius);
    return at.vertex;
  };
  for (std::size_t i = 0; i < shapes_.cones.size(); ++i) {
    const auto& [from, to, organ, order] = shapes_.cones[i];
    const auto known = paths.start_of({from.center, to.center, 0, {}, shapes_.depths[i]});
    const PathPoint start = known ? *known : new_joint(from.center), end = new_joint(to.center);
    paths.add(shapes_.depths[i], start, end);
    joints_of.push_back({join(start, from.radius), join(end, to.radius)});
  }
  for (std::size_t i = 0; i < shapes_.cones.size(); ++i) {
    const Cone& cone = shapes_.cones[i];
    const auto height = [&](const Cone::End& end, std::size_t joint) {
      const double other = cone.from.center == cone.to.center ? 0 : joints[joint][1];
      const bool is_bare = end.has_ball != 0 && (other == 0 || end.radius == joints[joint][0]);
      return is_bare ? std::sqrt(end.radius * end.radius - other * other) : 0;
    };
    caps_.push_back({height(cone.from, joints_of[i][0]), height(cone.to, joints_of[i][1])});
  }
}

double PlantSurface::side_of(const Cone& cone) const {
  return kTurn * (cone.from.radius + cone.to.radius) / 2 *
         std::hypot((cone.to.center - cone.from.center).length(),
                    cone.to.radius - cone.from.radius);
}

std::array<Vector3, 3> PlantSurface::corners_of(const kernels::SurfacePiece& piece,
                                                std::uint32_t skin) const {
  const auto& [a, b, c] = shapes_.table.skins[piece.skins.first + skin].corners;
  return {piece.frame.point(a.as<double>()), piece.frame.point(b.as<double>()),
          piece.frame.point(c.as<double>())};
}

bool PlantSurface::is_cut_out(const kernels::SkinPoint& point) const {
  if (point.skin.texture == 0) return false;
  const ShapeLibrary::Texture& texture = shapes_.library->textures[point.skin.texture - 1];
  const auto& [width, height, texels] = texture.image->levels[0];
  return texels[point.texel(static_cast<std::int32_t>(width), static_cast<std::int32_t>(height),
                            texture.tiles)]
             .alpha < kernels::kLeastOpaque;
}

double PlantSurface::opaque_share(const kernels::Skin& skin) const {
  constexpr int kSteps = 24;
  if (skin.texture == 0 || !shapes_.library->textures[skin.texture - 1].image->cuts_out) return 1;
  double kept = 0;
  for (int i = 0; i < kSteps; ++i) {
    for (int j = 0; j < kSteps; ++j) {  // The middles of as many equal triangles.
      const float second = (static_cast<float>(i) + 1.0F / 3) / kSteps;
      const float third = (static_cast<float>(j) + 1.0F / 3) / kSteps;
      kept += is_cut_out(i + j < kSteps ? kernels::SkinPoint{skin, second, third}
                                        : kernels::SkinPoint{skin, 1 - second, 1 - third})
                  ? 0
                  : 1;
    }
  }
  return kept / (kSteps * kSteps);
}

std::vector<double> PlantSurface::areas() const {
  std::vector<double> sums(shapes_.bases.size());
  auto before = before_.begin();
  const auto add_next = [&](const auto& shape) {
    sums[shape.organ] += before[1] - before[0];
    ++before;
  };
  std::ranges::for_each(shapes_.cones, add_next);
  std::ranges::for_each(shapes_.flakes, add_next);
  std::vector<double> shares(shapes_.table.skins.size(), -1);
  for (const kernels::SurfacePiece& piece : shapes_.pieces) {
    for (std::uint32_t k = 0; k < piece.skins.length; ++k) {
      double& share = shares[piece.skins.first + k];
      if (share < 0) share = opaque_share(shapes_.table.skins[piece.skins.first + k]);
      sums[piece.organ] += share * area_between(corners_of(piece, k));
    }
  }
  return sums;
}

std::vector<double> PlantSurface::lengths() const {
  std::vector<double> sums(shapes_.bases.size());
  std::vector<double> reaches(sums.size());
  for (const Cone& cone : shapes_.cones)
    sums[cone.organ] += (cone.to.center - cone.from.center).length();
  const auto reach = [&](std::uint32_t organ, const std::array<Vector3, 3>& corners) {
    for (const Vector3& corner : corners)
      reaches[organ] = std::max(reaches[organ], (corner - shapes_.bases[organ].value()).length());
  };
  for (const kernels::Flake& flake : shapes_.flakes)
    reach(flake.organ, {flake.a, flake.b, flake.c});
  for (const kernels::SurfacePiece& piece : shapes_.pieces) {
    for (std::uint32_t k = 0; k < piece.skins.length; ++k) reach(piece.organ, corners_of(piece, k));
  }
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i] = sums[i] > 0 ? sums[i] : reaches[i];
  return sums;
}

PlantSurface::Point PlantSurface::on_cone(std::size_t index, double area, double turn) const {
  const Cone& cone = shapes_.cones[index];
  const Vector3 span = cone.to.center - cone.from.center;
  const kernels::Limb axes =
      kernels::Limb::between(cone.from.center, cone.to.center, {}, {0, 0, 1});
  const Vector3 axis = axes.axis.as<double>(), across = axes.across.as<double>();
  const Vector3 outward =
      across * std::cos(kTurn * turn) + axis.cross(across) * std::sin(kTurn * turn);
  const double side = side_of(cone), first = cone.from.radius, last = cone.to.radius;
  if (area < side) {
    const double radius = std::sqrt(std::lerp(first * first, last * last, area / side));
    const double share = area / side * (first + last) / (first + radius + 1e-300);
    return point_with(cone.from.center + span * share + outward * radius,
                      outward * span.length() + axis * (first - last), cone.organ);
  }
  // Slices of a sphere that are equally high have equal areas.
  const double of_first = kTurn * first * caps_[index][0];
  const bool is_last = area - side >= of_first && caps_[index][1] > 0;
  const Cone::End& end = is_last ? cone.to : cone.from;
  const double sine =
      std::min((area - side - (is_last ? of_first : 0)) / (kTurn * end.radius * end.radius), 1.0);
  const Vector3 normal = outward * std::sqrt(1 - sine * sine) + axis * (is_last ? sine : -sine);
  return point_with(end.center + normal * end.radius, normal, cone.organ);
}

std::optional<PlantSurface::Point> PlantSurface::on_piece(const kernels::SurfacePiece& piece,
                                                          double area, Shares shares) const {
  std::uint32_t k = 0;
  while (k + 1 < piece.skins.length && (area -= area_between(corners_of(piece, k))) >= 0) ++k;
  const kernels::Skin& skin = shapes_.table.skins[piece.skins.first + k];
  const kernels::SkinPoint point{skin, static_cast<float>(shares[1]),
                                 static_cast<float>(shares[2])};
  if (is_cut_out(point)) return std::nullopt;
  const auto& [heading, left, up, position] = piece.frame;
  const double hand = heading.cross(left).dot(up) < 0 ? -1 : 1;
  return point_with(piece.frame.point(point.of(skin.corners).as<double>()),
                    piece.frame.normal(point.of(skin.normals).as<double>()) * hand, piece.organ);
}

std::vector<PlantSurface::Point> PlantSurface::sample(std::size_t count, std::uint64_t seed) const {
  constexpr std::size_t kMostMisses = 1 << 20;  // Then all of it is cut out.
  const std::uint64_t key = kernels::split_mix(seed, 5);
  std::uint64_t draws = 0;
  const auto random = [&] { return kernels::share_of(kernels::split_mix(key, draws++)); };
  const std::size_t cones = shapes_.cones.size(), flakes = shapes_.flakes.size();
  std::vector<Point> points;
  for (std::size_t misses = 0;
       points.size() < count && before_.back() > 0 && misses < kMostMisses;) {
    const double place = random() * before_.back(), first = random(), second = random();
    const std::size_t shape =
        std::upper_bound(before_.begin(), before_.end() - 1, place) - before_.begin() - 1;
    const Shares shares = first + second < 1 ? Shares{1 - first - second, first, second}
                                             : Shares{first + second - 1, 1 - first, 1 - second};
    if (shape < cones) {
      points.push_back(on_cone(shape, place - before_[shape], first));
    } else if (shape < cones + flakes) {
      const auto& [a, b, c, organ, order] = shapes_.flakes[shape - cones];
      points.push_back(
          point_with(a * shares[0] + b * shares[1] + c * shares[2], (b - a).cross(c - a), organ));
    } else if (const auto point = on_piece(shapes_.pieces[shape - cones - flakes],
                                           place - before_[shape], shares)) {
      points.push_back(*point);
      misses = 0;
    } else {
      ++misses;
    }
  }
  points.resize(count, {{NAN, NAN, NAN}, {NAN, NAN, NAN}, -1});
  return points;
}

}  // namespace lsys
