#pragma once

#include <fmt/format.h>

#include <string_view>

#include "cli/console.hpp"

namespace lsys::cli {

/// Prints the lines of `lsys doctor`, and keeps its exit status.
class Findings {
 public:
  /// If `is_strict`, a check that cannot run has failed.
  explicit Findings(bool is_strict) : is_strict_(is_strict) {}

  static void state(std::string_view part, std::string_view text) {
    print(fmt::format("{:<10}{}\n", part, text));
  }

  static void pass(std::string_view part, std::string_view text) {
    state(part, fmt::format("ok: {}", text));
  }

  void fail(std::string_view part, std::string_view cause) {
    state(part, fmt::format("FAILED: {}", cause));
    status = kFailure;
  }

  void skip(std::string_view part, std::string_view cause) {
    const std::string text = fmt::format("skipped: {}", cause);
    is_strict_ ? fail(part, text) : state(part, text);
  }

  int status = 0;

 private:
  bool is_strict_;
};

}  // namespace lsys::cli
