#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "store_limit.cpp"
#include <hwy/foreach_target.h>  // Compiles this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include "backends/workers.hpp"
#include "yardsticks.hpp"

HWY_BEFORE_NAMESPACE();
namespace lsys::bench::HWY_NAMESPACE {

void stream_floats(float* floats, std::size_t count) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::ScalableTag<float> tag;
  const auto value = hn::Iota(tag, 1);
  for (std::size_t i = 0; i + hn::Lanes(tag) <= count; i += hn::Lanes(tag)) {
    hn::Stream(value, tag, floats + i);
  }
  hwy::FlushStream();
}

}  // namespace lsys::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lsys::bench {

HWY_EXPORT(stream_floats);

void store_limit(std::span<std::byte> bytes) {
  constexpr std::size_t kPart = 1 << 22;
  static Workers workers(0);
  workers.for_each((bytes.size() + kPart - 1) / kPart, [&](std::size_t part) {
    const auto rest = bytes.subspan(part * kPart);
    HWY_DYNAMIC_DISPATCH(stream_floats)
    (reinterpret_cast<float*>(rest.data()), std::min(rest.size(), kPart) / sizeof(float));
  });
}

}  // namespace lsys::bench
#endif
