#include "cli/progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <string>

#include "cli/console.hpp"

namespace lsys::cli {
namespace {

using BarClock = std::chrono::steady_clock;

std::string with_prefix(double value) {
  std::size_t thousands = 0;
  for (; value >= 999.5 && thousands < 4; ++thousands) value /= 1000;
  return fmt::format("{:.3g}{}", value, std::array{"", "k", "M", "G", "T"}[thousands]);
}

std::string as_duration(double seconds) {
  const auto whole = static_cast<long>(std::ceil(std::clamp(seconds, 0.0, 1e9)));
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

class Bar {
 public:
  void operator()(const Progress& progress) {
    const auto now = BarClock::now();
    if (progress.activity != first_.activity || progress.done < last_done_) {
      first_ = progress;
      began_ = now;
    }
    last_done_ = progress.done;
    if (now < next_drawing_ || progress.done <= first_.done) return;
    next_drawing_ = now + std::chrono::milliseconds(100);

    constexpr std::size_t kCells = 20;
    const double share = std::min(progress.done / progress.total, 1.0);
    const double rate =
        (progress.done - first_.done) / std::chrono::duration<double>(now - began_).count();
    std::string line = fmt::format("{} [{:<{}}] {:3.0f}%  {} {}/s  {} left", progress.activity,
                                   std::string(static_cast<std::size_t>(share * kCells), '#'),
                                   kCells, 100 * share, with_prefix(rate), progress.unit,
                                   as_duration((progress.total - progress.done) / rate));
    winsize terminal{};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &terminal) == 0 && terminal.ws_col > 1) {
      line.resize(std::min<std::size_t>(line.size(), terminal.ws_col - 1));
    }
    show_status(line);
  }

 private:
  Progress first_{};
  double last_done_ = 0;
  BarClock::time_point began_;
  BarClock::time_point next_drawing_ = BarClock::now() + std::chrono::milliseconds(300);
};

}  // namespace

ProgressSink progress_bar(bool quiet) {
  if (quiet || isatty(STDERR_FILENO) == 0) return {};
  return Bar();
}

}  // namespace lsys::cli
