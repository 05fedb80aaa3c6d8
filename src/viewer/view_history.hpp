#pragma once

#include <algorithm>
#include <deque>
#include <utility>

#include "viewer/navigator.hpp"

namespace lsys {

/// The views at which the camera has come to rest, to go back and forward through as in a browser.
class ViewHistory {
 public:
  struct Stop {
    Navigator camera;
    double iterations;  ///< Of the figure that its centre lies in.
  };

  /// Says that the user has moved the camera.
  void leave() { has_left_ = true; }

  /// Adds the stop if the camera has moved, and then forgets the views that lay ahead.
  void rest_at(const Stop& stop) {
    if (!std::exchange(has_left_, false)) return;
    if (!views_.empty()) views_.erase(views_.begin() + present_ + 1, views_.end());
    if (views_.size() == kMostViews) views_.pop_front();
    views_.push_back(stop);
    present_ = std::ssize(views_) - 1;
  }

  /// The view that many ahead of `stop`, or behind it, as far as there are any.
  const Stop& step_from(const Stop& stop, std::ptrdiff_t steps) {
    rest_at(stop);
    present_ = std::clamp<std::ptrdiff_t>(present_ + steps, 0, std::ssize(views_) - 1);
    return views_[present_];
  }

 private:
  static constexpr std::size_t kMostViews = 1000;

  std::deque<Stop> views_;
  std::ptrdiff_t present_ = 0;
  bool has_left_ = true;  // The first view is new too.
};

}  // namespace lsys
