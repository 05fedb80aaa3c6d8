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
};

/// One random system in two forms, with as many iterations as keep its word short.
struct RandomBook {
  RandomBook(std::uint64_t seed, BookFeatures features);

  std::string text;  ///< As a .lsys file.
  oracle::BookSystem system;
  oracle::Modules word;
};

std::string spelled(const oracle::Modules& word);

}  // namespace lsys::test
