#include "backends/bind/tree.hpp"
#include "backends/cuda/backend.hpp"

template std::unique_ptr<lsys::TreePasses> lsys::bind_tree_passes(lsys::CudaBackend&);
