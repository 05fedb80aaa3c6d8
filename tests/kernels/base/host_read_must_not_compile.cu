#include "kernels/base/device_span.hpp"

int read_on_the_host(lsys::kernels::DeviceSpan<int> values) { return values[0]; }
