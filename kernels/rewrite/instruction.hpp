// The expressions of parametric rules, as programs for a machine with one accumulator.
// Most instructions carry their operand, so that `x * 0.5` is two of them and touches no stack.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lsys::kernels {

/// Local variables take the first slots, and unfinished operations the rest.
inline constexpr std::size_t kMostSpills = 16;

enum class Op : std::uint8_t {
  load,
  spill,  ///< Saves the accumulator in slot `index`.
  store,  ///< Hands the accumulator out as result number `target`.
  /// Applies a piecewise polynomial of `target` pieces, which the next instructions hold. Each
  /// piece is its start, and then `index` coefficients from the highest power down.
  look_up,
  datum,
  // accumulator = accumulator OP operand
  add,
  subtract,
  multiply,
  divide,
  modulo,
  power,
  atan2,
  min,
  max,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  unequal,
  both,
  either,
  where,   ///< The accumulator if the operand is true, and else 0.
  unless,  ///< The same if it is false.
  // accumulator = OP(accumulator)
  negate,
  is_zero,
  abs,
  sign,
  floor,
  ceil,
  round,
  trunc,
  sqrt,
  exp,
  log,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  to_single,
};

enum class Operand : std::uint8_t {
  constant,
  parameter,  ///< Number `index` of the matched module number `module`; 0 is the predecessor.
  spilled,    ///< Slot `index`. It is the left operand, and the accumulator the right.
  local,      ///< Slot `index`.
  generation,
  random,    ///< The predecessor's random number `target`, from 0 up to 1.
  of_plant,  ///< Its plant's own constant number `index`. Only a forest has these.
};

struct alignas(16) Instruction {
  Op op;
  Operand operand = Operand::constant;
  std::uint8_t module = 0;
  std::uint8_t index = 0;
  std::uint32_t target = 0;
  double constant = 0;
};

}  // namespace lsys::kernels
