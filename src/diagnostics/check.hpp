// What `lsys doctor` draws to check a back end or OpenGL, and how it judges a picture.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lsys/render.hpp"

namespace lsys {

/// A small job that reaches some of the passes.
struct Check {
  const char* subject;
  const char* source;  ///< A bundled system's name, or a system's text.
  const char* flags;   ///< Those of `lsys render`, such as "iterations=5 shade=density".

  System system() const;
  /// With a small budget, so that the longer words span several chunks.
  Options options(Backend backend) const;
  Output output() const;
  View view() const { return output().view; }

  /// Whether RGB pixels are those that one CPU thread draws, but for rounding.
  bool accepts_picture(std::span<const std::uint8_t> pixels) const;
  std::vector<std::uint8_t> draw(const Options& options) const;
};

/// Such as "chance, parameters". It names each subject once.
std::string subjects_of(std::span<const Check> checks);

}  // namespace lsys
