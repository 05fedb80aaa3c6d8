#pragma once

#include <functional>
#include <string_view>

#include "virtual_gpu/interpreter/program.hpp"
#include "virtual_gpu/interpreter/ptx_module.hpp"

namespace lsys::vgpu {

/// `address_of` gives the place of one of the module's global variables.
/// Anything in the kernel that is not understood is a fault.
Program decode_kernel(const PtxModule& module, std::string_view name,
                      const std::function<std::uint64_t(const Declaration&)>& address_of);

}  // namespace lsys::vgpu
