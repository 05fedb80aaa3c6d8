#include "kernels/map_segments.hpp"

#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/map_segments.cpp"
#include <hwy/foreach_target.h>  // Compiles this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lsys::kernels::HWY_NAMESPACE {

template <class Real>
void map_points(const Similarity<Real>& map, const Segment<Real>* from, std::size_t count,
                Segment<Real>* to, bool bypass_cache) {
  std::size_t done = 0;
#if HWY_TARGET != HWY_SCALAR
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::ScalableTag<Real> tag;
  const std::size_t lanes = hn::Lanes(tag);
  const std::size_t stride = std::max<std::size_t>(lanes / 4, 1);
  const auto is_aligned = [&] {
    return reinterpret_cast<std::uintptr_t>(to + done) % (lanes * sizeof(Real)) == 0;
  };
  for (; done < std::min(stride, count) && !is_aligned(); ++done) to[done] = map(from[done]);
  bypass_cache = bypass_cache && is_aligned();

  const auto cos = hn::Set(tag, map.cos);
  const auto sin = hn::OddEven(hn::Set(tag, map.sin), hn::Set(tag, -map.sin));
  const auto shift = hn::OddEven(hn::Set(tag, map.y), hn::Set(tag, map.x));
  const std::size_t whole = (count - done) / stride * stride;
  const auto* const source = reinterpret_cast<const Real*>(from + done);
  auto* const target = reinterpret_cast<Real*>(to + done);
  for (std::size_t i = 0; i < whole * 4; i += lanes) {
    const auto points = hn::LoadU(tag, source + i);
    const auto turned = hn::Add(hn::Mul(points, cos), hn::Mul(hn::Reverse2(tag, points), sin));
    if (bypass_cache) {
      hn::Stream(hn::Add(turned, shift), tag, target + i);
    } else {
      hn::StoreU(hn::Add(turned, shift), tag, target + i);
    }
  }
  done += whole;
#endif
  if (bypass_cache) hwy::FlushStream();
  for (; done < count; ++done) to[done] = map(from[done]);
}

void map_floats(const Similarity<float>& map, const Segment<float>* from, std::size_t count,
                Segment<float>* to, bool bypass_cache) {
  map_points(map, from, count, to, bypass_cache);
}

void map_doubles(const Similarity<double>& map, const Segment<double>* from, std::size_t count,
                 Segment<double>* to, bool bypass_cache) {
  map_points(map, from, count, to, bypass_cache);
}

}  // namespace lsys::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lsys::kernels {

HWY_EXPORT(map_floats);
HWY_EXPORT(map_doubles);

void map_segments(const Similarity<float>& map, const Segment<float>* from, std::size_t count,
                  Segment<float>* to, bool bypass_cache) {
  HWY_DYNAMIC_DISPATCH(map_floats)(map, from, count, to, bypass_cache);
}

void map_segments(const Similarity<double>& map, const Segment<double>* from, std::size_t count,
                  Segment<double>* to, bool bypass_cache) {
  HWY_DYNAMIC_DISPATCH(map_doubles)(map, from, count, to, bypass_cache);
}

}  // namespace lsys::kernels
#endif
