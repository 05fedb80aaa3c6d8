// The kernels that the object files of the program have registered.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>

#include "virtual_gpu/interpreter/program.hpp"
#include "virtual_gpu/interpreter/ptx_module.hpp"

namespace lsys::vgpu {

struct Module {
  FatBinary binary;
  std::optional<PtxModule> ptx{};
  std::map<std::string_view, std::uint64_t> addresses{};  ///< Of its global variables.
};

struct Kernel {
  Module* module;
  std::string name;
  std::optional<Program> decoded{};

  /// Decodes it when first asked.
  const Program& program(AddressSpace& memory);
};

struct Registry {
  std::deque<Module> modules;
  std::map<const void*, Kernel> kernels;  ///< By the host's function.

  Kernel& find(const void* function);
};

Registry& registry();

}  // namespace lsys::vgpu
