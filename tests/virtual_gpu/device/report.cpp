#include "virtual_gpu/device/report.hpp"

#include <cxxabi.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <vector>

namespace lsys::vgpu {
namespace {

std::string fields_of(const Counters& counters) {
  return fmt::format(
      R"("launches": {}, "instructions": {}, "fp64_instructions": {}, "longest_thread": {}, )"
      R"("bytes_requested": {}, "bytes_moved": {}, "stack_bytes": {})",
      counters.launches, counters.instructions, counters.fp64_instructions, counters.longest_thread,
      counters.bytes_requested, counters.bytes_moved, counters.stack_bytes);
}

}  // namespace

Counters Report::total() const {
  Counters sum;
  for (const auto& [name, one] : kernels) {
    sum = {sum.launches + one.launches,
           sum.instructions + one.instructions,
           sum.fp64_instructions + one.fp64_instructions,
           std::max(sum.longest_thread, one.longest_thread),
           sum.bytes_requested + one.bytes_requested,
           sum.bytes_moved + one.bytes_moved,
           std::max(sum.stack_bytes, one.stack_bytes)};
  }
  return sum;
}

std::string Report::as_json() const {
  std::vector<std::string> rows;
  for (const auto& [name, counters] : kernels)
    rows.push_back(fmt::format("\n  \"{}\": {{{}}}", name, fields_of(counters)));
  return fmt::format(
      R"({{{}, "waits": {}, "allocations": {}, "opened_devices": [{}], "kernels": {{{}}}}})"
      "\n",
      fields_of(total()), waits, allocations, fmt::join(opened_devices, ", "),
      fmt::join(rows, ","));
}

std::string readable_name(const std::string& mangled) {
  const std::unique_ptr<char, void (*)(void*)> plain(
      abi::__cxa_demangle(mangled.c_str(), nullptr, nullptr, nullptr), std::free);
  std::string name = plain ? plain.get() : mangled;
  for (const std::string_view noise : {"void ", "lsys::", "kernels::", "(anonymous namespace)::"}) {
    for (std::size_t at = 0; (at = name.find(noise, at)) != std::string::npos;)
      name.erase(at, noise.size());
  }
  int depth = 0;
  const auto arguments = std::find_if(name.begin(), name.end(), [&](char letter) {
    depth += int{letter == '<'} - int{letter == '>'};
    return letter == '(' && depth == 0;
  });
  return {name.begin(), arguments};
}

}  // namespace lsys::vgpu
