#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/derivation.hpp"
#include "engine/engine.hpp"

namespace lsys {

/// The derived word, a chunk at a time, in device memory.
///
/// What is not yet derived sits on a stack, leftmost on top, in runs of ever earlier generations.
/// A step takes a chunk off the top and pushes its successors. Memory thus grows with the logarithm
/// of the word's length, and not with the number of generations.
class WordStream {
 public:
  /// Both must outlive the stream.
  WordStream(Engine& engine, const Derivation& derivation);

  /// Empty at the end. Valid until the next call.
  DeviceSpan<const Token> next();

 private:
  struct Run {
    std::size_t step;
    std::size_t size;
  };

  DeviceSpan<const Token> peek(std::size_t count, bool choose);
  void pop(std::size_t count);
  DeviceSpan<Token> push(std::size_t step, std::size_t count);
  void rewrite_top();

  Engine& engine_;
  const Derivation& derivation_;
  std::vector<DevicePieces<Token>> tables_;
  Buffer<kernels::Choice> choices_;
  Buffer<std::uint32_t> cuts_;

  Buffer<Token> stack_;  // Filled from the back, so that it reads in word order.
  std::size_t pending_ = 0;
  std::vector<Run> runs_;
  Buffer<Token> taken_;
  Buffer<std::uint64_t> offsets_;
  std::vector<std::uint64_t> derived_;  // By step: how many symbols have left it.
  double growth_ = 1;                   // Of the latest step.
};

}  // namespace lsys
