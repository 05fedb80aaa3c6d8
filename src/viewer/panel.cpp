#include "viewer/panel.hpp"

#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <fmt/core.h>
#include <imgui.h>
#include <imgui_stdlib.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <random>

#include "grammar/settings.hpp"
#include "grammar/text.hpp"
#include "readers/inline_rules.hpp"
#include "readers/load.hpp"
#include "readers/rule_syntax.hpp"
#include "viewer/readouts.hpp"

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

bool section(const char* title) {
  ImGui::Spacing();
  return ImGui::CollapsingHeader(title, ImGuiTreeNodeFlags_DefaultOpen);
}

bool edit_colour(const char* label, Color& color) {
  std::array<float, 4> floats = gl::as_floats(color);
  if (!ImGui::ColorEdit3(label, floats.data(), ImGuiColorEditFlags_NoInputs)) return false;
  const auto byte = [&](int i) { return static_cast<std::uint8_t>(std::lround(floats[i] * 255)); };
  color = {byte(0), byte(1), byte(2)};
  return true;
}

}  // namespace

Panel::Panel(GLFWwindow* window, OpenSystem& open_system) : open_system_(open_system) {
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
  io.FontGlobalScale = static_cast<float>(coordinates) / static_cast<float>(pixels);
  ImGuiStyle& style = ImGui::GetStyle();
  style.FrameRounding = style.GrabRounding = 3;
  style.WindowBorderSize = 0;
  style.Colors[ImGuiCol_WindowBg] = {0.10F, 0.11F, 0.13F, 1};
  style.ScaleAllSizes(scale * io.FontGlobalScale);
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
  const float em = io.Fonts->ConfigData[0].SizePixels * io.FontGlobalScale;
  return is_shown ? std::floor(std::min(kPanelEms * em, io.DisplaySize.x / 2)) : 0;
}

bool Panel::wants_keys() {
  return ImGui::GetIO().WantTextInput || ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
}

bool Panel::wants_mouse() { return ImGui::GetIO().WantCaptureMouse; }

bool Panel::update(const Scene& scene) {
  ImGui_ImplOpenGL3_NewFrame();
  ImGui_ImplGlfw_NewFrame();
  ImGui::NewFrame();
  if (std::string outcome = saver_.take_outcome(); !outcome.empty()) message = std::move(outcome);
  bool opened = false;
  if (is_shown) {
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize({static_cast<float>(width()), ImGui::GetIO().DisplaySize.y});
    ImGui::Begin("panel", nullptr, kFixed);
    ImGui::PushItemWidth(-6.5F * ImGui::GetFontSize());
    opened = choose_system();
    edit_rules();
    show_problems(scene);
    edit_numbers();
    if (section("Look")) edit_style();
    if (section("Save")) offer_saving(scene);
    if (section("Figure")) show_figures(scene.status, scene.view.zoom);
    ImGui::Spacing();
    ImGui::TextDisabled("H shows the keys.");
    ImGui::PopItemWidth();
    ImGui::End();
  }
  show_overlay(scene);
  if (shows_help) show_help(shows_help);
  ImGui::Render();
  return opened;
}

void Panel::draw() { ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData()); }

bool Panel::choose_system() {
  bool opened = false;
  if (ImGui::BeginCombo("system", printable(open_system_.system()->name).c_str(),
                        ImGuiComboFlags_HeightLarge)) {
    const std::string file = file_of(*open_system_.system());
    for (const std::string& entry : entries_) {
      ImGui::PushID(&entry);
      if (ImGui::Selectable(entry.c_str()))
        opened = open_system_.open([&] { return load_system(file, {}, entry); });
      ImGui::PopID();
    }
    if (!entries_.empty()) ImGui::Separator();
    for (const std::string& name : bundled_systems()) {
      if (ImGui::Selectable(name.c_str()))
        opened = open_system_.open([&] { return load_bundled_system(name); });
    }
    ImGui::EndCombo();
  }
  return opened;
}

void Panel::edit_rules() {
  if (std::exchange(loads_seen_, open_system_.loads()) != open_system_.loads()) {
    axiom_ = open_system_.system()->axiom;
    rules_ = rules_as_text(*open_system_.system());
    entries_ = entries_beside(*open_system_.system());
    typing_error_.clear();
    path_ = fresh_name(*open_system_.system(), ".svg");
  }
  // A field in use keeps its own copy of the text, so each load gets fields of its own.
  ImGui::PushID(static_cast<int>(loads_seen_));
  bool edited = ImGui::InputText("axiom", &axiom_);
  edited |= ImGui::InputTextMultiline("##rules", &rules_, {-1, 5.5F * ImGui::GetTextLineHeight()});
  ImGui::PopID();
  if (!edited) return;
  try {
    open_system_.edit([&](System& system) {
      set_axiom(system, axiom_, "axiom");
      replace_rules(system, rules_, "rules");
    });
    typing_error_.clear();
  } catch (const InputError& error) {
    typing_error_ = error.what();
  }
}

void Panel::edit_numbers() {
  const auto system = open_system_.system();
  auto iterations = static_cast<int>(system->iterations);
  if (ImGui::SliderInt("iterations", &iterations, 0, 64)) {
    open_system_.add_iterations(std::clamp<int>(iterations, 0, kMaxIterations) -
                                static_cast<int>(system->iterations));
  }
  double angle = system->angle;
  constexpr std::array kAngles{0.0, 180.0};
  if (ImGui::SliderScalar("angle", ImGuiDataType_Double, &angle, kAngles.data(), &kAngles[1],
                          "%.1f")) {
    open_system_.edit([&](System& edited) { edited.angle = angle; });
  }
  std::uint64_t seed = open_system_.options().seed;
  if (ImGui::InputScalar("seed", ImGuiDataType_U64, &seed)) open_system_.set_seed(seed);
  ImGui::SameLine();
  if (ImGui::Button("new")) open_system_.set_seed(std::random_device{}());
  bool has_variants = system->variants > 0;
  if (ImGui::Checkbox("any depth, by variants", &has_variants)) {
    open_system_.edit([&](System& edited) { edited.variants = has_variants ? kUsualVariants : 0; });
  }
  auto turtle = static_cast<int>(system->turtle);
  if (ImGui::Combo("turtle", &turtle, "all\0abop\0case\0fractint\0")) {
    open_system_.edit([&](System& edited) { edited.turtle = static_cast<Turtle>(turtle); });
  }
}

void Panel::edit_style() {
  Style style = open_system_.system()->style;
  Frame shown = frame_figure(*open_system_.system(), {}, {});
  int shade = style.shade ? 1 + static_cast<int>(*style.shade) : 0;
  if (ImGui::Combo("shade", &shade, "automatic\0flat\0path\0depth\0density\0"))
    style.shade = shade > 0 ? std::optional(static_cast<Shade>(shade - 1)) : std::nullopt;
  auto width = static_cast<float>(style.line_width.value_or(0));
  if (ImGui::SliderFloat("line width", &width, 0, 12, width > 0 ? "%.1f px" : "automatic",
                         ImGuiSliderFlags_AlwaysClamp)) {
    style.line_width = width >= 0.1F ? std::optional(std::round(width * 10) / 10.0) : std::nullopt;
  }
  if (edit_colour("line", shown.color)) style.color = shown.color;
  ImGui::SameLine();
  if (edit_colour("background", shown.background)) style.background = shown.background;
  if (style != open_system_.system()->style)
    open_system_.edit([&](System& system) { system.style = style; });
}

void Panel::offer_saving(const Scene& scene) {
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
    System system = *open_system_.system();
    if (scene.camera) system.style.camera = scene.camera;
    saver_.start(system, open_system_.options(), scene.view, path_);
    message = "Saving...";
  }
  ImGui::PushTextWrapPos();
  ImGui::TextDisabled("The extension picks the format; .lsys or .json saves the system.");
  if (!message.empty()) ImGui::TextUnformatted(message.c_str());
  ImGui::PopTextWrapPos();
}

void Panel::show_problems(const Scene& scene) const {
  show_error(typing_error_);
  show_error(open_system_.error());
  show_failure(scene.status);
}

/// What must be seen even with the panel hidden.
void Panel::show_overlay(const Scene& scene) const {
  const bool has_progress = scene.is_busy && scene.status.progress;
  const bool has_problem = !is_shown && (!open_system_.error().empty() || scene.status.failure);
  if (!has_progress && !has_problem) return;
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  const auto left = static_cast<float>(width());
  ImGui::SetNextWindowPos({left, size.y}, ImGuiCond_Always, {0, 1});
  ImGui::SetNextWindowSize({size.x - left, 0});
  ImGui::Begin("overlay", nullptr,
               kFixed | ImGuiWindowFlags_NoInputs | ImGuiWindowFlags_NoFocusOnAppearing);
  if (has_problem) show_problems(scene);
  if (has_progress) show_progress(*scene.status.progress);
  ImGui::End();
}

}  // namespace lsys
