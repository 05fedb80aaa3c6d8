#pragma once

#include <fmt/format.h>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace lsys::vgpu {

/// For a misuse that a card might let pass. It ends the process, so that no fallback can hide it.
template <class... Values>
[[noreturn]] void fault(fmt::format_string<Values...> text, Values&&... values) {
  fmt::print(stderr, "virtual GPU: {}\n", fmt::format(text, std::forward<Values>(values)...));
  std::abort();
}

}  // namespace lsys::vgpu
