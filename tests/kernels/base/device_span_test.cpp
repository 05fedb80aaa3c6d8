#include "kernels/base/device_span.hpp"

#include <span>
#include <vector>

namespace lsys::kernels {

// Host memory cannot slip into a pass. host_read_must_not_compile.cu checks the other direction.
static_assert(!std::is_constructible_v<DeviceSpan<int>, int*, std::size_t>);
static_assert(!std::is_constructible_v<DeviceSpan<int>, std::span<int>>);
static_assert(!std::is_constructible_v<DeviceSpan<int>, std::vector<int>&>);
static_assert(!std::is_constructible_v<DeviceSpan<int>, DeviceSpan<const int>>);
static_assert(std::is_convertible_v<DeviceSpan<int>, DeviceSpan<const int>>);

}  // namespace lsys::kernels
