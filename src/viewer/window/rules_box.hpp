#pragma once

#include <string>
#include <string_view>

#include "viewer/open_system.hpp"

namespace lsys {

/// The panel's fields for the axiom and the rules.
class RulesBox {
 public:
  /// Shows them, and hands what is typed to the system.
  void update(OpenSystem& open);

  /// What is wrong with the text, if anything.
  const std::string& error() const { return error_; }

 private:
  std::uint64_t loads_seen_ = 0;
  std::string axiom_;
  std::string rules_;  // Wrapped.
  std::string error_;
};

/// Dear ImGui's field cannot wrap, so a long line is broken, and goes on after a mark.
std::string wrapped(std::string_view text, std::size_t columns);
std::string unwrapped(std::string text);

}  // namespace lsys
