// Takes the place of interop_cuda.cpp in a build without the toolkit.
#include "viewer/gl/interop.hpp"

namespace lsys {

int device_of_context() { return 0; }

std::unique_ptr<Interop> make_cuda_interop() { return nullptr; }

}  // namespace lsys
