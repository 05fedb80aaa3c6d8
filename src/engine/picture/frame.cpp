#include "engine/picture/frame.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lsys {
namespace {

constexpr std::uint32_t kLongestSide = 1'000'000;
constexpr double kLongestStep = 1e12;  // In pixels. Beyond it, clipping loses whole pixels.
constexpr double kMargin = 0.03;
constexpr Color kWhite{255, 255, 255};
constexpr Color kDarkLine{0x16, 0x2a, 0x32};
constexpr Color kLightLine{0xe8, 0xee, 0xea};

/// Sets the picture's size, and returns the scale at which the whole figure fits it.
double fit(Frame& frame, const kernels::Box& box, const View& view, double line_width) {
  const double side = view.height == 0 ? view.width : std::min(view.width, view.height);
  const double margins = std::min(2 * kMargin * side + line_width, side / 2);
  if (view.height != 0) {
    frame.width = view.width;
    frame.height = view.height;
    return std::min((view.width - margins) / box.width(), (view.height - margins) / box.height());
  }
  const double scale = (side - margins) / std::max(box.width(), box.height());
  const auto side_for = [&](double extent) {
    const double pixels = std::ceil(extent * scale + margins - 1e-6);
    return static_cast<std::uint32_t>(std::clamp(pixels, 1.0, side));
  };
  frame.width = side_for(box.width());
  frame.height = side_for(box.height());
  return scale;
}

}  // namespace

kernels::Projection Frame::projection() const {
  return {center_x, center_y, scale, width / 2.0, height / 2.0, line_width / 2 + 4};
}

bool Frame::is_dark() const {
  return background.alpha != 0 &&
         0.2126 * background.red + 0.7152 * background.green + 0.0722 * background.blue < 110;
}

void check_view(const View& view) {
  if (view.width < 1 || view.width > kLongestSide || view.height > kLongestSide) {
    throw InputError(fmt::format("--size: each side must be from 1 to {} pixels", kLongestSide));
  }
  const auto is_positive = [](double value) { return value > 0 && std::isfinite(value); };
  if (!is_positive(view.zoom)) throw InputError("--zoom must be a number above 0");
  if (!is_positive(view.scale.value_or(1))) throw InputError("--scale must be a number above 0");
  if (view.center && !std::isfinite((*view.center)[0] - (*view.center)[1])) {
    throw InputError("--center must be two finite numbers");
  }
}

Frame frame_figure(const System& system, const kernels::Box& bounds, const View& view) {
  check_view(view);
  const Style& style = system.style;
  const kernels::Box box = bounds.empty() ? kernels::Box{0, 0, 0, 0}.padded(system.step) : bounds;
  Frame frame{};
  const double fitted = fit(frame, box, view, style.line_width.value_or(0));
  frame.scale = view.scale.value_or(fitted * view.zoom);
  frame.center_x = view.center ? (*view.center)[0] : box.center_x();
  frame.center_y = view.center ? (*view.center)[1] : box.center_y();
  frame.step = frame.scale * system.step;
  if (!(frame.step <= kLongestStep) || !std::isfinite(kLongestSide / frame.scale / 1e6)) {
    throw InputError(fmt::format("at this {} a step is {:.3g} pixels long, which is too {} to draw",
                                 view.scale ? "--scale" : "--zoom", frame.step,
                                 frame.step > 1 ? "long" : "short"));
  }
  // Bold while single steps are large, and a hairline once they crowd.
  const double boldest = std::max(std::max(frame.width, frame.height) / 256.0, 1.0);
  frame.line_width = style.line_width.value_or(std::clamp(frame.step * 0.2, 1.0, boldest));
  frame.background = style.background.value_or(kWhite);
  frame.color = style.color.value_or(frame.is_dark() ? kLightLine : kDarkLine);
  frame.shade = style.shade.value_or(Shade::flat);
  return frame;
}

}  // namespace lsys
