// Running the programs of kernels/rewrite/instruction.hpp.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "kernels/base/degrees.hpp"
#include "kernels/base/lanes.hpp"
#include "kernels/rewrite/exact_powers.hpp"
#include "kernels/rewrite/instruction.hpp"

namespace lsys::kernels {

inline constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

/// What is not finite stays so through comparisons and logic, unless `&&` or `||` skips it.
LSYS_HOST_DEVICE inline double if_finite(double a, double b, double result) {
  return a * 0 == b * 0 ? result : kNoNumber;
}

LSYS_OUT_OF_LINE LSYS_HOST_DEVICE inline double operate_rarely(Op op, double a, double b) {
  const auto unless_lost = [&](double value) { return if_finite(a, b, value); };
  const auto truth = [&](bool value) { return unless_lost(value ? 1 : 0); };
  switch (op) {
    case Op::modulo:
      return unless_lost(std::fmod(a, b));
    case Op::power:
      return unless_lost(powers::pow(a, b));
    case Op::atan2:
      return unless_lost(std::atan2(a, b) / kRadiansPerDegree);
    case Op::min:
      return unless_lost(a < b ? a : b);
    case Op::max:
      return unless_lost(a < b ? b : a);
    case Op::both:
      return a == 0 ? 0 : truth(b != 0);
    case Op::either:
      return a != 0 && std::isfinite(a) ? 1 : truth(b != 0);
    case Op::where:
    case Op::unless:
      return ((b != 0) == (op == Op::where) ? a : 0) + b * 0;
    case Op::to_single:
      return static_cast<float>(a);
    case Op::negate:
      return -a;
    case Op::is_zero:
      return truth(a == 0);
    case Op::abs:
      return std::abs(a);
    case Op::sign:
      return unless_lost(a == 0 ? 0 : std::copysign(1.0, a));
    case Op::floor:
      return std::floor(a);
    case Op::ceil:
      return std::ceil(a);
    case Op::round:
      return std::round(a);
    case Op::trunc:
      return std::trunc(a);
    case Op::sqrt:
      return std::sqrt(a);
    case Op::exp:
      return unless_lost(powers::exp(a));
    case Op::log:
      return powers::log(a);
    case Op::log10:
      return powers::log10(a);
    case Op::sin:
      return unit_vector(a).y;
    case Op::cos:
      return unit_vector(a).x;
    case Op::tan:
      return unit_vector(a).y / unit_vector(a).x;
    case Op::asin:
      return std::asin(a) / kRadiansPerDegree;
    case Op::acos:
      return std::acos(a) / kRadiansPerDegree;
    case Op::atan:
      return unless_lost(std::atan(a) / kRadiansPerDegree);
    default:
      return kNoNumber;
  }
}

/// `head` is an Op::look_up, and is followed by its data.
LSYS_OUT_OF_LINE LSYS_HOST_DEVICE inline double look_up(const Instruction* head, double x) {
  const std::uint32_t stride = head->index + 1U;
  const Instruction* piece = head + 1;
  for (std::uint32_t count = head->target; count > 1; count -= count / 2) {
    const Instruction* const middle = piece + std::size_t{count / 2} * stride;
    if (middle->constant <= x) piece = middle;
  }
  double value = 0;
  for (std::uint32_t i = 1; i < stride; ++i)
    value = value * (x - piece->constant) + piece[i].constant;
  return value;
}

/// The bits of `unit_vector`'s x, or with `quarters_back` 1 its y, for half of its calls to libm.
template <std::size_t kLanes>
LSYS_DEVICE inline void cosines_of(const Numbers<kLanes>& degrees, int quarters_back,
                                   Numbers<kLanes>& result) {
  Numbers<kLanes> angles;
  Numbers<kLanes> quarters;
  const Numbers<kLanes> given = degrees;
  set_lanes(angles, [&](std::size_t lane) {
    const auto [nearest, rest] = Quarters::of(given[lane], 360);
    const bool is_plain =
        std::abs(given[lane]) < 360 && std::abs(rest) != 0.5 && std::abs(rest) != 1.0 / 3;
    quarters[lane] = is_plain ? nearest - quarters_back : 0;
    return is_plain ? Quarters{nearest, rest}.radians() : kNoNumber;
  });
  const auto quarter_of = [&](std::size_t lane) { return static_cast<int>(quarters[lane]) & 3; };
  const LaneSet odd =
      lanes_where<kLanes>([&](std::size_t lane) { return quarter_of(lane) % 2 == 1; });
  const LaneSet rare =
      lanes_where<kLanes>([&](std::size_t lane) { return std::isnan(angles[lane]); });
  for_each_lane<kLanes>(odd, [&](std::size_t lane) { angles[lane] = -std::sin(angles[lane]); });
  for_each_lane<kLanes>(~odd, [&](std::size_t lane) { angles[lane] = std::cos(angles[lane]); });
  set_lanes(result, [&](std::size_t lane) {
    return quarter_of(lane) < 2 ? angles[lane] + 0.0 : 0.0 - angles[lane];
  });
  for_each_lane<kLanes>(rare, [&](std::size_t lane) {
    result[lane] = operate_rarely(quarters_back == 0 ? Op::cos : Op::sin, given[lane], 0);
  });
}

/// `result` may be either operand.
template <std::size_t kLanes>
LSYS_HOST_DEVICE inline void operate(Op op, const Numbers<kLanes>& left,
                                     const Numbers<kLanes>& right, Numbers<kLanes>& result) {
  const auto apply = [&](const auto& operation) {
    set_lanes(result, [&](std::size_t lane) { return operation(left[lane], right[lane]); });
  };
  if (op == Op::multiply) return apply([](double a, double b) { return a * b; });
  if (op == Op::add) return apply([](double a, double b) { return a + b; });
  if (op == Op::subtract) return apply([](double a, double b) { return a - b; });
  if (op >= Op::less && op <= Op::unequal) {
    const auto outcome = [op](unsigned holds) -> double {  // A bit for each, from `less` on.
      return holds >> (static_cast<unsigned>(op) - static_cast<unsigned>(Op::less)) & 1;
    };
    return apply([&](double a, double b) {
      return if_finite(a, b,
                       a < b    ? outcome(0b100011)
                       : a == b ? outcome(0b011010)
                                : outcome(0b101100));
    });
  }
  if (op == Op::divide) return apply([](double a, double b) { return if_finite(a, b, a / b); });
  if constexpr (kLanes > 1) {  // `normal` is made of these.
    if (op == Op::sqrt) return apply([](double a, double /*b*/) { return std::sqrt(a); });
    if (op == Op::log) return apply([](double a, double /*b*/) { return powers::log(a); });
    if (op == Op::cos || op == Op::sin) return cosines_of(left, op == Op::sin ? 1 : 0, result);
  }
  apply([op](double a, double b) { return operate_rarely(op, a, b); });
}

template <std::size_t kLanes>
using Slots = std::array<Numbers<kLanes>, kMostSpills>;

/// Runs a program for each lane of the accumulator `value`. `read(module, index, lane)` gives a
/// parameter, `draw(step, lane)` a random number, `ask(step, lane)` any other operand, and
/// `store(target)` takes a result from the accumulator.
template <std::size_t kLanes, class Program, class Read, class Draw, class Ask, class Store>
LSYS_DEVICE inline void run_program(const Program& program, Numbers<kLanes>& value,
                                    Slots<kLanes>& spills, const Read& read, const Draw& draw,
                                    const Ask& ask, const Store& store) {
  for (std::size_t at = 0; at < program.size(); ++at) {
    const Instruction& step = program[at];
    const auto fetch = [&](Numbers<kLanes>& into) {
      if (step.operand == Operand::constant) {
        set_lanes(into, [constant = step.constant](std::size_t /*lane*/) { return constant; });
      } else if (step.operand == Operand::parameter) {
        set_lanes(into, [&](std::size_t lane) { return read(step.module, step.index, lane); });
      } else if (step.operand == Operand::local) {
        into = spills[step.index];
      } else if (step.operand == Operand::random) {
        set_lanes(into, [&, step](std::size_t lane) { return draw(step, lane); });
      } else {
        set_lanes(into, [&](std::size_t lane) { return ask(step, lane); });
      }
    };
    if (step.op == Op::load) {
      fetch(value);
    } else if (step.op == Op::store) {
      store(step.target);
    } else if (step.op == Op::spill) {
      spills[step.index] = value;
    } else if (step.op == Op::look_up) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) value[lane] = look_up(&step, value[lane]);
      at += std::size_t{step.target} * (step.index + 1);
    } else if (step.operand == Operand::spilled) {
      operate(step.op, spills[step.index], value, value);
    } else {
      Numbers<kLanes> operand;
      fetch(operand);
      operate(step.op, value, operand, value);
    }
  }
}

/// The value of a program that stores nothing, by `read(module, index)` and `ask(step)`.
template <class Program, class Read, class Ask>
LSYS_DEVICE inline double evaluate(const Program& program, const Read& read, const Ask& ask) {
  Numbers<1> value{};
  Slots<1> slots;
  const auto ask_lane = [&](const Instruction& step, std::size_t /*lane*/) { return ask(step); };
  run_program(
      program, value, slots,
      [&](int module, int index, std::size_t /*lane*/) { return read(module, index); }, ask_lane,
      ask_lane, [](std::uint32_t /*target*/) {});
  return value[0];
}

}  // namespace lsys::kernels
