// C's macros, with and without parameters.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "grammar/text.hpp"

namespace lsys {

/// Its functions throw an InputError with the cause alone.
class Macros {
 public:
  /// `definition` is what follows "#define".
  void define(std::string_view definition);
  void undefine(std::string_view name) { macros_.erase(std::string(name)); }
  bool has(std::string_view name) const { return macros_.contains(name); }

  std::string expand(std::string_view text);

 private:
  struct Macro {
    std::optional<std::vector<std::string>> parameters;
    std::string body;
    bool is_expanding = false;
  };

  std::string expand(std::string_view text, int depth);
  std::string call(std::string_view name, const Macro& macro, std::string_view& rest, int depth);
  void spend(std::size_t bytes);

  std::map<std::string, Macro, std::less<>> macros_;
  std::size_t spent_ = 0;
};

}  // namespace lsys
