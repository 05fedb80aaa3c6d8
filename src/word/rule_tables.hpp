// The rules of a grammar that is conditional or has variants, flattened for
// kernels/rewrite/rules.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "grammar/grammar.hpp"
#include "kernels/rewrite/rules.hpp"
#include "word/pieces.hpp"

namespace lsys {

class RuleTables {
 public:
  /// `grammar` must outlive it.
  RuleTables(kernels::Memory& memory, const Grammar& grammar);

  /// By token: each symbol itself, then each rule's successor.
  static Pieces<Symbol> successors(const Grammar& grammar);

  kernels::RuleTable table() const {
    return {rules_.span(),
            rules_of_.span(),
            {kind_of_.span(), kinds_, lookup_.span(), are_complete_},
            patterns_.span(),
            code_.span(),
            ignored_.span(),
            fault_.span(),
            variants_,
            names_.span()};
  }

  /// Throws an InputError that names a rule which gave a result that is not finite, if one did.
  void check_results(std::size_t generation) const;

 private:
  void add_lookup(const std::vector<kernels::Piece>& rules_of);

  kernels::Memory& memory_;
  const Grammar& grammar_;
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
  std::uint32_t variants_;
  std::uint32_t kinds_ = 1;
  bool are_complete_ = false;
};

}  // namespace lsys
