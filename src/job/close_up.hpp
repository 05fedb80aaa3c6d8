// What a narrow view shows of a figure, as a job of its own. See docs/architecture.md.
#pragma once

#include <memory>
#include <optional>

#include "scene/camera.hpp"

namespace lsys {

class Job;

struct CloseUpRequest {
  SeenPlace center;
  double radius;  ///< In world units. Infinity takes the whole figure, within the job's range.
  /// A tight close-up holds little that lies outside the radius. A loose one holds far more, and is
  /// quicker to find.
  bool is_tight = false;
  bool is_deep = false;        ///< Whether doubles cannot place the parts of the whole figure.
  bool has_own_world = false;  ///< Whether it is moved near the origin, and scaled to the view.
  double width_unit;           ///< See Frame.
  /// Whether shades go by the places of its segments in the whole word, or else in its own.
  bool keeps_places = true;
  std::array<double, 2> angles{};
  std::optional<LongPoint> cut{};
  decltype(Style::eye) eye{};
  decltype(Style::look_at) look_at{};
  bool is_snug = false;  ///< A loose one for a single view, which gets many more pieces.

  bool operator==(const CloseUpRequest&) const = default;
};

struct CloseUp {
  CloseUpRequest request;
  std::shared_ptr<Job> job;
  bool is_whole;  ///< False if so much overlaps that it holds only what lies in front.
  // Where the request's centre is seen in its world, and the length of a unit of that in the
  // whole's.
  kernels::Vector2 center;
  Wide unit;
  // As in Frame, for a world of its own.
  std::optional<LongPoint> cut{};
  double ground_level = 0;
};

/// Nothing if the figure cannot be walked exactly: see JobExact.
std::optional<CloseUp> make_close_up(Job& whole, const CloseUpRequest& request);

}  // namespace lsys
