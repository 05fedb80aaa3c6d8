#include "viewer/readouts.hpp"

#include <fmt/format.h>
#include <imgui.h>

#include <algorithm>
#include <array>

namespace lsys {
namespace {

void show_row(std::string_view label, const std::string& value, float label_ems = 5.5F) {
  ImGui::TextDisabled("%s", std::string(label).c_str());
  ImGui::SameLine(label_ems * ImGui::GetFontSize());
  ImGui::TextWrapped("%s", value.c_str());
}

}  // namespace

std::string in_thousands(std::string count) {
  if (count.size() <= 4 || count.find_first_not_of("0123456789") != std::string::npos) return count;
  for (std::size_t end = count.size(); end > 3; end -= 3) count.insert(end - 3, ",");
  return count;
}

void show_error(const std::string& message) {
  if (message.empty()) return;
  ImGui::PushStyleColor(ImGuiCol_Text, {1, 0.55F, 0.5F, 1});
  const std::size_t first_end = std::min(message.find('\n'), message.size());
  ImGui::TextWrapped("%s", message.substr(0, first_end).c_str());
  // The excerpt and its caret must not wrap, or they would part.
  if (first_end < message.size()) ImGui::TextUnformatted(&message[first_end + 1]);
  ImGui::PopStyleColor();
}

void show_failure(const RenderStatus& status) {
  try {
    if (status.failure) std::rethrow_exception(status.failure);
  } catch (const std::exception& error) {
    show_error(error.what());
  }
}

void show_figures(const RenderStatus& status) {
  show_row("symbols", in_thousands(status.symbols));
  show_row("segments", in_thousands(status.segments));
  show_row("back end", status.backend);
  if (!status.note.empty()) ImGui::TextWrapped("%s", status.note.c_str());
  if (!ImGui::TreeNode("Timings")) return;
  for (std::size_t stage = 0; stage < status.times.size(); ++stage) {
    const double milliseconds = status.times[stage] * 1000;
    if (milliseconds > 0) show_row(kStageNames[stage], fmt::format("{:.1f} ms", milliseconds));
  }
  ImGui::TreePop();
}

std::string shortened(const std::string& digits) {
  constexpr std::size_t kEndDigits = 9;
  if (digits.size() <= 2 * kEndDigits) return in_thousands(digits);
  return fmt::format("{}...{} ({} digits)", digits.substr(0, kEndDigits),
                     digits.substr(digits.size() - kEndDigits), digits.size());
}

void show_place(double zoom, const std::string& segment) {
  show_row("zoom", fmt::format("{:.3g}", zoom));
  show_row("cursor", segment.empty() ? "" : "on " + shortened(segment));
}

std::string point_text(const std::array<double, 3>& point) {
  return fmt::format("{:.4g},{:.4g},{:.4g}", point[0], point[1], point[2]);
}

void show_camera(const Style& style) {
  const auto [azimuth, elevation] = style.camera.value_or(kDefaultCamera);
  style.eye ? show_row("eye", point_text(*style.eye))
            : show_row("camera", fmt::format("{:.4g},{:.4g}", azimuth, elevation));
  if (style.look_at) show_row("looks at", point_text(*style.look_at));
}

void show_progress(const Progress& progress) {
  const double share = std::min(progress.done / progress.total, 1.0);
  ImGui::ProgressBar(static_cast<float>(share), {-1, 0},
                     fmt::format("{} {:.0f}%", progress.activity, 100 * share).c_str());
}

void show_help(bool& is_open) {
  constexpr std::array<std::array<const char*, 2>, 19> kControls{{
      {"Up, Down, wheel", "more or fewer iterations"},
      {"Left, Right", "the angle by 1 degree, or 0.1 with Shift"},
      {"drag", "pan, turn a 3D figure, or look around in it"},
      {"right or Shift+drag", "pan"},
      {"Ctrl+wheel, +, -", "zoom about the cursor"},
      {"Shift+wheel, I, O", "fly into a 3D figure, or out"},
      {"X, Y, Z", "look along that axis; with Shift, from behind"},
      {"F, Home", "fit the whole figure"},
      {"Alt+Left, Alt+Right", "back and forward through the views"},
      {"G", "go to a segment"},
      {"C", "copy the number of the segment under the cursor"},
      {"Space, T", "play growth up to this n; turn a 3D figure"},
      {"R", "a new random seed"},
      {"S", "save the picture under a new name"},
      {"P", "show or hide the panel"},
      {"H, F1", "this help"},
      {"Esc", "close this help"},
      {"Q", "quit"},
      {"drop a file", "open it; it reloads when saved"},
  }};
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({size.x / 2, size.y / 2}, ImGuiCond_Appearing, {0.5F, 0.5F});
  ImGui::SetNextWindowSize({36 * ImGui::GetFontSize(), 0});
  ImGui::Begin("Controls", &is_open, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoCollapse);
  for (const auto& [control, effect] : kControls) show_row(control, effect, 12);
  ImGui::End();
}

}  // namespace lsys
