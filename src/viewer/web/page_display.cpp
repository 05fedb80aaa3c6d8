#include "viewer/web/page_display.hpp"

#include <utility>

#include "export/pixel_rows.hpp"
#include "viewer/presenter.hpp"

namespace lsys {
namespace {

struct HostImage final : Image {
  std::vector<std::uint8_t> pixels(const Frame& /*frame*/) const override { return bytes; }

  std::vector<std::uint8_t> bytes;
};

class HostEasel final : public Easel {
 public:
  Painted paint(const Shot& shot, StrokeSource& source,
                const std::function<void(const Snapshot&)>& /*pause*/) override {
    return image_from(shot, source);
  }
  Painted paint(const Shot& shot, SolidPainter& painter) override {
    return image_from(shot, painter);
  }
  /// Measured, for the PNG.
  std::chrono::microseconds delay(const Frame& frame) const override {
    return std::chrono::microseconds(std::int64_t{frame.width} * frame.height / 50);
  }
  std::string route(const kernels::Memory& /*memory*/) const override { return "as PNG"; }

 private:
  template <class Source>
  static Painted image_from(const Shot& shot, Source& source) {
    auto image = std::make_shared<HostImage>();
    image->bytes.resize(std::size_t{shot.frame.width} * shot.frame.height * shot.frame.channels());
    paint_rows(shot, source, rows_into(image->bytes.data(), shot));
    return image;
  }
};

}  // namespace

bool PageDisplay::wait_until(std::chrono::steady_clock::time_point time) {
  std::unique_lock lock(mutex_);
  woken_.wait_until(lock, time, [&] { return is_woken_; });
  return std::exchange(is_woken_, false);
}

void PageDisplay::wake() {
  const std::lock_guard lock(mutex_);
  is_woken_ = true;
  woken_.notify_all();
}

std::unique_ptr<Presenter> PageDisplay::make_presenter() { return std::make_unique<Presenter>(); }

std::unique_ptr<Easel> PageDisplay::make_easel(const WarningSink& /*warn*/) {
  return std::make_unique<HostEasel>();
}

}  // namespace lsys
