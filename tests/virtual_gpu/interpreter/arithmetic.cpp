// The instructions that only read and write registers.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <type_traits>

#include "virtual_gpu/interpreter/handlers.hpp"
#include "virtual_gpu/interpreter/ptx_module.hpp"

namespace lsys::vgpu {
namespace {

using Signed = std::int64_t;
using Bits = std::uint64_t;

// Integers of every width are worked on in 64 bits, and cut down when they are next read.

template <class T>
T value_of(Bits bits, unsigned spare_bits) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(bits);
  } else {
    return static_cast<T>(bits << spare_bits) >> spare_bits;
  }
}

template <class T>
Bits bits_of(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<std::uint32_t>(value);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<Bits>(value);
  } else {
    return static_cast<Bits>(value);
  }
}

template <class Operation, class... Sources, std::size_t... kIndex>
void compute(const Instruction& instruction, Warp& warp, Lanes lanes,
             std::index_sequence<kIndex...> /*indices*/) {
  Bits* const result = warp.operand(instruction, 0).data();
  const std::array<const Bits*, sizeof...(kIndex)> sources{
      warp.operand(instruction, kIndex + 1).data()...};
  const auto spare_bits = instruction.spare_bits;
  const auto compute_lane = [&](unsigned lane) {
    result[lane] =
        bits_of(Operation{}(value_of<Sources>(sources[kIndex][lane], spare_bits[kIndex + 1])...));
  };
  if (lanes != kAllLanes) return for_each_lane(lanes, compute_lane);
#pragma GCC ivdep
#pragma GCC unroll 1
  for (unsigned lane = 0; lane < kWarpSize; ++lane) compute_lane(lane);
}

/// A handler that reads its sources as those types, and applies a lambda without captures.
template <class... Sources, class Operation>
Handler on(Operation /*operation*/) {
  return [](const Instruction& instruction, Warp& warp, Lanes lanes) {
    compute<Operation, Sources...>(instruction, warp, lanes, std::index_sequence_for<Sources...>());
  };
}

/// `make` gets a value of the type that stands for the PTX type.
template <class Make>
Handler by_type(std::string_view type, const Make& make) {
  if (type == "f32") return make(0.0F);
  if (type == "f64") return make(0.0);
  return type[0] == 's' ? make(Signed{}) : make(Bits{});
}

template <class T>
Handler comparison(Opcode& opcode) {
  if (opcode.take("eq")) return on<T, T>(std::equal_to<>());
  if (opcode.take("lt") || opcode.take("lo")) return on<T, T>(std::less<>());
  if (opcode.take("le") || opcode.take("ls")) return on<T, T>(std::less_equal<>());
  if (opcode.take("gt") || opcode.take("hi")) return on<T, T>(std::greater<>());
  if (opcode.take("ge") || opcode.take("hs")) return on<T, T>(std::greater_equal<>());
  if (opcode.take("ne")) return on<T, T>([](T a, T b) { return a < b || a > b; });
  if constexpr (std::is_floating_point_v<T>) {
    if (opcode.take("equ")) return on<T, T>([](T a, T b) { return !(a < b || a > b); });
    if (opcode.take("neu")) return on<T, T>(std::not_equal_to<>());
    if (opcode.take("ltu")) return on<T, T>([](T a, T b) { return !(a >= b); });
    if (opcode.take("leu")) return on<T, T>([](T a, T b) { return !(a > b); });
    if (opcode.take("gtu")) return on<T, T>([](T a, T b) { return !(a <= b); });
    if (opcode.take("geu")) return on<T, T>([](T a, T b) { return !(a < b); });
    if (opcode.take("nan")) return on<T, T>([](T a, T b) { return std::isunordered(a, b); });
    if (opcode.take("num")) return on<T, T>([](T a, T b) { return !std::isunordered(a, b); });
  }
  return nullptr;
}

/// The sum, rounded toward zero.
template <class T>
T add_toward_zero(T a, T b) {
  const T sum = a + b;
  const T of_b = sum - a;
  const T error = (a - (sum - of_b)) + (b - of_b);
  return error != 0 && std::isfinite(sum) && (error < 0) != (sum < 0) ? std::nextafter(sum, T{0})
                                                                      : sum;
}

/// A card's first guesses in double have only their upper half.
double upper_half(double value) { return std::bit_cast<double>(bits_of(value) >> 32 << 32); }

template <class T>
Handler floating(Opcode& opcode) {
  const std::string_view name = opcode.name;
  opcode.take("rn");
  if (name == "add" && opcode.take("rz"))
    return on<T, T>([](T a, T b) { return add_toward_zero(a, b); });
  if (name == "add") return on<T, T>(std::plus<>());
  if (name == "sub") return on<T, T>(std::minus<>());
  if (name == "mul") return on<T, T>(std::multiplies<>());
  if (name == "div") return on<T, T>(std::divides<>());
  if (name == "neg") return on<T>(std::negate<>());
  if (name == "fma") return on<T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
  if (name == "abs") return on<T>([](T a) { return std::abs(a); });
  if (name == "min") return on<T, T>([](T a, T b) { return std::fmin(a, b); });
  if (name == "max") return on<T, T>([](T a, T b) { return std::fmax(a, b); });
  if (name == "sqrt") return on<T>([](T a) { return std::sqrt(a); });
  if (name == "copysign") return on<T, T>([](T a, T b) { return std::copysign(b, a); });
  if (std::is_same_v<T, double> && opcode.take("approx") && opcode.take("ftz")) {
    if (name == "rcp") return on<T>([](T a) { return upper_half(1 / upper_half(a)); });
    if (name == "rsqrt") return on<T>([](T a) { return upper_half(1 / std::sqrt(upper_half(a))); });
    return nullptr;
  }
  if (name == "rcp") return on<T>([](T a) { return 1 / a; });
  return nullptr;
}

Bits low_bits(Bits count) { return count >= 64 ? ~Bits{0} : (Bits{1} << count) - 1; }

Bits permute_bytes(Bits low, Bits high, Bits selectors) {
  Bits result = 0;
  for (unsigned i = 0; i < 4; ++i, selectors >>= 4) {
    const Bits byte = (low | high << 32) >> (selectors & 7) * 8 & 0xFF;
    result |= ((selectors & 8) == 0 ? byte : (byte >> 7) * 0xFF) << i * 8;
  }
  return result;
}

/// The width comes as one more source, to the operations that need it.
template <class T>
Handler integer(Opcode& opcode) {
  __extension__ using Wide = std::conditional_t<std::is_signed_v<T>, __int128, unsigned __int128>;
  const std::string_view name = opcode.name;
  if (name == "add") return on<Bits, Bits>(std::plus<>());
  if (name == "sub") return on<Bits, Bits>(std::minus<>());
  if (name == "neg") return on<Bits>(std::negate<>());
  if (name == "and") return on<Bits, Bits>(std::bit_and<>());
  if (name == "or") return on<Bits, Bits>(std::bit_or<>());
  if (name == "xor") return on<Bits, Bits>(std::bit_xor<>());
  if (name == "not") return on<Bits>(std::bit_not<>());
  if (name == "abs") return on<Signed>([](Signed a) { return a < 0 ? -bits_of(a) : bits_of(a); });
  if (name == "min") return on<T, T>([](T a, T b) { return std::min(a, b); });
  if (name == "max") return on<T, T>([](T a, T b) { return std::max(a, b); });
  if (name == "div")
    return on<T, T>([](T a, T b) { return b == 0 ? ~T{0} : static_cast<T>(Wide{a} / b); });
  if (name == "rem")
    return on<T, T>([](T a, T b) { return b == 0 ? ~T{0} : static_cast<T>(Wide{a} % b); });
  if (name == "mul" && opcode.take("hi"))
    return on<T, T, Bits>([](T a, T b, Bits width) { return Wide{a} * b >> width; });
  if ((name == "mul" || name == "mad") && (opcode.take("lo") || opcode.take("wide"))) {
    if (name == "mul") return on<T, T>([](T a, T b) { return bits_of(a) * bits_of(b); });
    return on<T, T, Bits>([](T a, T b, Bits c) { return bits_of(a) * bits_of(b) + c; });
  }
  if (name == "shl") return on<Bits, Bits>([](Bits a, Bits by) { return by < 64 ? a << by : 0; });
  if (name == "shr")
    return on<T, Bits>([](T a, Bits by) { return by < 64 ? a >> by : a >> 63 >> 1; });
  if (name == "popc") return on<Bits>([](Bits a) { return std::popcount(a); });
  if (name == "clz")
    return on<Bits, Bits>([](Bits a, Bits width) { return width - std::bit_width(a); });
  if (name == "brev") {
    return on<Bits, Bits>([](Bits a, Bits width) {
      Bits reversed = 0;
      for (Bits bit = 0; bit < width; ++bit) reversed = reversed << 1 | (a >> bit & 1);
      return reversed;
    });
  }
  if (name == "bfind" && !std::is_signed_v<T>) {
    if (!opcode.take("shiftamt"))
      return on<Bits>([](Bits a) { return Bits{std::bit_width(a)} - 1; });
    return on<Bits, Bits>(
        [](Bits a, Bits width) { return a == 0 ? ~a : width - std::bit_width(a); });
  }
  if (name == "bfe") {
    return on<T, Bits, Bits>([](T a, Bits start, Bits length) {
      return length == 0
                 ? 0
                 : value_of<T>(a >> std::min<Bits>(start, 63), 64 - std::min<Bits>(length, 64));
    });
  }
  if (name == "bfi") {
    return on<Bits, Bits, Bits, Bits>([](Bits a, Bits b, Bits start, Bits length) {
      const Bits field = start < 64 ? low_bits(length) << start : 0;
      return (b & ~field) | (a << start % 64 & field);
    });
  }
  if (name == "prmt")
    return on<Bits, Bits, Bits>([](Bits a, Bits b, Bits c) { return permute_bytes(a, b, c); });
  if (name == "shf" && opcode.take("wrap")) {
    if (opcode.take("l"))
      return on<Bits, Bits, Bits>(
          [](Bits a, Bits b, Bits by) { return (b << 32 | a) << by % 32 >> 32; });
    if (opcode.take("r"))
      return on<Bits, Bits, Bits>([](Bits a, Bits b, Bits by) { return (b << 32 | a) >> by % 32; });
  }
  return nullptr;
}

enum class Rounding { nearest, down, up, toward_zero };

template <Rounding kRounding, class T>
T whole(T value) {
  if (kRounding == Rounding::nearest) return std::nearbyint(value);
  return kRounding == Rounding::down ? std::floor(value)
         : kRounding == Rounding::up ? std::ceil(value)
                                     : std::trunc(value);
}

/// It saturates, and gives 0 for what is no number.
template <Rounding kRounding, class From>
Handler to_whole(char kind) {
  if (kind == 'f') return on<From>([](From a) { return whole<kRounding>(a); });
  if (kind == 'u') {
    return on<From, Bits>([](From a, Bits width) {
      const Bits most = low_bits(width);
      return !(a > 0) ? 0
             : whole<kRounding>(a) >= static_cast<double>(most)
                 ? most
                 : static_cast<Bits>(whole<kRounding>(a));
    });
  }
  return on<From, Bits>([](From a, Bits width) {
    const auto most = static_cast<Signed>(low_bits(width - 1));
    const double rounded = std::isnan(a) ? 0 : whole<kRounding>(a);
    return rounded >= static_cast<double>(most)    ? most
           : rounded <= static_cast<double>(~most) ? ~most
                                                   : static_cast<Signed>(rounded);
  });
}

template <class From>
Handler conversion(Opcode& opcode) {
  const std::string_view to = opcode.types[0];
  if constexpr (std::is_floating_point_v<From>) {
    if (opcode.take("rni")) return to_whole<Rounding::nearest, From>(to[0]);
    if (opcode.take("rmi")) return to_whole<Rounding::down, From>(to[0]);
    if (opcode.take("rpi")) return to_whole<Rounding::up, From>(to[0]);
    if (opcode.take("rzi")) return to_whole<Rounding::toward_zero, From>(to[0]);
    if (to == "f32" && opcode.take("sat"))
      return on<From>([](From a) { return a > 0 ? std::min(static_cast<float>(a), 1.0F) : 0.0F; });
  } else {
    if (to[0] == 's')
      return on<From, Bits>([](From a, Bits width) { return value_of<Signed>(a, 64 - width); });
    if (to[0] == 'u')
      return on<From, Bits>([](From a, Bits width) { return value_of<Bits>(a, 64 - width); });
  }
  opcode.take("rn");
  if (to == "f32") return on<From>([](From a) { return static_cast<float>(a); });
  return to == "f64" ? on<From>([](From a) { return static_cast<double>(a); }) : nullptr;
}

/// `mov` between a register and a vector of `count` parts.
void repack(const Instruction& instruction, Warp& warp, Lanes lanes) {
  const unsigned width = (64 - instruction.spare_bits[0]) / instruction.count;
  for_each_lane(lanes, [&](unsigned lane) {
    Bits packed =
        instruction.leads_with_vector ? warp.operand(instruction, instruction.count)[lane] : 0;
    for (unsigned part = 0; part < instruction.count; ++part) {
      if (instruction.leads_with_vector) {
        warp.operand(instruction, part)[lane] = packed >> part * width;
      } else {
        packed |= (warp.operand(instruction, part + 1)[lane] & low_bits(width)) << part * width;
      }
    }
    if (!instruction.leads_with_vector) warp.operand(instruction, 0)[lane] = packed;
  });
}

/// Sums and products that pass a carry along. `count` holds the flags below.
enum CarryFlags : std::uint8_t {
  kTakes = 1,
  kGives = 2,
  kSubtracts = 4,
  kTimesLow = 8,
  kTimesHigh = 16
};

void add_with_carry(const Instruction& instruction, Warp& warp, Lanes lanes) {
  __extension__ using Wide = unsigned __int128;
  const unsigned flags = instruction.count;
  const unsigned width = 64 - instruction.spare_bits[0];
  for_each_lane(lanes, [&](unsigned lane) {
    const auto source = [&](std::size_t i) {
      return Wide{warp.operand(instruction, i)[lane] & low_bits(width)};
    };
    const bool multiplies = (flags & (kTimesLow | kTimesHigh)) != 0;
    const Wide left =
        !multiplies
            ? source(1)
            : source(1) * source(2) >> ((flags & kTimesHigh) != 0 ? width : 0) & low_bits(width);
    const Wide right =
        source(multiplies ? 3 : 2) + ((flags & kTakes) != 0 ? warp.registers[kCarry][lane] : 0);
    const Wide sum = (flags & kSubtracts) != 0 ? left - right : left + right;
    warp.operand(instruction, 0)[lane] = static_cast<Bits>(sum);
    if ((flags & kGives) != 0) warp.registers[kCarry][lane] = static_cast<Bits>(sum >> width) & 1;
  });
}

bool decode_carry(Opcode& opcode, Instruction& instruction) {
  const std::string_view name = opcode.name;
  const bool takes = name == "addc" || name == "subc" || name == "madc";
  const bool gives = opcode.take("cc");
  if (!takes && !gives) return false;
  instruction.count = (takes ? kTakes : 0) | (gives ? kGives : 0) |
                      (name[0] == 's' ? kSubtracts : 0) | (opcode.take("lo") ? kTimesLow : 0) |
                      (opcode.types[0][0] == 'u' && opcode.take("hi") ? kTimesHigh : 0);
  instruction.run = add_with_carry;
  return true;
}

}  // namespace

bool decode_arithmetic(Opcode& opcode, Instruction& instruction, const ConstantMaker& constant) {
  if (opcode.types.empty()) return false;
  const std::string_view name = opcode.name;
  const std::string_view type = opcode.types.back();
  const unsigned width = bits_of_type(opcode.types[0]);
  auto& spare_bits = instruction.spare_bits;
  spare_bits.fill(64 - bits_of_type(type));
  if (name == "shl" || name == "shr") spare_bits[2] = 32;
  if (name == "bfe") spare_bits[2] = spare_bits[3] = 56;
  if (name == "bfi") spare_bits[3] = spare_bits[4] = 56;
  if (name == "selp") spare_bits[3] = 63;
  if (decode_carry(opcode, instruction)) return true;
  if (name == "mad") spare_bits[3] = 0;
  const auto end = std::find(instruction.operands.begin() + instruction.count + 1,
                             instruction.operands.end(), kUnused);
  if (end != instruction.operands.end()) {
    *end = constant(width);
    spare_bits.at(end - instruction.operands.begin()) = 0;
  }

  if (name == "mov") {
    instruction.run = instruction.count > 1 ? repack : on<Bits>(std::identity());
  } else if (name == "selp") {
    instruction.run =
        on<Bits, Bits, Bits>([](Bits a, Bits b, Bits first) { return first != 0 ? a : b; });
  } else {
    instruction.is_fp64 = opcode.types[0] == "f64" || type == "f64";
    instruction.run = by_type(type, [&]<class T>(T /*type*/) {
      if (name == "setp")
        return instruction.second_result == kUnused ? comparison<T>(opcode) : nullptr;
      if (name == "cvt") return conversion<T>(opcode);
      if constexpr (std::is_floating_point_v<T>) {
        return floating<T>(opcode);
      } else {
        return integer<T>(opcode);
      }
    });
  }
  return instruction.run != nullptr;
}

}  // namespace lsys::vgpu
