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
constexpr std::chrono::milliseconds kWaitForAPreview{50};

Viewer& viewer_of(GLFWwindow* window) {
  return *static_cast<Viewer*>(glfwGetWindowUserPointer(window));
}

}  // namespace

Viewer::Viewer(System system, const Options& options, const View& view)
    : window_(static_cast<int>(view.width), static_cast<int>(view.height), /*visible=*/true),
      open_system_(std::move(system), options, glfwPostEmptyEvent),
      camera_(view),
      renderer_(window_.second_context(), /*with_previews=*/true) {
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
      if (action == GLFW_PRESS) viewer.go_through_views(button == GLFW_MOUSE_BUTTON_4 ? -1 : 1);
    } else if (action == GLFW_PRESS && !Panel::wants_mouse() && x >= viewer.panel_->width()) {
      viewer.dragged_from_ = viewer.in_picture(x, y);
      viewer.grab(viewer.in_picture(x, y));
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

void Viewer::wait() const {
  if (frames_wanted_ == 0) glfwWaitEvents();
}

void Viewer::step() {
  glfwPollEvents();
  frames_wanted_ = std::max(frames_wanted_ - 1, 0);
  if (panel_->keys.needs_frame()) frames_wanted_ = kSettlingFrames;
  open_system_.reload_if_saved();
  take_update();
  update_panel();
  play();

  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_.handle(), &width, &height);
  if (width < 2 || height < 2) return;  // Minimised.
  const int left = std::min(static_cast<int>(std::lround(-in_picture(0, 0)[0])), width - 1);
  camera_moved_ |= camera_.resize(width - left, height);
  request_if_changed();
  update_title();
  if (is_finished() && !dragged_from_ && !panel_->player.grows() && !panel_->player.turns()) {
    history_.rest_at({camera_, generation_of(*requested_)});
    probe_under_cursor();
  }
  if (is_finished() && std::exchange(wants_saving_, false)) save_picture();

  glViewport(left, 0, width - left, height);
  presenter_.draw(camera_);
  Panel::draw();
  window_.present();
}

void Viewer::take_update() {
  Renderer::Update update = renderer_.take_update();
  if (update.status.finished != status_.finished) frames_wanted_ = std::max(frames_wanted_, 1);
  status_ = std::move(update.status);
  presenter_.receive(std::move(update.preview));
  presenter_.receive(std::move(update.picture));
  take_tied_camera();
}

void Viewer::take_tied_camera() {
  if (is_finished() && status_.failure && !camera_moved_)
    camera_.seek("", false);  // There may be no such segment.
  const Picture* const picture = presenter_.newest();
  if (picture == nullptr || picture->serial < camera_since_ ||
      picture->system != open_system_.system() || camera_.is_tied_to(picture->outline) ||
      !picture->camera.is_tied_to(picture->outline))
    return;
  const View size = camera_.size();
  camera_ = picture->camera;
  camera_.resize(size.width, size.height);
  camera_moved_ |= picture->serial != serial_;
  if (camera_.has_center()) history_.leave();
}

void Viewer::update_panel() {
  System shown = *open_system_.system();
  if (camera_.angles()) shown.style.camera = camera_.angles();
  if (const Picture* const picture = presenter_.newest())
    shown.style.viewpoint = camera_.viewpoint(*picture->system, picture->outline);
  panel_->update({status_, !is_finished(), camera_.size(), shown, camera_.zoom(),
                  picked() != nullptr ? picked()->segment : ""});
  if (panel_->take_opening()) start_afresh();
  if (const std::optional<Panel::Jump> jump = panel_->take_jump()) {
    Camera seeking = camera_;
    seeking.seek(jump->segment, jump->closely);
    replace_camera(seeking);
  }
}

void Viewer::play() {
  Player& player = panel_->player;
  // Motion goes at the pace of the pictures, each of which wakes the window.
  if (!(player.grows() || player.turns()) || !shows_latest_in_full()) return;
  if (is_finished() && status_.failure) return player.stop();
  frames_wanted_ = std::max(frames_wanted_, 1);
  const auto [n, degrees] = player.step();
  if (n) open_system_.set_iterations(*n);
  const Picture* const picture = presenter_.newest();
  if (degrees == 0 || picture == nullptr || !camera_.anchor()) return;
  if (!picture->outline.is_3d) return player.toggle_turntable();
  camera_.turn(*picture->system, picture->outline, {degrees, 0},
               camera_.has_center() ? grabbed_ : std::nullopt);
  note_move();
}

void Viewer::update_title() {
  std::string title = fmt::format("lsys  n={}  angle={}  {}", generation_of(*requested_),
                                  requested_->angle, printable(requested_->name).substr(0, 200));
  if (!panel_->is_shown) {  // It has the readouts.
    title += fmt::format("  zoom={:.3g}", camera_.zoom());
    if (picked() != nullptr && !picked()->segment.empty())
      title += "  segment=" + shortened(picked()->segment);
  }
  if (std::exchange(title_, title) != title)
    glfwSetWindowTitle(window_.handle(), printable(title).c_str());
}

void Viewer::replace_camera(const Camera& camera) {
  camera_ = camera;
  camera_since_ = serial_ + 1;
  camera_moved_ = true;
}

void Viewer::probe_under_cursor() {
  const auto pixel = Panel::wants_mouse() ? std::nullopt : cursor_in_picture();
  const std::optional<Probe> wanted = pixel ? std::optional(Probe{serial_, *pixel}) : std::nullopt;
  if (std::exchange(probe_, wanted) != wanted && wanted) renderer_.submit(*wanted);
}

const Picked* Viewer::picked() const {
  return probe_ && probe_->serial == serial_ && status_.probe == probe_ ? &status_.picked : nullptr;
}

void Viewer::request_if_changed() {
  const bool has_moved = std::exchange(camera_moved_, false);
  if (open_system_.system() == requested_ && !has_moved) return;
  requested_ = open_system_.system();
  renderer_.submit({requested_, open_system_.figure(), open_system_.options(), camera_, ++serial_});
  // If the figure or the camera has changed, the old picture is of no use. With software OpenGL,
  // drawing it again would only take the cores from the new one, so wait a moment for that.
  const Picture* const old = presenter_.newest();
  if (old == nullptr || !gl::is_software()) return;
  if (old->system == requested_ && old->camera.angles() == camera_.angles()) return;
  renderer_.await_picture(kWaitForAPreview);
  take_update();
}

bool Viewer::shows_latest() const {
  return is_finished() ||
         (presenter_.newest() != nullptr && presenter_.newest()->serial == serial_);
}

bool Viewer::shows_latest_in_full() const {
  const Picture* const full = presenter_.full();
  return is_finished() || (full != nullptr && full->serial == serial_);
}

void Viewer::open(const std::string& path) {
  frames_wanted_ = kSettlingFrames;
  panel_->open([path, warn = open_system_.options().warn] { return load_system(path, warn); });
  if (panel_->take_opening()) start_afresh();
}

void Viewer::on_key(int key, int action, int modifiers) {
  frames_wanted_ = kSettlingFrames;
  if (key == GLFW_KEY_ESCAPE && action == GLFW_PRESS) panel_->dismiss();
  if (action == GLFW_RELEASE || panel_->wants_keys()) return;
  if ((modifiers & GLFW_MOD_ALT) != 0 && (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT))
    return go_through_views(key == GLFW_KEY_LEFT ? -1 : 1);
  const double degrees = (modifiers & GLFW_MOD_SHIFT) != 0 ? 0.1 : 1;
  if (key == GLFW_KEY_UP) open_system_.add_iterations(1);
  if (key == GLFW_KEY_DOWN) open_system_.add_iterations(-1);
  if (key == GLFW_KEY_RIGHT) open_system_.add_degrees(degrees);
  if (key == GLFW_KEY_LEFT) open_system_.add_degrees(-degrees);
  if (action != GLFW_PRESS) return;
  if (key == GLFW_KEY_HOME) fit();
  if (key == GLFW_KEY_F1) on_character('h');
}

// Characters rather than keys, so that they follow the keyboard's layout.
void Viewer::on_character(unsigned character) {
  if (panel_->wants_keys()) return panel_->keys.push_character(character);
  const auto is = [&](std::u32string_view keys) { return keys.find(character) != keys.npos; };
  if (is(U"+=")) zoom_at_cursor(kZoomStep);
  if (is(U"-_")) zoom_at_cursor(1 / kZoomStep);
  if (is(U"fF")) fit();
  if (is(U" ")) panel_->player.toggle_growth(generation_of(*open_system_.system()));
  if (is(U"tT")) {
    const View size = camera_.size();
    grab({size.width / 2.0, size.height / 2.0});
    panel_->player.toggle_turntable();
  }
  if (is(U"gG")) panel_->ask_for_segment();
  if (is(U"cC") && picked() != nullptr)
    glfwSetClipboardString(window_.handle(), picked()->segment.c_str());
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
  if (glfwGetKey(window_.handle(), GLFW_KEY_LEFT_CONTROL) == GLFW_PRESS ||
      glfwGetKey(window_.handle(), GLFW_KEY_RIGHT_CONTROL) == GLFW_PRESS) {
    return zoom_at_cursor(std::pow(kZoomStep, amount));
  }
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
  if (drag_orbits_ && presenter_.newest() != nullptr && presenter_.newest()->outline.is_3d) {
    orbit(shift);
  } else {
    move_camera(shift, 1, to);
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
  const View size = camera_.size();
  const bool is_inside =
      pixel[0] >= 0 && pixel[0] < size.width && pixel[1] >= 0 && pixel[1] < size.height;
  return is_inside ? std::optional(pixel) : std::nullopt;
}

void Viewer::zoom_at_cursor(double magnification) {
  const View size = camera_.size();
  move_camera({0, 0}, magnification,
              cursor_in_picture().value_or(std::array{size.width / 2.0, size.height / 2.0}));
}

void Viewer::move_camera(std::array<double, 2> shift, double magnification,
                         std::array<double, 2> pivot) {
  const Picture* const picture = presenter_.newest();
  if (picture == nullptr || !camera_.anchor()) return;
  camera_.move(*picture->system, picture->outline, shift, magnification, pivot);
  note_move();
}

void Viewer::grab(std::array<double, 2> pixel) {
  // A deep picture has no surface, but the cursor has rested here before the button went down.
  const bool is_probed = status_.probe && status_.probe->serial == serial_ && camera_.zoom() > 1e3;
  grabbed_ = is_probed ? status_.picked.point : std::nullopt;
  const Picture* const picture = presenter_.full();
  if (picture == nullptr || picture->surface.empty() || picture->system != open_system_.system())
    return;
  // The view may have moved on since that picture.
  const kernels::Projection now = camera_.frame(*picture->system, picture->outline).projection();
  const kernels::Axes<double> turn =
      camera_axes(camera_.angles().value_or(picture->system->style.camera.value_or(kDefaultCamera)),
                  picture->outline.pivot);
  grabbed_ =
      std::ranges::min(picture->surface, {}, [&](const kernels::Vector3& point) {
        const kernels::Vector3 seen = picture->outline.perspective(turn.point(point));
        return std::hypot(now(seen.x, seen.y).x - pixel[0], now(seen.x, seen.y).y - pixel[1]);
      }).as<LongNumber>();
}

void Viewer::orbit(std::array<double, 2> shift) {
  const Picture* const picture = presenter_.newest();
  if (picture == nullptr) return;
  camera_.orbit(*picture->system, picture->outline, shift, grabbed_);
  note_move();
}

void Viewer::fit() {
  if (const auto angles = camera_.angles())
    open_system_.edit([&](System& system) { system.style.camera = angles; });
  camera_.fit();
  replace_camera(camera_);
  note_move();
}

void Viewer::start_afresh() {
  replace_camera(Camera(camera_.size()));
  history_ = {};
  panel_->player.stop();
}

void Viewer::note_move() {
  camera_moved_ = true;
  history_.leave();
}

void Viewer::go_through_views(int steps) {
  const double iterations = generation_of(*open_system_.system());
  const ViewHistory::Stop& stop = history_.step_from({camera_, iterations}, steps);
  replace_camera(stop.camera);  // The next step gives it the window's size.
  if (stop.camera.has_center()) open_system_.set_iterations(stop.iterations);
}

void Viewer::save_picture() {
  const Picture* const picture = presenter_.full();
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
  const Window window(64, 64, /*visible=*/false);
  Renderer renderer(window.second_context(), /*with_previews=*/false);
  renderer.submit({std::make_shared<const System>(std::move(system)), 1, options, Camera(view), 1});
  std::unique_ptr<Picture> picture;
  for (;; glfwWaitEvents()) {
    Renderer::Update update = renderer.take_update();
    if (update.picture) picture = std::move(update.picture);
    if (update.status.failure) std::rethrow_exception(update.status.failure);
    if (update.status.finished == 0) continue;
    if (!update.status.note.empty() && options.warn) options.warn(update.status.note);
    return save_png(*picture, path);
  }
}

}  // namespace lsys
