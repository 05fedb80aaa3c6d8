#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include "job/shot.hpp"
#include "picture/kept_figure.hpp"
#include "viewer/frames.hpp"

namespace lsys {

/// How a FrameDrawer hears of new input, and hands over its results.
class FrameListener {
 public:
  virtual ~FrameListener() = default;
  virtual bool is_quitting() const = 0;
  /// The figure of the request that is waiting, if one is.
  virtual std::optional<std::uint64_t> waiting_figure() const = 0;
  virtual void publish(Picture picture) = 0;
  virtual void report(const std::function<void(RenderStatus&)>& change) = 0;
};

/// Turns requests into pictures, and keeps what the next one can use again.
class FrameDrawer {
 public:
  FrameDrawer(FrameListener& listener, std::unique_ptr<Easel> easel, bool with_previews);

  /// Throws Stopped if a newer request has made it pointless.
  void draw(FrameRequest request);
  void answer(const Hover& probe);

 private:
  using Clock = std::chrono::steady_clock;

  /// A job, and what is kept of its figure.
  struct OpenFigure {
    std::unique_ptr<Job> job;
    std::unique_ptr<KeptFigure> kept{};
  };

  /// The pictures of one request, in their order.
  enum class Quality {
    preview,  ///< Smaller than the window.
    quick,    ///< A solid figure with one sample a pixel.
    final,
  };

  bool is_cancelled() const;
  std::unique_ptr<Job> start(const System& system, const FrameRequest& request);
  void note_landmarks(const FrameRequest& request);
  void prepare(const FrameRequest& request);
  void draw_younger(const FrameRequest& request);
  /// Paints and publishes one picture, and returns how long that took.
  Clock::duration paint(OpenFigure& shown, const FrameRequest& request, Quality quality,
                        std::uint32_t shrink = 1);
  void paint_solid(OpenFigure& shown, const Shot& shot, Picture& picture);
  void paint_strokes(OpenFigure& shown, const Shot& shot, StrokeSource& source, Picture& picture);
  void finish(const FrameRequest& request);

  FrameListener& listener_;
  bool with_previews_;
  std::unique_ptr<Easel> easel_;
  std::optional<OpenFigure> shown_;
  std::uint64_t figure_ = 0;
  bool is_prepared_ = false;
  bool is_preparing_ = false;  // Only another figure then cancels the work.
  /// What is kept of a figure that has been replaced, for the requests whose camera is still tied
  /// to it.
  struct LeftFigure {
    System system;
    Overview overview;
    Landmarks landmarks;
  };
  std::optional<LeftFigure> left_;
  std::optional<std::pair<std::uint64_t, Frame>> finished_;  // With its request's serial.
  std::string note_;
  Clock::time_point cancellable_from_;
  Clock::time_point next_report_;
  // How long the last request took for its first picture that filled the window, and for its final
  // one.
  Clock::duration last_duration_;
  Clock::duration final_duration_;
};

}  // namespace lsys
