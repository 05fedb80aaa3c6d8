#include "backends/bind/draw.hpp"
#include "backends/cuda/backend.hpp"

template std::unique_ptr<lsys::DrawPasses> lsys::bind_draw_passes(lsys::CudaBackend&);
