#include "backends/bind/turtle.hpp"
#include "backends/cuda/backend.hpp"

template std::unique_ptr<lsys::PlaneTurtlePasses> lsys::bind_plane_turtle_passes(
    lsys::CudaBackend&);
