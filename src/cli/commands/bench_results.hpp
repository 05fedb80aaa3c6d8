// What `lsys bench` has measured, as text and as JSON.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "diagnostics/earlier_report.hpp"
#include "diagnostics/stage_benchmark.hpp"

namespace lsys::cli {

/// One system on one back end.
struct Benched {
  System system;
  Backend backend;
  const EarlierReport* earlier;  ///< May be null.

  std::optional<Comparison> compare(const std::string& part, const Timing& seconds) const;
};

struct BenchedStages : Benched {
  Measurement found;

  std::string as_text() const;
  std::string as_json() const;
};

struct BenchedPicture : Benched {
  Timing seconds;

  std::string as_text() const;
  std::string as_json() const;
};

/// For each kind of system its largest, and then the pictures, with the back ends side by side.
std::string summarise(std::span<const Backend> backends, std::span<const BenchedStages> results,
                      std::span<const BenchedPicture> pictures);

}  // namespace lsys::cli
