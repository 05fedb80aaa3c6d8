// Where a viewport's pictures go: to OpenGL in a window, or as pixels to a page.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "picture/solid/solid_painter.hpp"
#include "picture/stroke_source.hpp"

namespace lsys {

class Presenter;

/// The pixels of a picture, wherever its display keeps them.
class Image {
 public:
  virtual ~Image() = default;
  /// As lsys::fill_image gives them.
  virtual std::vector<std::uint8_t> pixels(const Frame& frame) const = 0;
};

/// Paints images. It lives on the thread that draws.
class Easel {
 public:
  using Painted = std::shared_ptr<const Image>;
  /// Returns the picture so far. It is empty where there is none to take.
  using Snapshot = std::function<Painted()>;

  virtual ~Easel() = default;

  /// It may call `pause`, which may throw to abandon the picture.
  virtual Painted paint(const Shot& shot, StrokeSource& source,
                        const std::function<void(const Snapshot&)>& pause) = 0;
  virtual Painted paint(const Shot& shot, SolidPainter& painter) = 0;

  /// About how long a finished image then takes to reach the user.
  virtual std::chrono::microseconds delay(const Frame& /*frame*/) const { return {}; }
  /// The card that the passes should run on.
  virtual int device() const { return 0; }
  /// How pixels get from that memory to the display, for a readout.
  virtual std::string route(const kernels::Memory& memory) const = 0;
};

class Display {
 public:
  Display() = default;
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;
  virtual ~Display() = default;

  /// Sleeps until there is input, or a call of `wake` that has not ended a wait yet.
  virtual void wait() = 0;
  /// Any thread may call it.
  virtual void wake() = 0;

  virtual std::unique_ptr<Presenter> make_presenter() = 0;
  /// The thread that draws does all its work within this.
  virtual void lend_to_thread(const std::function<void()>& work) { work(); }
  virtual std::unique_ptr<Easel> make_easel(const WarningSink& warn) = 0;
};

}  // namespace lsys
