#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "viewer/display.hpp"

namespace lsys {

/// A display whose pictures are pixels on the host, for a page to fetch.
class PageDisplay final : public Display {
 public:
  void wait() override { wait_until(std::chrono::steady_clock::now() + std::chrono::hours(1)); }
  /// Returns false if the time ran out.
  bool wait_until(std::chrono::steady_clock::time_point time);
  void wake() override;

  std::unique_ptr<Presenter> make_presenter() override;
  std::unique_ptr<Easel> make_easel(const WarningSink& warn) override;

 private:
  std::mutex mutex_;
  std::condition_variable woken_;
  bool is_woken_ = false;
};

}  // namespace lsys
