#include "backends/bind/turtle.hpp"
#include "backends/emulated/backend.hpp"

template std::unique_ptr<lsys::SpaceTurtlePasses> lsys::bind_space_turtle_passes(
    lsys::EmulatedBackend&);
