#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "viewer/open_system.hpp"
#include "viewer/panel.hpp"
#include "viewer/presenter.hpp"
#include "viewer/renderer.hpp"
#include "viewer/view_history.hpp"

namespace lsys {

/// The window, and what its input does.
class Viewer {
 public:
  /// The view's size is the window's.
  Viewer(System system, const Options& options, const View& view);

  void offer_bundled_systems() { panel_->shows_bundled = true; }
  /// Runs the window until the user quits.
  void run();

  // What `run` is made of, for a script to drive.

  /// Handles events, requests a picture if anything changed, and draws the window once.
  void step();
  /// Sleeps until there is a reason to step.
  void wait() const;
  bool is_finished() const { return status_.finished == serial_; }
  /// Whether the window shows something of the latest request.
  bool shows_latest() const;
  /// Whether it shows the latest request at full resolution, though that may yet be refined.
  bool shows_latest_in_full() const;
  const RenderStatus& status() const { return status_; }
  OpenSystem& open_system() { return open_system_; }
  /// See Camera::move.
  void move_camera(std::array<double, 2> shift, double magnification, std::array<double, 2> pivot);
  /// Takes hold of a 3D figure at that pixel of the picture, and turns it as if dragged.
  void grab(std::array<double, 2> pixel);
  void orbit(std::array<double, 2> shift);

  const Camera& camera() const { return camera_; }
  const Presenter& presenter() const { return presenter_; }

  /// Handles a file that was dropped on the window.
  void open(const std::string& path);

 private:
  void listen();
  void take_keyboard();
  void on_key(int key, int action, int modifiers);
  void on_character(unsigned character);
  void on_scroll(double amount);
  void on_cursor(double x, double y);
  std::array<double, 2> in_picture(double x, double y) const;
  void zoom_at_cursor(double magnification);
  void fit();
  void start_afresh();
  void note_move();
  void go_through_views(int steps);
  void save_picture();
  void take_update();
  void take_tied_camera();
  void update_panel();
  void play();
  void update_title();
  void probe_under_cursor();
  /// What lies under the cursor. Null until that is known for the cursor's place in the present
  /// picture.
  const Picked* picked() const;
  std::optional<std::array<double, 2>> cursor_in_picture() const;
  void replace_camera(const Camera& camera);
  void request_if_changed();

  Window window_;
  OpenSystem open_system_;
  Camera camera_;
  ViewHistory history_;
  Presenter presenter_;
  Renderer renderer_;
  std::optional<Panel> panel_;
  RenderStatus status_;

  std::shared_ptr<const System> requested_;
  std::string title_;
  std::uint64_t serial_ = 0;
  std::uint64_t camera_since_ = 0;  // Earlier requests had another camera altogether.
  bool camera_moved_ = false;
  bool wants_saving_ = false;
  std::optional<std::array<double, 2>> dragged_from_;
  std::optional<LongPoint> grabbed_;
  std::optional<Probe> probe_;
  bool drag_orbits_ = false;
  double scrolled_ = 0;    // The part of a notch that a touchpad has left over.
  int frames_wanted_ = 3;  // The panel takes a few frames to settle after input.
};

/// Draws one picture as the window would, and writes it as a PNG.
void save_screenshot(System system, const Options& options, const View& view,
                     const std::string& path);

}  // namespace lsys
