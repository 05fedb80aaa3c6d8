// The lines of C's preprocessor that cpfg's models use.
#pragma once

#include <memory>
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
  std::vector<std::filesystem::path> included;
};

/// Throws an InputError that points at a fault.
Preprocessed preprocess(const Reading& reading);

/// A file by its path from the model's folder. Throws an InputError with the cause alone, also if
/// the path or a link leads out of that folder.
Document read_beside(const Reading& reading, const std::string& name);

}  // namespace lsys
