// The rules of one phase of a grammar that is conditional or has variants, flattened for
// kernels/rewrite/rules.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "grammar/grammar.hpp"
#include "kernels/rewrite/rules.hpp"
#include "word/pieces.hpp"

namespace lsys {

class RuleTables {
 public:
  /// `grammar` must outlive it.
  RuleTables(kernels::Memory& memory, const Grammar& grammar, Phase phase);

  /// By token: each symbol itself, then each rule's successor, and last nothing, if it cuts.
  static Pieces<Symbol> successors(const Grammar& grammar, Phase phase);

  kernels::RuleTable table() const {
    return {rules_.span(),
            rules_of_.span(),
            {kind_of_.span(), kinds_, lookup_.span(), are_complete_},
            patterns_.span(),
            code_.span(),
            ignored_.span(),
            fault_.span(),
            variants_,
            names_.span(),
            static_cast<kernels::Token>(grammar_.letters[kOpen].is_ignored ? 0 : kClose + 1),
            grammar_.system.turtle == Turtle::houdini ? 1.0 : 0.0};
  }

  std::optional<kernels::Cutting> cutting() const;

  /// By token: a length of 1 where a rule fired. Empty if a round in which none did may yet be
  /// followed by one in which some do.
  kernels::DeviceSpan<const kernels::Piece> firings() const { return firings_.span(); }

  /// Whether any rule has a program to run.
  bool may_fail() const { return code_.size() > 0; }

  /// Throws an InputError that names a rule which gave a result that is not finite, if one did.
  /// `generation` is that of the word which it rewrote.
  void check_results(std::size_t generation) const;
  void forget_fault() { fault_.zeroed(1); }

 private:
  void add_lookup(const std::vector<kernels::Piece>& rules_of);
  void add_cutting();

  kernels::Memory& memory_;
  const Grammar& grammar_;
  Phase phase_;
  std::vector<std::size_t> productions_;  // By rule.
  kernels::Buffer<kernels::Piece> rules_of_{memory_};
  kernels::Buffer<kernels::Rule> rules_{memory_};
  kernels::Buffer<kernels::PatternItem> patterns_{memory_};
  kernels::Buffer<kernels::Instruction> code_{memory_};
  kernels::Buffer<std::uint8_t> ignored_{memory_};
  kernels::Buffer<std::uint32_t> fault_{memory_};
  kernels::Buffer<std::uint8_t> kind_of_{memory_};
  kernels::Buffer<kernels::Token> lookup_{memory_};
  kernels::Buffer<std::uint64_t> names_{memory_};
  kernels::Buffer<std::uint8_t> all_but_cutter_{memory_};
  kernels::Buffer<kernels::Piece> firings_{memory_};
  std::uint32_t variants_;
  std::uint32_t kinds_ = 1;
  bool are_complete_ = false;
};

}  // namespace lsys
