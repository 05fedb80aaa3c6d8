#include "viewer/window/panel.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <filesystem>

#include "grammar/text.hpp"
#include "readers/load.hpp"
#include "viewer/input.hpp"
#include "viewer/readouts.hpp"
#include "viewer/render_command.hpp"
#include "viewer/window/controls.hpp"
#include "viewer/window/imgui.hpp"
#include "viewer/window/widgets.hpp"

namespace lsys {
namespace {

constexpr float kPanelEms = 21;
constexpr ImGuiWindowFlags kFixed = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                    ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoCollapse;

/// A monospaced font, so that carets line up, with arrows and Greek if the system has one.
void load_font(float size) {
  static constexpr std::array<ImWchar, 7> kRanges{0x20, 0x4FF, 0x2010, 0x2030, 0x2190, 0x2212, 0};
  ImFontAtlas& fonts = *ImGui::GetIO().Fonts;
  for (const char* folder : {"truetype/dejavu", "TTF", "dejavu-sans-mono-fonts"}) {
    const std::string path = fmt::format("/usr/share/fonts/{}/DejaVuSansMono.ttf", folder);
    if (!std::filesystem::exists(path)) continue;
    if (fonts.AddFontFromFileTTF(path.c_str(), size, nullptr, kRanges.data()) != nullptr) return;
  }
  ImFontConfig config;
  config.SizePixels = size;
  fonts.AddFontDefault(&config);
}

std::vector<std::string> entries_beside(const System& system) {
  std::vector<std::string> names;
  if (!system.source || system.source->entry.empty() || file_of(system) == "/dev/stdin")
    return names;
  try {
    for (const LibraryEntry& entry : load_library(file_of(system), {}).entries)
      names.push_back(entry.name);
  } catch (const InputError&) {
    return {};  // The file has just changed, and its reloading reports that.
  }
  return names;
}

bool section(const char* title, bool must_open = false) {
  ImGui::Spacing();
  if (must_open) ImGui::SetNextItemOpen(true);
  return ImGui::CollapsingHeader(title, ImGuiTreeNodeFlags_DefaultOpen);
}

}  // namespace

Panel::Panel(GLFWwindow* window, Viewport& viewport, Output exports)
    : keys(window), viewport_(viewport), exports_(std::move(exports)) {
  ImGui::CreateContext();
  ImGuiIO& io = ImGui::GetIO();
  io.IniFilename = nullptr;
  io.ConfigInputTextCursorBlink = false;  // Blinking would need frames while idle.
  float scale = 1;
  glfwGetWindowContentScale(window, &scale, nullptr);
  load_font(std::round(15 * scale));
  // Some systems scale a window's pixels, and others its coordinates too.
  int pixels = 1;
  int coordinates = 1;
  glfwGetFramebufferSize(window, &pixels, nullptr);
  glfwGetWindowSize(window, &coordinates, nullptr);
  const float per_pixel = static_cast<float>(coordinates) / static_cast<float>(pixels);
  em_ = std::round(15 * scale) * per_pixel;
  ImGuiStyle& style = ImGui::GetStyle();
#if IMGUI_VERSION_NUM >= 19200
  style.FontScaleMain = per_pixel;
#else
  io.FontGlobalScale = per_pixel;
#endif
  style.FrameRounding = style.GrabRounding = 3;
  style.WindowBorderSize = 0;
  style.Colors[ImGuiCol_WindowBg] = {0.10F, 0.11F, 0.13F, 1};
  // A slider's number shows through its handle.
  style.Colors[ImGuiCol_SliderGrab].w = style.Colors[ImGuiCol_SliderGrabActive].w = 0.45F;
  style.GrabMinSize = 6;
  style.ScaleAllSizes(scale * per_pixel);
  ImGui_ImplGlfw_InitForOpenGL(window, true);
  ImGui_ImplOpenGL3_Init("#version 330 core");
}

Panel::~Panel() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
}

double Panel::width() const {
  const ImGuiIO& io = ImGui::GetIO();
  return is_shown ? std::floor(std::min(kPanelEms * em_, io.DisplaySize.x / 2)) : 0;
}

bool Panel::wants_keys() const {
  return keys.awaits_focus() || ImGui::GetIO().WantTextInput ||
         ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
}

bool Panel::wants_mouse() { return ImGui::GetIO().WantCaptureMouse; }

void Panel::update() {
  keys.deliver();
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  if (const std::optional<Saver::Outcome> outcome = saver_.take_outcome()) {
    message = outcome->message;
    if (outcome->stored) open_system_.note_stored(*outcome->stored);
    suggest_path();
  }
  if (std::exchange(figure_seen_, open_system_.figure()) != open_system_.figure()) suggest_path();
  if (is_shown) lay_out();
  show_overlay();
  if (shows_help) show_help(shows_help);
  if (shows_bundled) offer_bundled();
  confirm_losing_edits();
  ImGui::Render();
}

/// The controls scroll, and the readouts stay at the foot.
void Panel::lay_out() {
  ImGui::SetNextWindowPos({0, 0});
  ImGui::SetNextWindowSize({static_cast<float>(width()), ImGui::GetIO().DisplaySize.y});
  ImGui::Begin("panel", nullptr, kFixed | ImGuiWindowFlags_NoScrollbar);
  ImGui::BeginChild("controls", {0, -readouts_height_});
  ImGui::PushItemWidth(-6.5F * ImGui::GetFontSize());
  choose_system();
  if (std::exchange(loads_seen_, open_system_.loads()) != open_system_.loads())
    entries_ = entries_beside(*open_system_.system());
  rules_.update(open_system_);
  show_problems();
  edit_numbers(open_system_);
  if (section("Look")) edit_style(open_system_);
  if (section("Save")) offer_saving();
  if (section("Motion")) edit_motion(open_system_, viewport_.player());
  if (section("Figure", asks_for_segment_)) {
    offer_jump();
    show_timings(viewport_.status());
  }
  ImGui::PopItemWidth();
  ImGui::EndChild();
  const float top = ImGui::GetCursorPosY();
  ImGui::Separator();
  if (!viewport_.status().note.empty()) ImGui::TextWrapped("%s", viewport_.status().note.c_str());
  show_readouts(viewport_);
  ImGui::TextDisabled(viewport_.is_finished() ? "H shows the keys." : "Drawing...");
  readouts_height_ = std::min(ImGui::GetCursorPosY() - top, ImGui::GetIO().DisplaySize.y / 2);
  ImGui::End();
}

void Panel::draw() { ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData()); }

void Panel::choose_system() {
  if (ImGui::BeginCombo("system", printable(open_system_.system()->name).c_str(),
                        ImGuiComboFlags_HeightLarge)) {
    const std::string file = file_of(*open_system_.system());
    for (const std::string& entry : entries_) {
      ImGui::PushID(&entry);
      if (ImGui::Selectable(entry.c_str())) open([=] { return load_system(file, {}, entry); });
      ImGui::PopID();
    }
    if (!entries_.empty()) ImGui::Separator();
    if (ImGui::Selectable("Bundled systems...")) shows_bundled = true;
    ImGui::EndCombo();
  }
}

void Panel::offer_bundled() {
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({size.x, 0}, ImGuiCond_Always, {1, 0});
  ImGui::SetNextWindowSize({20 * ImGui::GetFontSize(), size.y});
  ImGui::Begin("Choose a system", &shows_bundled,
               ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoCollapse);
  if (!gallery_) gallery_.emplace();
  if (const auto name = gallery_->offer()) open([=] { return load_bundled_system(*name); });
  ImGui::End();
}

/// Suggests a name for a PNG, since an export can take gigabytes. It keeps another extension only
/// if the user has changed just that.
void Panel::suggest_path() {
  const std::filesystem::path typed(path_);
  if (typed.has_parent_path() || typed.stem() != std::filesystem::path(suggested_path_).stem())
    return;
  path_ = suggested_path_ = fresh_name(*open_system_.system(),
                                       typed.has_extension() ? typed.extension().string() : ".png");
}

void Panel::unless_edits_are_lost(std::function<void()> action) {
  if (!open_system_.has_unsaved_edits()) return action();
  awaiting_consent_ = std::move(action);
}

void Panel::quit() {
  unless_edits_are_lost([this] { has_quit_ = true; });
}

void Panel::open(std::function<System()> load) {
  unless_edits_are_lost([this, load = std::move(load)] {
    if (open_system_.open(load)) viewport_.start_afresh();
  });
}

void Panel::confirm_losing_edits() {
  if (awaiting_consent_ && !ImGui::IsPopupOpen("Leave?")) ImGui::OpenPopup("Leave?");
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({size.x / 2, size.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
  if (!ImGui::BeginPopupModal("Leave?", nullptr, ImGuiWindowFlags_AlwaysAutoResize)) return;
  ImGui::TextUnformatted("Your edits to the rules are not saved.\nTo keep them, save as .lsys.");
  if (ImGui::Button("Stay")) awaiting_consent_ = nullptr;
  ImGui::SameLine();
  if (ImGui::Button("Leave and lose them") && awaiting_consent_)
    std::exchange(awaiting_consent_, nullptr)();
  if (!awaiting_consent_) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
}

void Panel::offer_jump() {
  ImGui::SetNextItemWidth(-8 * ImGui::GetFontSize());
  if (std::exchange(asks_for_segment_, false)) ImGui::SetKeyboardFocusHere();
  bool closely = ImGui::InputTextWithHint(
      "##segment", "segment, or 37%", &segment_,
      ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
  ImGui::SameLine();
  closely |= ImGui::Button("Go");
  ImGui::SameLine();
  if ((ImGui::Button("Centre") || closely) && !trim(segment_).empty())
    viewport_.seek(segment_, closely);
}

void Panel::offer_saving() {
  ImGui::InputText("##path", &path_);
  ImGui::SameLine();
  bool confirmed = false;
  if (saver_.is_busy()) {
    if (ImGui::Button("Cancel")) saver_.cancel();
  } else if (ImGui::Button("Save##now")) {
    std::error_code error;
    confirmed = !std::filesystem::exists(std::filesystem::symlink_status(path_, error));
    if (!confirmed) ImGui::OpenPopup("Replace it?");
  }
  if (ImGui::BeginPopupModal("Replace it?", nullptr, ImGuiWindowFlags_AlwaysAutoResize)) {
    ImGui::Text("%s exists.", printable(path_).c_str());
    const bool kept = ImGui::Button("Keep it");
    ImGui::SameLine();
    confirmed = ImGui::Button("Replace");
    if (kept || confirmed) ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
  }
  if (confirmed) {
    try {
      exports_.path = path_;
      exports_.view = viewport_.read_picture_size(size_);
      saver_.start(viewport_.shown(exports_.view), open_system_.options(), exports_);
      message = "Saving...";
    } catch (const InputError& error) {
      message = error.what();
    }
  }
  ImGui::InputTextWithHint("size", "as here, or 4000, A4", &size_);
  if (ImGui::Button("Copy the command for this view")) {
    message = render_command(open_system_, viewport_.shown(), viewport_.camera().size(),
                             fresh_name(*open_system_.system(), ".png"));
    ImGui::SetClipboardText(message.c_str());
  }
  ImGui::PushTextWrapPos();
  ImGui::TextDisabled(
      "The extension picks the format; .lsys or .json saves the system and its view.");
  if (!message.empty()) ImGui::TextUnformatted(message.c_str());
  ImGui::PopTextWrapPos();
}

void Panel::show_problems() const {
  show_error(rules_.error());
  show_error(open_system_.error());
  show_error(failure_of(viewport_.status()));
}

/// What must be seen even with the panel hidden. A picture that is not of the system as it now
/// stands is dimmed, or the window would look frozen.
void Panel::show_overlay() const {
  const RenderStatus& status = viewport_.status();
  const bool is_busy = !viewport_.is_finished();
  const bool has_progress = is_busy && status.progress;
  const bool is_stale = !is_busy && status.failure;
  const bool has_problem = is_stale || (!is_shown && !open_system_.error().empty());
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  const auto left = static_cast<float>(width());
  if (is_busy)
    ImGui::GetBackgroundDrawList()->AddRectFilled({left, 0}, {size.x, em_ / 4},
                                                  IM_COL32(66, 150, 250, 255));
  if (box)
    ImGui::GetBackgroundDrawList()->AddRect({(*box)[0], (*box)[1]}, {(*box)[2], (*box)[3]},
                                            IM_COL32(66, 150, 250, 255), 0.0F, 0, 2.0F);
  if (!has_progress && !has_problem && !viewport_.is_lost()) return;
  if (is_stale)
    ImGui::GetBackgroundDrawList()->AddRectFilled({left, 0}, size, IM_COL32(40, 40, 40, 150));
  ImGui::SetNextWindowPos({left, size.y}, ImGuiCond_Always, {0, 1});
  ImGui::SetNextWindowSize({size.x - left, 0});
  ImGui::Begin("overlay", nullptr,
               kFixed | ImGuiWindowFlags_NoInputs | ImGuiWindowFlags_NoFocusOnAppearing);
  if (is_stale) ImGui::TextUnformatted("This cannot be drawn, so the picture is an earlier one.");
  if (has_problem) show_problems();
  if (has_progress) show_progress(*status.progress);
  if (viewport_.is_lost()) ImGui::TextWrapped("%s", kAdviceWhenLost);
  ImGui::End();
}

}  // namespace lsys
