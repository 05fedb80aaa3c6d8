#pragma once

#include <cstdint>
#include <string>

#include "oracle/book.hpp"

namespace lsys::test {

struct BookFeatures {
  bool parameters = false;
  bool contexts = false;
  bool weights = false;
  bool solids = false;   ///< 3D turns, widths, colours, polygons and cuts.
  bool bending = false;  ///< `$` and tropism.
  bool variants = false;
  bool phases = false;  ///< A decomposition, a homomorphism, `consider`, `precedence` and names.
  bool locals = false;  ///< With `generation` and random numbers.
  const char* turtle = "abop";  ///< With another, only its words are to be compared.
};

/// One random system in two forms, with as many iterations as keep its word short.
struct RandomBook {
  RandomBook(std::uint64_t seed, BookFeatures features);

  std::string text;  ///< As a .lsys file.
  oracle::BookSystem system;
  oracle::Modules word;
  oracle::Modules interpreted;
};

/// Where a book has names, B is called "bud".
std::string spelled(const oracle::Modules& word, bool has_names = false);

}  // namespace lsys::test
