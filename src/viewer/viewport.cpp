#include "viewer/viewport.hpp"

#include <algorithm>
#include <cmath>

#include "grammar/text.hpp"
#include "request/values.hpp"

namespace lsys {
namespace {

constexpr std::chrono::milliseconds kWaitForAPreview{50};

}  // namespace

Viewport::Viewport(Display& display, OpenSystem::Origin origin, const Options& options,
                   const View& view, bool with_previews, bool watches_file)
    : display_(display),
      open_system_(std::move(origin), options,
                   watches_file ? [&display] { display.wake(); } : std::function<void()>()),
      camera_(view),
      presenter_(display.make_presenter()),
      renderer_(display, with_previews) {}

System Viewport::shown(const View& size) const {
  System system = *open_system_.system();
  system.style = camera_.with_eye(system.style);
  if (camera_.stance().angles) system.style.camera = camera_.stance().angles;
  if (const Picture* const picture = presenter_->newest())
    system.style.viewpoint = camera_.viewpoint(*picture->system, picture->overview);
  const View own = camera_.size();
  if (std::optional<double>& scale = system.style.viewpoint.scale)
    *scale *= std::min(1.0 * size.width / own.width, 1.0 * size.height / own.height);
  return system;
}

View Viewport::read_picture_size(const std::string& text) const {
  if (trim(text).empty()) return camera_.size();
  View view;
  read_size(trim(text)).apply_to(view, kUsualDotsPerInch);
  check_view(view);
  return in_own_shape(view);
}

View Viewport::in_own_shape(View view) const {
  if (view.height != 0) return view;
  const View own = camera_.size();
  const double factor = 1.0 * view.width / std::max(own.width, own.height);
  const auto scaled = [&](std::uint32_t side) {
    return static_cast<std::uint32_t>(std::max(std::round(side * factor), 1.0));
  };
  view.width = scaled(own.width);
  view.height = scaled(own.height);
  return view;
}

void Viewport::take_update() {
  Renderer::Update update = renderer_.take_update();
  status_ = std::move(update.status);
  presenter_->receive(std::move(update.preview));
  presenter_->receive(std::move(update.picture));
  take_tied_camera();
}

void Viewport::take_tied_camera() {
  if (is_finished() && status_.failure && !camera_moved_)
    camera_.seek("", false);  // There may be no such segment.
  const Picture* const picture = presenter_->newest();
  if (picture == nullptr || picture->serial < camera_since_ ||
      picture->system != open_system_.system() || camera_.is_tied_to(picture->overview) ||
      !picture->camera.is_tied_to(picture->overview))
    return;
  const View size = camera_.size();
  camera_ = picture->camera;
  camera_.resize(size.width, size.height);
  camera_moved_ |= picture->serial != serial_;
  if (camera_.has_center()) history_.leave();
}

void Viewport::request_if_changed() {
  const bool has_moved = std::exchange(camera_moved_, false);
  if (open_system_.system() == requested_ && !has_moved) return;
  requested_ = open_system_.system();
  renderer_.submit({requested_, open_system_.figure(), open_system_.options(), camera_, ++serial_});
  // If the figure or the camera has changed, the old picture is of no use. With software OpenGL,
  // drawing it again would only take the cores from the new one, so wait a moment for that.
  const Picture* const old = presenter_->newest();
  if (old == nullptr || !presenter_->is_slow()) return;
  if (old->system == requested_ && old->camera.stance() == camera_.stance()) return;
  renderer_.await_picture(kWaitForAPreview);
  take_update();
}

void Viewport::step() {
  take_update();
  request_if_changed();
  presenter_->draw(camera_, 0);
}

const Picture& Viewport::finish() {
  for (step(); !is_finished(); step()) display_.wait();
  if (status_.failure) std::rethrow_exception(status_.failure);
  return *presenter_->full();
}

bool Viewport::shows_latest() const {
  return is_finished() ||
         (presenter_->newest() != nullptr && presenter_->newest()->serial == serial_);
}

bool Viewport::shows_latest_in_full() const {
  const Picture* const full = presenter_->full();
  return is_finished() || (full != nullptr && full->serial == serial_);
}

void Viewport::resize(std::uint32_t width, std::uint32_t height) {
  camera_moved_ |= camera_.resize(width, height);
}

void Viewport::move_camera(Pixel shift, double magnification, Pixel pivot) {
  const Picture* const picture = presenter_->newest();
  if (picture == nullptr || !camera_.anchor()) return;
  camera_.move(*picture->system, picture->overview, shift, magnification, pivot);
  note_move();
}

void Viewport::zoom_to_box(Pixel from, Pixel to) {
  constexpr double kLeastBox = 4;  // A smaller one was meant as a click.
  const View size = camera_.size();
  const Pixel sides{std::abs(to[0] - from[0]), std::abs(to[1] - from[1])};
  if (std::max(sides[0], sides[1]) < kLeastBox) return;
  const Pixel middle{size.width / 2.0, size.height / 2.0};
  move_camera({middle[0] - (from[0] + to[0]) / 2, middle[1] - (from[1] + to[1]) / 2},
              1 / std::max(sides[0] / size.width, sides[1] / size.height), middle);
}

void Viewport::grab(Pixel pixel) {
  // A deep picture has no surface, but the cursor has rested here before the button went down.
  const bool is_probed = status_.probe && status_.probe->serial == serial_ && camera_.zoom() > 1e3;
  grabbed_ = is_probed ? status_.picked.point : std::nullopt;
  const Picture* const picture = presenter_->full();
  if (picture == nullptr || picture->surface.empty() || picture->system != open_system_.system())
    return;
  // The view may have moved on since that picture.
  const kernels::Projection now = camera_.frame(*picture->system, picture->overview).projection();
  const auto seen_by = camera_of<double>(picture->overview, camera_.angles(picture->system->style));
  grabbed_ =
      std::ranges::min(picture->surface, {}, [&](const kernels::Vector3& point) {
        const kernels::Vector3 seen = seen_by(point);
        return std::hypot(now(seen.x, seen.y).x - pixel[0], now(seen.x, seen.y).y - pixel[1]);
      }).as<LongNumber>();
}

void Viewport::orbit(Pixel shift) {
  const Picture* const picture = presenter_->newest();
  if (picture == nullptr) return;
  camera_.orbit(*picture->system, picture->overview, shift, grabbed_);
  note_move();
}

void Viewport::turn(double degrees) {
  const Picture* const picture = presenter_->newest();
  if (picture == nullptr || !camera_.anchor()) return;
  camera_.turn(*picture->system, picture->overview, {degrees, 0},
               camera_.has_center() ? grabbed_ : std::nullopt);
  note_move();
}

void Viewport::fly(Pixel pixel, double steps) {
  const Picture* const picture = presenter_->newest();
  if (picture == nullptr || !camera_.anchor()) return;
  Navigator flown = camera_;
  if (!picture->overview.is_3d || !flown.fly(*picture->system, picture->overview, pixel, steps))
    return move_camera({0, 0}, std::pow(1.25, steps), pixel);
  flown.anchor() == camera_.anchor() ? void(camera_ = flown) : replace_camera(flown);
  note_move();
}

void Viewport::face(std::array<double, 2> degrees) {
  const Picture* const picture = presenter_->newest();
  if (picture == nullptr || !camera_.anchor() || !picture->overview.is_3d) return;
  camera_.face(*picture->system, picture->overview, degrees);
  note_move();
}

void Viewport::drop_eye() {
  Style style = open_system_.system()->style;
  if (!has_eye(style)) return;
  style.eye = style.look_at = std::nullopt;
  open_system_.set_style(style);
}

void Viewport::fit() {
  if (const auto angles = camera_.stance().angles)
    open_system_.edit([&](System& system) { system.style.camera = angles; });
  drop_eye();
  Navigator fitted = camera_;
  fitted.fit();
  replace_camera(fitted);
  note_move();
}

void Viewport::seek(const std::string& segment, bool closely) {
  if (camera_.stance().eye || has_eye(open_system_.system()->style)) fit();
  Navigator seeking = camera_;
  seeking.seek(segment, closely);
  replace_camera(seeking);
}

void Viewport::start_afresh() {
  replace_camera(Navigator(camera_.size()));
  history_ = {};
  player_.stop();
}

void Viewport::replace_camera(const Navigator& camera) {
  camera_ = camera;
  camera_since_ = serial_ + 1;
  camera_moved_ = true;
}

void Viewport::note_move() {
  camera_moved_ = true;
  history_.leave();
}

bool Viewport::play(Pixel pointed_at) {
  if (!player_.moves() || !shows_latest_in_full()) return false;
  if (is_finished() && status_.failure) {
    player_.stop();
    return false;
  }
  const Player::Step step = player_.step();
  if (step.n) open_system_.set_iterations(*step.n);
  if (presenter_->full() == nullptr) return true;
  if (step.degrees != 0) shows_3d() ? turn(step.degrees) : player_.toggle_turntable();
  if (player_.dive() != Player::Dive::none) dive(pointed_at, step.magnification);
  return true;
}

void Viewport::dive(Pixel pointed_at, double magnification) {
  using Dive = Player::Dive;
  constexpr double kRetreat = 0.25;
  constexpr double kLongestSegment = 40;  // In pixels. Past this, there is no more detail to come.
  const Dive kind = player_.dive();
  if (kind == Dive::inward || kind == Dive::outward)
    return move_camera({0, 0}, magnification, pointed_at);
  const Picture& picture = *presenter_->full();
  const Pixel middle{picture.frame.width / 2.0, picture.frame.height / 2.0};
  const std::optional<Pixel> detail = find_detail(picture.pixels());
  if (!detail) {
    if (camera_.zoom() > 1) return move_camera({0, 0}, kRetreat, middle);
    player_.start(Dive::none);
    return fit();
  }
  const bool has_arrived = kind == Dive::retreat || picture.frame.step > kLongestSegment;
  // The detail drifts to the middle, a little faster than the zoom pushes it out.
  const double pull = has_arrived ? 1 : 1 - 1 / magnification;
  const double zoom = camera_.zoom();
  move_camera({(middle[0] - (*detail)[0]) * pull, (middle[1] - (*detail)[1]) * pull},
              has_arrived ? 1 : magnification, *detail);
  if (has_arrived || (magnification > 1.01 && camera_.zoom() == zoom)) player_.start(Dive::none);
}

void Viewport::rest() {
  history_.rest_at({camera_, generation_of(*requested_)});
  const Picture* const picture = presenter_->full();
  if (std::exchange(rested_at_, serial_) == serial_ || picture == nullptr ||
      picture->serial != serial_)
    return;
  if ((camera_.has_center() || camera_.zoom() > 1) && !picture->overview.box.empty() &&
      !find_detail(picture->pixels()))
    lost_at_ = serial_;
}

void Viewport::go_through_views(int steps) {
  const double iterations = generation_of(*open_system_.system());
  const ViewHistory::Stop& stop = history_.step_from({camera_, iterations}, steps);
  replace_camera(stop.camera);  // The next step gives it the window's size.
  if (stop.camera.has_center()) open_system_.set_iterations(stop.iterations);
}

void Viewport::probe(std::optional<Pixel> pixel) {
  const std::optional<Hover> wanted = pixel ? std::optional(Hover{serial_, *pixel}) : std::nullopt;
  if (std::exchange(probe_, wanted) != wanted && wanted) renderer_.submit(*wanted);
}

const Picked* Viewport::picked() const {
  return probe_ && probe_->serial == serial_ && status_.probe == probe_ ? &status_.picked : nullptr;
}

}  // namespace lsys
