#pragma once

#include <memory>

#include "viewer/frames.hpp"

namespace lsys {

/// Keeps the latest pictures. A display that has a screen of its own also shows them.
class Presenter {
 public:
  virtual ~Presenter() = default;

  void receive(std::unique_ptr<Picture> picture) {
    if (picture) (picture->is_preview ? preview_ : full_) = std::move(picture);
  }

  /// Null before the first picture.
  const Picture* newest() const {
    return preview_ && (!full_ || preview_->serial > full_->serial) ? preview_.get() : full_.get();
  }
  const Picture* full() const { return full_.get(); }

  /// Shows them where the camera now is, that many pixels from the screen's left edge.
  virtual void draw(const Navigator& /*camera*/, int /*left*/) const {}
  /// Whether that takes the cores from the thread that draws.
  virtual bool is_slow() const { return false; }

 private:
  std::unique_ptr<Picture> preview_;
  std::unique_ptr<Picture> full_;
};

}  // namespace lsys
