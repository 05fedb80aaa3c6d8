#include "viewer/window/widgets.hpp"

#include <fmt/format.h>
#include <imgui.h>

#include <algorithm>
#include <array>

#include "viewer/input.hpp"
#include "viewer/readouts.hpp"

namespace lsys {
namespace {

void show_row(std::string_view label, const std::string& value, float label_ems = 5.5F) {
  ImGui::TextDisabled("%s", std::string(label).c_str());
  ImGui::SameLine(label_ems * ImGui::GetFontSize());
  ImGui::TextWrapped("%s", value.c_str());
}

}  // namespace

void show_error(const std::string& message) {
  if (message.empty()) return;
  ImGui::PushStyleColor(ImGuiCol_Text, {1, 0.55F, 0.5F, 1});
  const std::size_t first_end = std::min(message.find('\n'), message.size());
  ImGui::TextWrapped("%s", message.substr(0, first_end).c_str());
  // The excerpt and its caret must not wrap, or they would part.
  if (first_end < message.size()) ImGui::TextUnformatted(&message[first_end + 1]);
  ImGui::PopStyleColor();
}

void show_readouts(const Viewport& viewport) {
  for (const auto& [label, value] : readouts_of(viewport)) show_row(label, value);
}

void show_timings(const RenderStatus& status) {
  if (!ImGui::TreeNode("Timings")) return;
  for (std::size_t stage = 0; stage < status.times.size(); ++stage) {
    const double milliseconds = status.times[stage] * 1000;
    if (milliseconds > 0) show_row(kStageNames[stage], fmt::format("{:.1f} ms", milliseconds));
  }
  ImGui::TreePop();
}

void show_progress(const Progress& progress) {
  const double share = std::min(progress.done / progress.total, 1.0);
  ImGui::ProgressBar(static_cast<float>(share), {-1, 0},
                     fmt::format("{} {:.0f}%", progress.activity, 100 * share).c_str());
}

void show_help(bool& is_open) {
  constexpr std::array<InputHelp, 9> kOwnInput{{
      {"wheel", "more or fewer iterations"},
      {"Alt+Left, Alt+Right", "back and forward through the views"},
      {"C", "copy the number of the segment under the cursor"},
      {"S", "save the picture under a new name"},
      {"P", "show or hide the panel"},
      {"H, F1", "this help"},
      {"Esc", "close this help"},
      {"Q", "quit"},
      {"drop a file", "open it; it reloads when saved"},
  }};
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({size.x / 2, size.y / 2}, ImGuiCond_Appearing, {0.5F, 0.5F});
  ImGui::SetNextWindowSize({38 * ImGui::GetFontSize(), 0});
  ImGui::Begin("Controls", &is_open, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoCollapse);
  for (const auto help : {common_input_help(), std::span<const InputHelp>(kOwnInput)}) {
    for (const InputHelp& row : help) show_row(row.input, row.effect, 13);
  }
  ImGui::End();
}

}  // namespace lsys
