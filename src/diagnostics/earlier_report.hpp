// The times in a report of `lsys bench --json`, of this release or an earlier one.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>

#include "diagnostics/timing.hpp"

namespace lsys {

/// What one time of a report belongs to.
struct TimedWork {
  std::string system;
  double iterations;
  std::string backend;
  std::string part;  ///< Such as "total", "stages/emit" or "picture".
};

struct Comparison {
  double ratio;  ///< The new median, over the earlier one.
  /// Whether the two ranges of runs overlap. Unset if the earlier report has no range.
  std::optional<bool> overlaps;
};

class EarlierReport {
 public:
  /// Throws an InputError that names the file, unless it is such a report.
  explicit EarlierReport(const std::string& path);

  /// Unset where it has no such time, or none above 0.
  std::optional<Comparison> compare(const TimedWork& work, const Timing& now) const;

  /// The settings that the report was made with, such as "method", as text.
  std::map<std::string, std::string> settings;

 private:
  struct Entry {
    Timing seconds;
    bool has_range;
  };

  std::map<std::tuple<std::string, double, std::string, std::string>, Entry> times_;
};

}  // namespace lsys
