#include "viewer/window/rules_box.hpp"

#include <imgui.h>
#include <imgui_stdlib.h>

#include <algorithm>

#include "grammar/text.hpp"
#include "readers/rule_list.hpp"

namespace lsys {
namespace {

constexpr std::string_view kLineGoesOn = "\n\u21AA ";
constexpr int kFewestLines = 3;
constexpr int kMostLines = 14;

}  // namespace

std::string wrapped(std::string_view text, std::size_t columns) {
  const auto is_in_word = [](char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_' || byte == '@' ||
           byte == '.';
  };
  std::string lines;
  for (std::size_t at = 0, column = 0; at < text.size();) {
    // A name or a number stays whole, if a line has room for it.
    const auto word = static_cast<std::size_t>(
        std::ranges::find_if_not(text.substr(at), is_in_word) - text.substr(at).begin());
    const bool is_whole = word > 0 && word + 2 <= columns && (at == 0 || !is_in_word(text[at - 1]));
    const std::size_t size = is_whole ? word : character_at(text, at).size;
    const std::size_t width = is_whole ? word : 1;
    if (text[at] != '\n' && column + width > columns) {
      lines += kLineGoesOn;
      column = 2;
    }
    column = text[at] == '\n' ? 0 : column + width;
    lines += text.substr(at, size);
    at += size;
  }
  return lines;
}

std::string unwrapped(std::string text) {
  for (std::size_t at = 0; (at = text.find(kLineGoesOn, at)) != std::string::npos;)
    text.erase(at, kLineGoesOn.size());
  return text;
}

void RulesBox::update(OpenSystem& open) {
  const float room = ImGui::GetContentRegionAvail().x - ImGui::GetStyle().ScrollbarSize -
                     2 * ImGui::GetStyle().FramePadding.x;
  const auto columns = static_cast<std::size_t>(std::max(room / ImGui::CalcTextSize("F").x, 8.0F));
  if (std::exchange(loads_seen_, open.loads()) != open.loads()) {
    axiom_ = open.system()->axiom;
    rules_ = wrapped(rules_as_text(*open.system()), columns);
    error_.clear();
  }
  // A field in use keeps its own copy of the text, so each load gets fields of its own.
  ImGui::PushID(static_cast<int>(loads_seen_));
  bool edited = ImGui::InputText("axiom", &axiom_);
  const auto lines =
      std::clamp<std::ptrdiff_t>(std::ranges::count(rules_, '\n') + 1, kFewestLines, kMostLines);
  edited |= ImGui::InputTextMultiline(
      "##rules", &rules_, {-1, (static_cast<float>(lines) + 0.5F) * ImGui::GetTextLineHeight()});
  if (ImGui::IsItemDeactivated()) rules_ = wrapped(unwrapped(rules_), columns);
  ImGui::PopID();
  if (!edited) return;
  try {
    open.set_words(axiom_, unwrapped(rules_));
    error_.clear();
  } catch (const InputError& error) {
    error_ = error.what();
  }
}

}  // namespace lsys
