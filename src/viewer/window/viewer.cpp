#include "viewer/window/viewer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "export/output_file.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "viewer/input.hpp"
#include "viewer/readouts.hpp"

namespace lsys {
namespace {

constexpr int kSettlingFrames = 3;

Viewer& viewer_of(GLFWwindow* window) {
  return *static_cast<Viewer*>(glfwGetWindowUserPointer(window));
}

void save_png(const Picture& picture, const std::string& path) {
  OutputFile file(path, inputs_of(*picture.system));
  file.write(png_of(picture.pixels()));
  file.commit();
}

}  // namespace

Viewer::Viewer(System system, const Options& options, const View& view, const Output& exports)
    : window_(static_cast<int>(view.width), static_cast<int>(view.height), /*visible=*/true),
      viewport_(window_, std::move(system), options, view) {
  listen();
  panel_.emplace(window_.handle(), viewport_, exports);
  take_keyboard();
}

void Viewer::listen() {
  GLFWwindow* const window = window_.handle();
  glfwSetWindowUserPointer(window, this);
  glfwSetScrollCallback(window,
                        [](GLFWwindow* w, double /*x*/, double y) { viewer_of(w).on_scroll(y); });
  glfwSetCursorPosCallback(window,
                           [](GLFWwindow* w, double x, double y) { viewer_of(w).on_cursor(x, y); });
  glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int modifiers) {
    viewer_of(w).on_button(button, action, modifiers);
  });
  glfwSetWindowCloseCallback(window, [](GLFWwindow* w) {
    viewer_of(w).frames_wanted_ = kSettlingFrames;
    viewer_of(w).panel_->quit();
  });
  glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
    if (count > 0) viewer_of(w).open(paths[0]);
  });
}

// Replaces the keyboard callbacks that Dear ImGui has installed, so that events reach it through
// the KeyQueue.
void Viewer::take_keyboard() {
  glfwSetKeyCallback(window_.handle(),
                     [](GLFWwindow* w, int key, int scancode, int action, int modifiers) {
                       viewer_of(w).on_key(key, action, modifiers);
                       viewer_of(w).panel_->keys.push_key(key, scancode, action, modifiers);
                     });
  glfwSetCharCallback(window_.handle(),
                      [](GLFWwindow* w, unsigned code) { viewer_of(w).on_character(code); });
}

void Viewer::run() {
  for (step(); !panel_->has_quit(); step()) wait();
}

void Viewer::wait() {
  if (frames_wanted_ == 0) window_.wait();
}

void Viewer::step() {
  glfwPollEvents();
  frames_wanted_ = std::max(frames_wanted_ - 1, 0);
  if (panel_->keys.needs_frame()) frames_wanted_ = kSettlingFrames;
  open_system_.reload_if_saved();
  const std::uint64_t finished_before = viewport_.status().finished;
  viewport_.take_update();
  panel_->update();
  // Motion goes at the pace of the pictures, each of which wakes the window.
  if (viewport_.play(pointed_at())) frames_wanted_ = std::max(frames_wanted_, 1);

  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_.handle(), &width, &height);
  if (width < 2 || height < 2) return;  // Minimised.
  const int left = std::min(static_cast<int>(std::lround(-in_picture(0, 0)[0])), width - 1);
  viewport_.resize(width - left, height);
  viewport_.request_if_changed();
  if (viewport_.status().finished != finished_before) frames_wanted_ = std::max(frames_wanted_, 1);
  update_title();
  if (viewport_.is_finished()) {
    if (!dragged_from_ && !viewport_.player().moves()) {
      viewport_.rest();
      if (viewport_.is_lost() != std::exchange(was_lost_, viewport_.is_lost()))
        frames_wanted_ = kSettlingFrames;
      viewport_.probe(Panel::wants_mouse() ? std::nullopt : cursor_in_picture());
    }
    if (std::exchange(wants_saving_, false)) save_picture();
  }

  viewport_.presenter().draw(viewport_.camera(), left);
  Panel::draw();
  window_.present();
}

void Viewer::update_title() {
  const System& system = *open_system_.system();
  std::string title = fmt::format("lsys  n={}  angle={}  {}", generation_of(system), system.angle,
                                  printable(system.name).substr(0, 200));
  if (!panel_->is_shown) {  // It has the readouts.
    title += fmt::format("  zoom={:.3g}", viewport_.camera().zoom());
    if (const auto& eye = viewport_.camera().stance().eye) title += "  eye=" + point_text(*eye);
    if (const Picked* const picked = viewport_.picked();
        picked != nullptr && !picked->segment.empty())
      title += "  segment=" + shortened(picked->segment);
  }
  if (std::exchange(title_, title) != title)
    glfwSetWindowTitle(window_.handle(), printable(title).c_str());
}

void Viewer::open(const std::string& path) {
  frames_wanted_ = kSettlingFrames;
  panel_->open([path, warn = open_system_.options().warn] { return load_system(path, warn); });
}

void Viewer::on_key(int key, int action, int modifiers) {
  frames_wanted_ = kSettlingFrames;
  if (key == GLFW_KEY_ESCAPE && action == GLFW_PRESS) panel_->dismiss();
  if (action == GLFW_RELEASE || panel_->wants_keys()) return;
  if ((modifiers & GLFW_MOD_ALT) != 0 && (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT))
    return viewport_.go_through_views(key == GLFW_KEY_LEFT ? -1 : 1);
  constexpr std::array<std::pair<int, const char*>, 5> kNames{{{GLFW_KEY_UP, "ArrowUp"},
                                                               {GLFW_KEY_DOWN, "ArrowDown"},
                                                               {GLFW_KEY_LEFT, "ArrowLeft"},
                                                               {GLFW_KEY_RIGHT, "ArrowRight"},
                                                               {GLFW_KEY_HOME, "Home"}}};
  const std::string shift = (modifiers & GLFW_MOD_SHIFT) != 0 ? "Shift+" : "";
  for (const auto& [code, name] : kNames) {
    if (code == key) press(viewport_, shift + name, pointed_at());
  }
  if (key == GLFW_KEY_F1 && action == GLFW_PRESS) on_character('h');
}

// Characters rather than keys, so that they follow the keyboard's layout.
void Viewer::on_character(unsigned character) {
  if (panel_->wants_keys()) return panel_->keys.push_character(character);
  const auto is = [&](std::u32string_view keys) { return keys.find(character) != keys.npos; };
  if (character < 0x80)
    press(viewport_, std::string(1, static_cast<char>(character)), pointed_at());
  if (is(U"gG")) panel_->ask_for_segment();
  if (is(U"cC") && viewport_.picked() != nullptr)
    glfwSetClipboardString(window_.handle(), viewport_.picked()->segment.c_str());
  if (is(U"sS")) wants_saving_ = true;
  if (is(U"pP")) panel_->is_shown = !panel_->is_shown;
  if (is(U"hH?")) panel_->shows_help = !panel_->shows_help;
  if (is(U"qQ")) panel_->quit();
}

void Viewer::on_button(int button, int action, int modifiers) {
  frames_wanted_ = kSettlingFrames;
  double x = 0;
  double y = 0;
  glfwGetCursorPos(window_.handle(), &x, &y);
  const bool has_shift = (modifiers & GLFW_MOD_SHIFT) != 0;
  dragged_from_.reset();
  if (const auto box = std::exchange(panel_->box, std::nullopt))
    viewport_.zoom_to_box(in_picture((*box)[0], (*box)[1]), in_picture(x, y));
  if (button == GLFW_MOUSE_BUTTON_MIDDLE) viewport_.player().start(Player::Dive::none);
  if (action != GLFW_PRESS) return;
  if (button == GLFW_MOUSE_BUTTON_4 || button == GLFW_MOUSE_BUTTON_5)
    return viewport_.go_through_views(button == GLFW_MOUSE_BUTTON_4 ? -1 : 1);
  if (Panel::wants_mouse() || x < panel_->width()) return;
  if (button == GLFW_MOUSE_BUTTON_MIDDLE)
    return viewport_.player().start(has_shift ? Player::Dive::outward : Player::Dive::inward);
  if ((modifiers & GLFW_MOD_CONTROL) != 0) {
    const std::array corner{static_cast<float>(x), static_cast<float>(y)};
    panel_->box = {corner[0], corner[1], corner[0], corner[1]};
    return;
  }
  dragged_from_ = in_picture(x, y);
  viewport_.grab(*dragged_from_);
  drag_orbits_ = button == GLFW_MOUSE_BUTTON_LEFT && !has_shift;
}

void Viewer::on_scroll(double amount) {
  frames_wanted_ = kSettlingFrames;
  double x = 0;
  glfwGetCursorPos(window_.handle(), &x, nullptr);
  if (x < panel_->width()) return;
  const auto is_down = [&](int key) { return glfwGetKey(window_.handle(), key) == GLFW_PRESS; };
  if (is_down(GLFW_KEY_LEFT_CONTROL) || is_down(GLFW_KEY_RIGHT_CONTROL))
    return viewport_.move_camera({0, 0}, std::pow(kZoomStep, amount), pointed_at());
  if (is_down(GLFW_KEY_LEFT_SHIFT) || is_down(GLFW_KEY_RIGHT_SHIFT))
    return viewport_.fly(pointed_at(), amount);
  double notches = 0;
  scrolled_ = std::modf(scrolled_ + amount, &notches);
  open_system_.add_iterations(static_cast<int>(notches));
}

void Viewer::on_cursor(double x, double y) {
  if (auto& box = panel_->box)
    box = {(*box)[0], (*box)[1], static_cast<float>(x), static_cast<float>(y)};
  if (!dragged_from_) {
    frames_wanted_ = std::max(frames_wanted_, 2);
    return;
  }
  const auto to = in_picture(x, y);
  const std::array shift{to[0] - (*dragged_from_)[0], to[1] - (*dragged_from_)[1]};
  drag(viewport_, shift, drag_orbits_);
  dragged_from_ = to;
}

std::array<double, 2> Viewer::in_picture(double x, double y) const {
  int pixels = 1;
  int coordinates = 1;
  glfwGetFramebufferSize(window_.handle(), &pixels, nullptr);
  glfwGetWindowSize(window_.handle(), &coordinates, nullptr);
  const double density = 1.0 * pixels / std::max(coordinates, 1);
  return {(x - panel_->width()) * density, y * density};
}

std::optional<std::array<double, 2>> Viewer::cursor_in_picture() const {
  double x = 0;
  double y = 0;
  glfwGetCursorPos(window_.handle(), &x, &y);
  const std::array pixel = in_picture(x, y);
  const View size = viewport_.camera().size();
  const bool is_inside =
      pixel[0] >= 0 && pixel[0] < size.width && pixel[1] >= 0 && pixel[1] < size.height;
  return is_inside ? std::optional(pixel) : std::nullopt;
}

std::array<double, 2> Viewer::pointed_at() const {
  const View size = viewport_.camera().size();
  return cursor_in_picture().value_or(std::array{size.width / 2.0, size.height / 2.0});
}

void Viewer::save_picture() {
  const Picture* const picture = viewport_.presenter().full();
  if (picture == nullptr) return;
  try {
    const std::string path = fresh_name(*picture->system, ".png");
    save_png(*picture, path);
    panel_->message = "Saved " + path;
  } catch (const Error& error) {
    panel_->message = error.what();
  }
  frames_wanted_ = kSettlingFrames;
}

void save_screenshot(System system, const Options& options, const View& view,
                     const std::string& path) {
  const std::unique_ptr<Surface> surface = open_unseen_surface(64, 64);
  Viewport viewport(*surface, std::move(system), options, view, /*with_previews=*/false);
  const Picture& picture = viewport.finish();
  if (!viewport.status().note.empty() && options.warn) options.warn(viewport.status().note);
  save_png(picture, path);
}

}  // namespace lsys
