#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "backends/rewrite_passes.hpp"
#include "word/derivation.hpp"
#include "word/rule_tables.hpp"

namespace lsys {

/// The derived word, a chunk at a time, in device memory.
///
/// What is not yet derived sits on a stack, leftmost on top, in runs of ever earlier generations.
/// A step takes a chunk off the top and pushes its successors. Memory thus grows with the logarithm
/// of the word's length, and not with the number of generations. With contexts, which can reach any
/// distance, a step takes the whole generation. Without, a long stretch of symbols that have no
/// rules skips the remaining generations, so a word that grows slowly takes linear time.
class WordStream {
 public:
  /// Both must outlive the stream.
  WordStream(Engine& engine, const Derivation& derivation);

  /// Its symbols are empty at the end. Valid until the next call.
  kernels::Modules next();

  /// In place of `next`: the whole word, or null if it takes over `most_bytes`.
  std::shared_ptr<const KeptWord> keep(std::size_t most_bytes) &&;

  struct Run {
    std::size_t step;
    std::size_t size;
  };

  /// How many symbols have left a step. Random numbers go by that.
  struct Passed {
    std::uint64_t counted = 0;
    std::uint64_t skipping =
        0;  ///< They skip this step and the later ones, which have yet to count them.
  };

  /// All that is yet to be derived, between two chunks.
  struct Bookmark {
    WordPart pending;
    std::vector<Run> runs;
    std::vector<Passed> passed;
    double growth;
    WordSource source;
    std::size_t kept_chunks;
  };

  std::size_t bookmark_bytes() const;
  Bookmark bookmark() const;

  /// Goes on from where any stream of the same derivation was.
  void resume(const Bookmark& bookmark);

  struct Rewritten {
    DeviceSpan<const Token> tokens;  ///< By module: where the step's table has its successor.
    kernels::Modules successors;
    std::size_t next_step;  ///< Past the rounds that would change nothing.
  };

  /// In place of `next`: takes any modules through their next step, as if they followed those that
  /// have taken it before. Valid until the next call.
  Rewritten rewrite(const WordPart& part);
  /// The same for the successors that the last call gave.
  Rewritten rewrite_again();

 private:
  void upload_tables();
  void start_counting();
  /// Returns false at the end of the word.
  bool fetch_if_empty();
  kernels::Modules top(std::size_t count) const;
  DeviceSpan<const Token> decide(kernels::Modules& modules);
  void choose_in_blocks();
  void pop(std::size_t count);
  DeviceSpan<Token> push(std::size_t step, std::size_t count);
  void push(const WordPart& part);
  DeviceSpan<double> top_parameters(std::size_t count) const;
  std::size_t room() const;
  const RuleTables& rules_at(std::size_t step) const { return rules_[derivation_.steps[step]]; }
  kernels::Round round_at(std::size_t step);
  std::size_t step_after(std::size_t step, DeviceSpan<const Token> tokens);
  std::uint64_t& symbols_past(std::size_t step);
  kernels::Interval find_finished_stretch();
  void advance();
  /// Takes at most `count` symbols, or with `whole` all of them. Returns the step that their
  /// successors wait for.
  std::size_t rewrite_top(std::size_t count, bool whole);

  Engine& engine_;
  kernels::Memory& memory_ = engine_.memory();
  const Derivation& derivation_;
  std::vector<DevicePieces<Token>> tables_;
  Buffer<kernels::Choice> choices_;
  Buffer<std::uint32_t> cuts_;
  struct DeviceStep {
    Buffer<kernels::Piece> lengths;
    Buffer<kernels::BlockChoice> block_choices;
    Buffer<kernels::RandomSite> sites;
  };
  std::vector<DeviceStep> block_choice_steps_;
  std::vector<RuleTables> rules_;  // By phase, up to the last that has a step.
  WordSource source_ = derivation_.source;
  WordPart fetched_;
  std::size_t kept_chunks_ = 0;  // That it has given.
  std::size_t stride_ = derivation_.stride;
  bool has_contexts_ = false;

  // Filled from the back, so that they read in word order.
  Buffer<Token> stack_{memory_};
  Buffer<double> parameters_{memory_};
  std::size_t pending_ = 0;
  std::vector<Run> runs_;

  /// What a step reads, while the successors overwrite their predecessors on the stack.
  struct Taken {
    kernels::Memory& memory;
    Buffer<Token> tokens{memory};
    Buffer<Token> symbols{memory};
    Buffer<double> parameters{memory};
    Buffer<std::uint64_t> offsets{memory};
    Buffer<std::uint64_t> firings{memory};
    Buffer<std::uint32_t> shortcuts{memory};
    kernels::NestingStorage nesting{memory};
  };
  std::optional<Taken> taken_{Taken{memory_}};
  std::vector<Passed> passed_;  // By step. Empty where nothing needs them.
  std::uint64_t uncounted_ = 0;
  bool has_started_ = false;
  double work_ = 0;
  double growth_ = 1;  // Of the latest step.
};

}  // namespace lsys
