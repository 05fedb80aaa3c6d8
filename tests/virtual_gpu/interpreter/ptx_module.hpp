// The PTX that nvcc embeds in an object file, split into tokens.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace lsys::vgpu {

class Tokens {
 public:
  explicit Tokens(std::span<const std::string_view> tokens) : rest_(tokens) {}

  bool empty() const { return rest_.empty(); }
  std::string_view peek(std::size_t ahead = 0) const {
    return ahead < rest_.size() ? rest_[ahead] : "";
  }
  std::string_view next();
  /// Takes the next token if it is that one.
  bool accept(std::string_view token);
  void expect(std::string_view token);
  void skip_past(std::string_view token);

 private:
  std::span<const std::string_view> rest_;
};

/// A variable, as in `.align 8 .b8 name[16] = {1, 2}`.
struct Declaration {
  std::string_view name;
  std::size_t alignment = 0;
  std::size_t bytes = 0;
  std::vector<std::byte> initial{};
};

/// It starts after the state space, and stops before the ';' or ','.
Declaration parse_declaration(Tokens& tokens);
/// The bits of an integer, or of a float in PTX's hexadecimal form. Unset for any other token.
std::optional<std::uint64_t> parse_number(std::string_view token);
/// For such as "u32" or "f64", and 1 for "pred". 0 if it is no type.
unsigned bits_of_type(std::string_view type);

struct PtxModule {
  explicit PtxModule(std::string_view text);

  std::vector<std::string_view> tokens;
  /// From just after `.entry` or `.func` to the closing brace.
  std::map<std::string_view, std::span<const std::string_view>> functions;
  std::map<std::string_view, Declaration> globals;  ///< Constants too.
  std::map<std::string_view, Declaration> shared;
};

struct FatBinary {
  /// Takes what nvcc registers.
  explicit FatBinary(const void* wrapper);

  std::string_view ptx;
  int ptx_architecture = 0;
  std::vector<int> machine_architectures;
};

}  // namespace lsys::vgpu
