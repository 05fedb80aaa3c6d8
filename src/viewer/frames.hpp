// What passes between a viewport and the thread that draws for it.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "backends/stage_clock.hpp"
#include "job/pick.hpp"
#include "viewer/display.hpp"
#include "viewer/navigator.hpp"
#include "viewer/pixels.hpp"

namespace lsys {

struct FrameRequest {
  std::shared_ptr<const System> system;
  std::uint64_t figure;  ///< It stays the same while only the style changes.
  Options options;
  Navigator camera;
  std::uint64_t serial;
};

struct Picture {
  std::shared_ptr<const Image> image;
  Frame frame;
  Overview overview;
  std::shared_ptr<const System> system;
  std::uint64_t serial;
  bool is_preview;
  Navigator camera;  ///< The request's, tied to the figure unless this shows a younger one.
  /// Points of the figure that show, to turn about. Only a full picture of a 3D figure that is
  /// zoomed in has them.
  std::vector<kernels::Vector3> surface{};

  Pixels pixels() const {
    return {{frame.width, frame.height, frame.channels()}, image->pixels(frame)};
  }
};

/// Asks what shows at a pixel of the picture that was finished last.
struct Hover {
  std::uint64_t serial;  ///< Of that picture's request.
  std::array<double, 2> pixel;

  bool operator==(const Hover&) const = default;
};

struct RenderStatus {
  std::uint64_t finished = 0;  ///< The serial of the last request that was drawn or that failed.
  std::exception_ptr failure;
  std::string note;
  std::optional<Progress> progress;
  std::string symbols;
  std::string segments;
  std::string backend;
  StageTimes times{};
  std::optional<Hover> probe;  ///< The last that was answered.
  Picked picked;
};

}  // namespace lsys
