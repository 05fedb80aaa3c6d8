#include "backends/bind/rewrite.hpp"
#include "backends/cuda/backend.hpp"

template std::unique_ptr<lsys::RewritePasses> lsys::bind_rewrite_passes(lsys::CudaBackend&);
