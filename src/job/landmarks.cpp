#include "job/landmarks.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <set>

#include "scene/exact/occurrences.hpp"

namespace lsys {
namespace {

using Complex = std::complex<Wide>;

constexpr std::size_t kMostLandmarkPieces = 64;
// How many ancestors of each node in view are landmarks too. They serve where the changed figure
// has fewer levels, or the view holds just one segment.
constexpr std::size_t kAncestors = 3;
// In bits: how much finer than a pixel, and how much smaller the changed figure may be.
constexpr double kFinerBits = 64;

double log2_resolution_of(const Job& job, const Frame& frame) {
  return -std::log2(frame.scale) - std::log2(job.system().step) - kFinerBits;
}

std::vector<std::optional<SeenPlace>> places_of(Job& job, std::span<const Address> addresses,
                                                const Frame& frame) {
  std::vector<std::optional<SeenPlace>> places(addresses.size());
  ExactFigure* const figure =
      job.plan().finds_pieces ? job.exact().figure(log2_resolution_of(job, frame)) : nullptr;
  if (figure == nullptr) return places;
  const auto camera = camera_of(job.overview(), job.figure().angles());
  try {
    std::ranges::transform(
        follow_addresses(*figure, addresses), places.begin(), [&](const auto& point) {
          return point ? std::optional(SeenPlace::of(camera(*point * job.system().step)))
                       : std::nullopt;
        });
  } catch (const TooIntricate&) {
    return places;
  }
  return places;
}

Complex offset_of(const SeenPlace& place, const SeenPlace& from) {
  return {static_cast<Wide>(place.x - from.x), static_cast<Wide>(place.y - from.y)};
}

}  // namespace

Landmarks find_landmarks(Job& job, const Frame& frame) {
  if (!job.plan().finds_pieces) return {};
  PieceQuery query{.most = kMostLandmarkPieces, .merges_repeats = true, .wants_addresses = true};
  std::optional<FoundPieces> found;
  // An empty view goes by what lies around it.
  for (const double reach : {0.5, 8.0, 1024.0}) {
    query.sight =
        sight_at(job.overview(), job.figure().angles(), frame.exact_center,
                 reach * std::max(frame.width, frame.height) / frame.scale, job.system().step);
    query.sight.radius_per_width = 0;
    query.sight.largest = 0.5;
    found = job.exact().find(query, log2_resolution_of(job, frame));
    if (!found) return {};
    if (!found->addresses.empty()) break;
  }
  std::set<Address> distinct;
  for (Address& address : found.value().addresses) {
    for (std::size_t level = 0; level <= kAncestors && !address.empty();
         ++level, address.pop_back())
      distinct.insert(address);
  }
  const std::vector<Address> addresses(distinct.begin(), distinct.end());
  const std::vector<std::optional<SeenPlace>> places = places_of(job, addresses, frame);
  Landmarks landmarks;
  for (std::size_t i = 0; i < addresses.size(); ++i) {
    if (const std::optional<SeenPlace>& place = places[i]) {
      landmarks.addresses.push_back(addresses[i]);
      landmarks.places.push_back(*place);
    }
  }
  return landmarks;
}

// It fits a similarity from the landmarks' old places to their new ones, by weighted least squares.
std::optional<FoundView> find_view(Job& job, const Landmarks& landmarks, const Frame& frame) {
  struct Match {
    Complex before;  // In radii of the view, from its centre.
    Complex after;   // In world units, from `origin`.
    Wide weight;
  };
  const Wide radius = std::hypot(frame.width, frame.height) / 2 / static_cast<Wide>(frame.scale);
  const std::vector<std::optional<SeenPlace>> places = places_of(job, landmarks.addresses, frame);
  std::vector<Match> matches;
  std::optional<SeenPlace> origin;
  Wide nearest = HUGE_VALL;
  const auto before = [&](std::size_t i) {
    return offset_of(landmarks.places[i], frame.exact_center) / radius;
  };
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!places[i] || std::abs(before(i)) >= nearest) continue;
    nearest = std::abs(before(i));
    origin = places[i];
  }
  if (!origin) return std::nullopt;
  Match mean{};
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::optional<SeenPlace>& place = places[i];
    if (!place) continue;
    const Match& one = matches.emplace_back(
        Match{before(i), offset_of(*place, *origin), std::pow(1 + std::norm(before(i)), -2.0L)});
    mean = {mean.before + one.before * one.weight, mean.after + one.after * one.weight,
            mean.weight + one.weight};
  }
  mean = {mean.before / mean.weight, mean.after / mean.weight, 1};
  Complex cross = 0;
  Wide spread_before = 0;
  Wide spread_after = 0;
  for (const Match& one : matches) {
    cross += (one.after - mean.after) * std::conj(one.before - mean.before) * one.weight;
    spread_before += std::norm(one.before - mean.before) * one.weight;
    spread_after += std::norm(one.after - mean.after) * one.weight;
  }
  const Wide turn = job.features().is_3d ? 0 : std::arg(cross);
  const Wide new_radius = std::sqrt(spread_after / spread_before);
  const auto scale = static_cast<double>(frame.scale * radius / new_radius);
  if (!std::isnormal(scale)) return std::nullopt;
  const Complex center = mean.after - mean.before * std::polar(new_radius, turn);
  return FoundView{{origin->x + LongNumber::exactly(center.real()),
                    origin->y + LongNumber::exactly(center.imag())},
                   scale,
                   frame.rotation - static_cast<double>(turn * 180 / std::numbers::pi_v<Wide>)};
}

}  // namespace lsys
