// A conditional grammar's rules, flattened for kernels/select_rules.hpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/pieces.hpp"
#include "grammar/grammar.hpp"
#include "kernels/select_rules.hpp"

namespace lsys {

class RuleBook {
 public:
  /// `grammar` must outlive it.
  RuleBook(kernels::Memory& memory, const Grammar& grammar);

  /// By token: each symbol itself, then each rule's successor.
  static Pieces<Symbol> successors(const Grammar& grammar);

  kernels::RuleTable table() const {
    return {rules_of_.span(), rules_.span(),   patterns_.span(),
            code_.span(),     ignored_.span(), fault_.span()};
  }

  /// Throws an InputError that names a rule which gave a result that is not finite, if one did.
  void check_results(std::size_t generation) const;

 private:
  kernels::Memory& memory_;
  const Grammar& grammar_;
  std::vector<std::size_t> productions_;  // By rule.
  kernels::Buffer<kernels::Piece> rules_of_{memory_};
  kernels::Buffer<kernels::Rule> rules_{memory_};
  kernels::Buffer<kernels::PatternItem> patterns_{memory_};
  kernels::Buffer<kernels::Instruction> code_{memory_};
  kernels::Buffer<std::uint8_t> ignored_{memory_};
  kernels::Buffer<std::uint32_t> fault_{memory_};
};

}  // namespace lsys
