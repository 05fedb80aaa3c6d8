#include "viewer/viewer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "grammar/text.hpp"
#include "viewer/readouts.hpp"

namespace lsys {
namespace {

constexpr double kZoomStep = 1.5;
constexpr int kSettlingFrames = 3;

Viewer& viewer_of(GLFWwindow* window) {
  return *static_cast<Viewer*>(glfwGetWindowUserPointer(window));
}

}  // namespace

Viewer::Viewer(System system, const Options& options, const View& view)
    : window_(static_cast<int>(view.width), static_cast<int>(view.height), /*visible=*/true),
      viewport_(window_, std::move(system), options, view) {
  listen();
  panel_.emplace(window_.handle(), open_system_);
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
    Viewer& viewer = viewer_of(w);
    viewer.frames_wanted_ = kSettlingFrames;
    double x = 0;
    double y = 0;
    glfwGetCursorPos(w, &x, &y);
    viewer.dragged_from_.reset();
    if (button == GLFW_MOUSE_BUTTON_4 || button == GLFW_MOUSE_BUTTON_5) {
      if (action == GLFW_PRESS)
        viewer.viewport_.go_through_views(button == GLFW_MOUSE_BUTTON_4 ? -1 : 1);
    } else if (action == GLFW_PRESS && !Panel::wants_mouse() && x >= viewer.panel_->width()) {
      viewer.dragged_from_ = viewer.in_picture(x, y);
      viewer.viewport_.grab(viewer.in_picture(x, y));
      viewer.drag_orbits_ = button == GLFW_MOUSE_BUTTON_LEFT && (modifiers & GLFW_MOD_SHIFT) == 0;
    }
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
  update_panel();
  play();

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
    if (!dragged_from_ && !panel_->player.grows() && !panel_->player.turns()) {
      viewport_.rest();
      viewport_.probe(Panel::wants_mouse() ? std::nullopt : cursor_in_picture());
    }
    if (std::exchange(wants_saving_, false)) save_picture();
  }

  glViewport(left, 0, width - left, height);
  viewport_.presenter().draw(viewport_.camera());
  Panel::draw();
  window_.present();
}

void Viewer::update_panel() {
  const Navigator& camera = viewport_.camera();
  System shown = *open_system_.system();
  shown.style = camera.with_eye(shown.style);
  if (camera.stance().angles) shown.style.camera = camera.stance().angles;
  if (const Picture* const picture = viewport_.presenter().newest())
    shown.style.viewpoint = camera.viewpoint(*picture->system, picture->overview);
  const Picked* const picked = viewport_.picked();
  panel_->update({viewport_.status(), !viewport_.is_finished(), camera.size(), shown, camera.zoom(),
                  picked != nullptr ? picked->segment : "",
                  viewport_.presenter().newest() != nullptr &&
                      viewport_.presenter().newest()->overview.is_3d});
  start_afresh_if_opened();
  if (const std::optional<Panel::Jump> jump = panel_->take_jump())
    viewport_.seek(jump->segment, jump->closely);
}

void Viewer::start_afresh_if_opened() {
  if (!panel_->take_opening()) return;
  viewport_.start_afresh();
  panel_->player.stop();
}

void Viewer::play() {
  Player& player = panel_->player;
  // Motion goes at the pace of the pictures, each of which wakes the window.
  if (!(player.grows() || player.turns()) || !viewport_.shows_latest_in_full()) return;
  if (viewport_.is_finished() && viewport_.status().failure) return player.stop();
  frames_wanted_ = std::max(frames_wanted_, 1);
  const auto [n, degrees] = player.step();
  if (n) open_system_.set_iterations(*n);
  const Picture* const picture = viewport_.presenter().newest();
  if (degrees == 0 || picture == nullptr) return;
  picture->overview.is_3d ? viewport_.turn(degrees) : player.toggle_turntable();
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
  start_afresh_if_opened();
}

void Viewer::on_key(int key, int action, int modifiers) {
  frames_wanted_ = kSettlingFrames;
  if (key == GLFW_KEY_ESCAPE && action == GLFW_PRESS) panel_->dismiss();
  if (action == GLFW_RELEASE || panel_->wants_keys()) return;
  if ((modifiers & GLFW_MOD_ALT) != 0 && (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT))
    return viewport_.go_through_views(key == GLFW_KEY_LEFT ? -1 : 1);
  const double degrees = (modifiers & GLFW_MOD_SHIFT) != 0 ? 0.1 : 1;
  if (key == GLFW_KEY_UP) open_system_.add_iterations(1);
  if (key == GLFW_KEY_DOWN) open_system_.add_iterations(-1);
  if (key == GLFW_KEY_RIGHT) open_system_.add_degrees(degrees);
  if (key == GLFW_KEY_LEFT) open_system_.add_degrees(-degrees);
  if (action != GLFW_PRESS) return;
  if (key == GLFW_KEY_HOME) viewport_.fit();
  if (key == GLFW_KEY_F1) on_character('h');
}

// Characters rather than keys, so that they follow the keyboard's layout.
void Viewer::on_character(unsigned character) {
  if (panel_->wants_keys()) return panel_->keys.push_character(character);
  const auto is = [&](std::u32string_view keys) { return keys.find(character) != keys.npos; };
  if (is(U"+=")) zoom_at_cursor(kZoomStep);
  if (is(U"-_")) zoom_at_cursor(1 / kZoomStep);
  if (is(U"iI")) viewport_.fly(pointed_at(), 1);
  if (is(U"oO")) viewport_.fly(pointed_at(), -1);
  if (is(U"xX")) viewport_.face({is(U"x") ? 90.0 : -90.0, 0});
  if (is(U"yY")) viewport_.face({0, is(U"y") ? 90.0 : -90.0});
  if (is(U"zZ")) viewport_.face({is(U"z") ? 0.0 : 180.0, 0});
  if (is(U"fF")) viewport_.fit();
  if (is(U" ")) panel_->player.toggle_growth(generation_of(*open_system_.system()));
  if (is(U"tT")) {
    const View size = viewport_.camera().size();
    viewport_.grab({size.width / 2.0, size.height / 2.0});
    panel_->player.toggle_turntable();
  }
  if (is(U"gG")) panel_->ask_for_segment();
  if (is(U"cC") && viewport_.picked() != nullptr)
    glfwSetClipboardString(window_.handle(), viewport_.picked()->segment.c_str());
  if (is(U"rR")) open_system_.set_seed(std::random_device{}());
  if (is(U"sS")) wants_saving_ = true;
  if (is(U"pP")) panel_->is_shown = !panel_->is_shown;
  if (is(U"hH?")) panel_->shows_help = !panel_->shows_help;
  if (is(U"qQ")) panel_->quit();
}

void Viewer::on_scroll(double amount) {
  frames_wanted_ = kSettlingFrames;
  double x = 0;
  glfwGetCursorPos(window_.handle(), &x, nullptr);
  if (x < panel_->width()) return;
  const auto is_down = [&](int key) { return glfwGetKey(window_.handle(), key) == GLFW_PRESS; };
  if (is_down(GLFW_KEY_LEFT_CONTROL) || is_down(GLFW_KEY_RIGHT_CONTROL))
    return zoom_at_cursor(std::pow(kZoomStep, amount));
  if (is_down(GLFW_KEY_LEFT_SHIFT) || is_down(GLFW_KEY_RIGHT_SHIFT))
    return viewport_.fly(pointed_at(), amount);
  double notches = 0;
  scrolled_ = std::modf(scrolled_ + amount, &notches);
  open_system_.add_iterations(static_cast<int>(notches));
}

void Viewer::on_cursor(double x, double y) {
  if (!dragged_from_) {
    frames_wanted_ = std::max(frames_wanted_, 2);
    return;
  }
  const auto to = in_picture(x, y);
  const std::array shift{to[0] - (*dragged_from_)[0], to[1] - (*dragged_from_)[1]};
  const Picture* const picture = viewport_.presenter().newest();
  if (drag_orbits_ && picture != nullptr && picture->overview.is_3d) {
    viewport_.orbit(shift);
  } else {
    viewport_.move_camera(shift, 1, to);
  }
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

void Viewer::zoom_at_cursor(double magnification) {
  viewport_.move_camera({0, 0}, magnification, pointed_at());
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
