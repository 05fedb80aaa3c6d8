#include "virtual_gpu/device/kernels.hpp"

#include <algorithm>

#include "virtual_gpu/fault.hpp"
#include "virtual_gpu/interpreter/decoder.hpp"

namespace lsys::vgpu {

const Program& Kernel::program(AddressSpace& memory) {
  if (decoded) return *decoded;
  const PtxModule& ptx = module->ptx ? *module->ptx : module->ptx.emplace(module->binary.ptx);
  return decoded.emplace(decode_kernel(ptx, name, [&](const Declaration& global) {
    std::uint64_t& address = module->addresses[global.name];
    if (address != 0) return address;
    const Allocation& made = *memory.find(memory.allocate(global.bytes).address, global.bytes);
    std::fill(std::copy(global.initial.begin(), global.initial.end(), made.storage),
              made.storage + made.size, std::byte{0});
    return address = made.address;
  }));
}

Kernel& Registry::find(const void* function) {
  const auto found = kernels.find(function);
  if (found == kernels.end()) fault("{} is not a kernel", function);
  return found->second;
}

Registry& registry() {
  static Registry& only = *new Registry;  // Object files unregister after all destructors have run.
  return only;
}

}  // namespace lsys::vgpu
