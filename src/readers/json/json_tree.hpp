// JSON with comments and trailing commas, as a tree whose values know their place in the text.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "grammar/source_map.hpp"

namespace lsys {

struct JsonValue {
  enum class Kind { null, boolean, number, string, array, object };

  Kind kind = Kind::null;
  std::size_t offset = 0;
  double number = 0;
  std::string text{};
  std::vector<JsonValue> children{};  ///< In written order, repeated keys included.

  std::string key{};  ///< Set for the members of an object.
  std::size_t key_offset = 0;
};

/// Throws an InputError that points at the fault.
JsonValue parse_json(const Document& document);

}  // namespace lsys
