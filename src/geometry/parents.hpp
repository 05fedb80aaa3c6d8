#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "word/word_stream.hpp"

namespace lsys {

/// Follows the word on the host, to tell which segment each one grows from.
class Parents {
 public:
  /// All three must outlive it. The word must have no ']' that closes nothing.
  Parents(Engine& engine, const Grammar& grammar, const Derivation& derivation);

  /// For each of those segments, which must follow any earlier ones: the index of the last one on
  /// the way from the root, or -1.
  std::span<const std::int64_t> of(kernels::Interval segments);

 private:
  struct Branch {
    std::int64_t last = -1;
    bool is_cut = false;
  };

  Symbol next_symbol();
  std::int64_t next();

  const Grammar& grammar_;
  const Derivation& derivation_;
  WordStream word_;
  kernels::HostReader<Token> reader_;
  std::span<const Token> tokens_;    // What is left of the chunk.
  std::span<const Symbol> symbols_;  // What is left of the block.
  std::vector<Branch> branches_{Branch{}};
  std::int64_t segments_ = 0;
  std::vector<std::int64_t> found_;
};

}  // namespace lsys
