#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "viewer/open_system.hpp"
#include "viewer/player.hpp"
#include "viewer/presenter.hpp"
#include "viewer/renderer.hpp"
#include "viewer/view_history.hpp"

namespace lsys {

/// An open system, the camera on it, and its pictures. It knows no window and no input device.
/// Places and shifts are in the picture's pixels.
class Viewport {
 public:
  using Pixel = std::array<double, 2>;

  /// With `with_previews`, quick pictures come before a slow one.
  Viewport(Display& display, OpenSystem::Origin origin, const Options& options, const View& view,
           bool with_previews = true, bool watches_file = true);

  OpenSystem& open_system() { return open_system_; }
  const Navigator& camera() const { return camera_; }
  const Presenter& presenter() const { return *presenter_; }
  Player& player() { return player_; }
  const RenderStatus& status() const { return status_; }

  /// Takes what the renderer has drawn since the last call.
  void take_update();
  /// Asks for a picture if the system or the camera has changed.
  void request_if_changed();
  /// Both of those, and then it draws the newest picture on all of the display.
  void step();
  /// Steps until the latest change has its final picture. Throws what made that fail.
  const Picture& finish();

  /// The open system, with the camera and the viewpoint that give this view in a picture of `size`.
  System shown(const View& size) const;
  System shown() const { return shown(camera_.size()); }
  /// As --size, but one number keeps the view's shape, and none its size too.
  View read_picture_size(const std::string& text) const;
  /// `view`, with the shape of this one if it has only a longer side.
  View in_own_shape(View view) const;
  bool shows_3d() const {
    return presenter_->newest() != nullptr && presenter_->newest()->overview.is_3d;
  }
  /// Whether the view has come to rest where all is of one colour.
  bool is_lost() const { return lost_at_ == serial_; }

  /// It rises with each request.
  std::uint64_t serial() const { return serial_; }
  bool is_finished() const { return status_.finished == serial_; }
  /// Whether it has a picture of the latest request.
  bool shows_latest() const;
  /// Whether that has the full resolution, though it may yet be refined.
  bool shows_latest_in_full() const;

  void resize(std::uint32_t width, std::uint32_t height);
  /// See Navigator::move.
  void move_camera(Pixel shift, double magnification, Pixel pivot);
  /// Fills the view with the box between two pixels.
  void zoom_to_box(Pixel from, Pixel to);
  /// Takes hold of a 3D figure at that pixel, for `orbit` and `turn`.
  void grab(Pixel pixel);
  /// Turns a 3D figure as if dragged.
  void orbit(Pixel shift);
  /// Turns a 3D figure about the vertical.
  void turn(double degrees);
  /// See Navigator::fly. Where there can be no eye, it zooms.
  void fly(Pixel pixel, double steps);
  /// Looks at a 3D figure from that azimuth and elevation.
  void face(std::array<double, 2> degrees);
  /// Shows the whole figure, from outside.
  void fit();
  /// See Navigator::seek.
  void seek(const std::string& segment, bool closely);
  /// Forgets the camera and its history, for another system.
  void start_afresh();

  /// Takes the player's next step, once the last has its picture. Returns whether it did.
  bool play(Pixel pointed_at);

  /// Adds the present view to the history.
  void rest();
  void go_through_views(int steps);

  /// Asks what the finished picture shows at that pixel.
  void probe(std::optional<Pixel> pixel);
  /// The answer. Null until it is known for the last pixel asked about, in the present picture.
  const Picked* picked() const;

 private:
  void take_tied_camera();
  void replace_camera(const Navigator& camera);
  void note_move();
  void drop_eye();
  void dive(Pixel pointed_at, double magnification);

  Display& display_;
  OpenSystem open_system_;
  Navigator camera_;
  ViewHistory history_;
  std::unique_ptr<Presenter> presenter_;
  Player player_;
  Renderer renderer_;
  RenderStatus status_;

  std::shared_ptr<const System> requested_;
  std::uint64_t serial_ = 0;
  std::uint64_t camera_since_ = 0;  // Earlier requests had another camera altogether.
  std::uint64_t rested_at_ = 0;
  std::optional<std::uint64_t> lost_at_;
  bool camera_moved_ = false;
  std::optional<LongPoint> grabbed_;
  std::optional<Hover> probe_;
};

}  // namespace lsys
