#pragma once

#include <functional>
#include <string_view>

namespace lsys {

/// How far one pass over the word has come. The total of a stochastic system is an estimate.
struct Progress {
  std::string_view activity;  ///< Such as "measuring". A literal.
  std::string_view unit;
  double done;
  double total;
};

using ProgressSink = std::function<void(const Progress&)>;

}  // namespace lsys
