#pragma once

#include <string_view>

namespace lsys::test {

/// False where the readers refuse the bytes.
bool is_readable(std::string_view bytes);

}  // namespace lsys::test
