#include "backends/bind/solid.hpp"
#include "backends/emulated/backend.hpp"

template std::unique_ptr<lsys::SolidPasses> lsys::bind_solid_passes(lsys::EmulatedBackend&);
