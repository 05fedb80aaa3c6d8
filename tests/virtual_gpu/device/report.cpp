#include "virtual_gpu/device/report.hpp"

#include <cxxabi.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <vector>

namespace lsys::vgpu {
namespace {

struct Field {
  const char* name;
  std::uint64_t Counters::*value;
  bool adds_up = true;  ///< Else the total is the greatest.
};

constexpr std::array kFields{Field{"launches", &Counters::launches},
                             Field{"instructions", &Counters::instructions},
                             Field{"fp64_instructions", &Counters::fp64_instructions},
                             Field{"warp_instructions", &Counters::warp_instructions},
                             Field{"longest_thread", &Counters::longest_thread, false},
                             Field{"critical_path", &Counters::critical_path},
                             Field{"bytes_requested", &Counters::bytes_requested},
                             Field{"bytes_moved", &Counters::bytes_moved},
                             Field{"stack_bytes", &Counters::stack_bytes, false},
                             Field{"local_bytes", &Counters::local_bytes},
                             Field{"shared_accesses", &Counters::shared_accesses},
                             Field{"bank_conflicts", &Counters::bank_conflicts}};

std::string fields_of(const Counters& counters) {
  std::string text;
  for (const Field& field : kFields)
    text +=
        fmt::format(R"({}"{}": {})", text.empty() ? "" : ", ", field.name, counters.*field.value);
  return text;
}

}  // namespace

Counters Report::total() const {
  Counters total;
  for (const auto& [name, kernel] : kernels) {
    for (const Field& field : kFields) {
      std::uint64_t& value = total.*field.value;
      value = field.adds_up ? value + kernel.*field.value : std::max(value, kernel.*field.value);
    }
  }
  return total;
}

std::string Report::as_json() const {
  std::vector<std::string> rows;
  for (const auto& [name, counters] : kernels)
    rows.push_back(fmt::format("\n  \"{}\": {{{}}}", name, fields_of(counters)));
  return fmt::format(
      R"({{{}, "waits": {}, "allocations": {}, "held_bytes": {}, "downloaded_bytes": {}, )"
      R"("overlapped_bytes": {}, "pageable_uploads": {}, "property_queries": {}, )"
      R"("opened_devices": [{}], "idle_kernels": {}, "kernels": {{{}}}}})"
      "\n",
      fields_of(total()), waits, allocations, held_bytes, downloaded_bytes, overlapped_bytes,
      pageable_uploads, property_queries, fmt::join(opened_devices, ", "),
      std::vector(idle_kernels.begin(), idle_kernels.end()), fmt::join(rows, ","));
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
