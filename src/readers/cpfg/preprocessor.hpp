// The lines of C's preprocessor that cpfg's models use.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "readers/reading.hpp"

namespace lsys {

struct Preprocessed {
  /// The stretches between includes, in order. Each has its file's name and line numbers.
  std::vector<std::shared_ptr<const Document>> pieces;
  /// The macros that are plain numbers, which the presets' constants have replaced.
  std::vector<std::pair<std::string, double>> numbers;
};

/// `macros` are definitions that hold from the start. Throws an InputError that points at a fault.
Preprocessed preprocess(const Reading& reading, std::span<const std::string> macros = {});

}  // namespace lsys
