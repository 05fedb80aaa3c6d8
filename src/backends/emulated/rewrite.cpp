#include "backends/bind/rewrite.hpp"
#include "backends/emulated/backend.hpp"

template std::unique_ptr<lsys::RewritePasses> lsys::bind_rewrite_passes(lsys::EmulatedBackend&);
