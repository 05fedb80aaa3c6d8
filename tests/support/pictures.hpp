// Painting pictures in tests, and comparing them.
#pragma once

#include <algorithm>
#include <vector>

#include "picture/colouring.hpp"
#include "picture/solid/solid_painter.hpp"
#include "support/jobs.hpp"

namespace lsys::test {

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgba;

  /// From 0 to 255.
  int alpha(int x, int y) const {
    return x < 0 || y < 0 || x >= width || y >= height ? 0 : rgba[4 * (y * width + x) + 3];
  }

  double ink() const {
    double sum = 0;
    for (std::size_t i = 3; i < rgba.size(); i += 4) sum += rgba[i];
    return sum / 255;
  }
};

inline Picture painted(Job& job, const Frame& frame, SolidPainter&& painter) {
  Picture picture{static_cast<int>(frame.width), static_cast<int>(frame.height), {}};
  kernels::HostReader<Color> reader(job.engine().memory());
  for (std::uint32_t top = 0; top < frame.height; top += painter.band_rows()) {
    const std::uint32_t bottom = std::min(top + painter.band_rows(), frame.height);
    for (const auto [red, green, blue, alpha] : reader.read(painter.paint(top, bottom)))
      picture.rgba.insert(picture.rgba.end(), {red, green, blue, alpha});
  }
  return picture;
}

inline Picture painted(Job& job, const Frame& frame, StrokeSource& scene) {
  Picture picture{static_cast<int>(frame.width), static_cast<int>(frame.height), {}};
  ShadeRange range(frame);
  if (range.is_needed())
    paint(job.engine(), scene, frame, [&](const Band& band) { range.count(band); });
  const Colouring colouring(frame, range);
  paint(job.engine(), scene, frame, [&](const Band& band) {
    for (std::size_t row = 0; row < band.rows; ++row) {
      const std::size_t at = picture.rgba.size();
      picture.rgba.resize(at + std::size_t{4} * frame.width);
      colouring.colour_row(band, row, &picture.rgba[at]);
    }
  });
  return picture;
}

/// On a transparent background. It uses level of detail wherever the method allows.
inline Picture picture_of(System system, const View& view, Options options = {},
                          const Tuning& tuning = {}) {
  system.style.background = Color{255, 255, 255, 0};
  if (options.backend == Backend::automatic) options.backend = Backend::cpu;
  Job job(system, options, Answer::frames, tuning);
  const Frame frame = frame_figure(system, job.overview(), view);
  const auto strokes = make_strokes(job, frame, {.strokes = 120e6});
  return strokes ? painted(job, frame, *strokes) : painted(job, frame, SolidPainter(job, frame));
}

/// The share of the inked pixels of `one` that have ink within a pixel in `other`.
inline double share_matched(const Picture& one, const Picture& other) {
  constexpr int kInked = 64;
  double inked = 0;
  double matched = 0;
  for (int y = 0; y < one.height; ++y) {
    for (int x = 0; x < one.width; ++x) {
      if (one.alpha(x, y) < kInked) continue;
      int most = 0;
      for (int near = 0; near < 9; ++near) {
        most = std::max(most, other.alpha(x + near % 3 - 1, y + near / 3 - 1));
      }
      ++inked;
      matched += most >= kInked ? 1 : 0;
    }
  }
  return matched / inked;
}

}  // namespace lsys::test
