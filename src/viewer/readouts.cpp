#include "viewer/readouts.hpp"

#include <fmt/format.h>

namespace lsys {

std::string in_thousands(std::string count) {
  if (count.size() <= 4 || count.find_first_not_of("0123456789") != std::string::npos) return count;
  for (std::size_t end = count.size(); end > 3; end -= 3) count.insert(end - 3, ",");
  return count;
}

std::string shortened(const std::string& digits) {
  constexpr std::size_t kEndDigits = 9;
  if (digits.size() <= 2 * kEndDigits) return in_thousands(digits);
  return fmt::format("{}...{} ({} digits)", digits.substr(0, kEndDigits),
                     digits.substr(digits.size() - kEndDigits), digits.size());
}

std::string point_text(const std::array<double, 3>& point) {
  return fmt::format("{:.4g},{:.4g},{:.4g}", point[0], point[1], point[2]);
}

std::vector<std::array<std::string, 2>> readouts_of(const Viewport& viewport) {
  const Picked* const picked = viewport.picked();
  std::vector<std::array<std::string, 2>> rows{
      {"zoom", fmt::format("{:.3g}", viewport.camera().zoom())},
      {"cursor",
       picked == nullptr || picked->segment.empty() ? "" : "on " + shortened(picked->segment)}};
  if (viewport.shows_3d()) {
    const Style style = viewport.shown().style;
    const auto [azimuth, elevation] = style.camera.value_or(kDefaultCamera);
    if (style.eye) rows.push_back({"eye", point_text(*style.eye)});
    if (!style.eye) rows.push_back({"camera", fmt::format("{:.4g},{:.4g}", azimuth, elevation)});
    if (style.look_at) rows.push_back({"looks at", point_text(*style.look_at)});
  }
  const RenderStatus& status = viewport.status();
  rows.push_back({"symbols", in_thousands(status.symbols)});
  rows.push_back({"segments", in_thousands(status.segments)});
  rows.push_back({"back end", status.backend});
  return rows;
}

std::string failure_of(const RenderStatus& status) {
  try {
    if (status.failure) std::rethrow_exception(status.failure);
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

}  // namespace lsys
