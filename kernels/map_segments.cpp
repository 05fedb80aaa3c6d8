#include "kernels/map_segments.hpp"

#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/map_segments.cpp"
#include <hwy/foreach_target.h>  // Compiles this file again for each instruction set.

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace lsys::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Maps segments `first` up to `end`, which fill whole vectors of `tag`.
template <class Tag, class Real>
HWY_INLINE void map_vectors(Tag tag, const Similarity<Real>& map, const Segment<Real>* from,
                            std::size_t first, std::size_t end, Segment<Real>* to, bool stream) {
#if HWY_TARGET == HWY_SCALAR
  static_cast<void>(tag), static_cast<void>(stream);
  for (std::size_t i = first; i < end; ++i) to[i] = map(from[i]);
#else
  const auto cos = hn::Set(tag, map.cos);
  const auto sin = hn::OddEven(hn::Set(tag, map.sin), hn::Set(tag, -map.sin));
  const auto shift = hn::OddEven(hn::Set(tag, map.y), hn::Set(tag, map.x));
  const auto* const source = reinterpret_cast<const Real*>(from);
  auto* const target = reinterpret_cast<Real*>(to);
  for (std::size_t i = 4 * first; i < 4 * end; i += hn::Lanes(tag)) {
    const auto points = hn::LoadU(tag, source + i);
    const auto turned = hn::Add(hn::Mul(points, cos), hn::Mul(hn::Reverse2(tag, points), sin));
    if (stream) {
      hn::Stream(hn::Add(turned, shift), tag, target + i);
    } else {
      hn::StoreU(hn::Add(turned, shift), tag, target + i);
    }
  }
#endif
}

// The ragged ends take narrow vectors too: GCC would fuse scalar code's multiplies and adds.
template <class Real>
void map_points(const Similarity<Real>& map, const Segment<Real>* from, std::size_t count,
                Segment<Real>* to, bool bypass_cache) {
  const hn::ScalableTag<Real> wide;
  const hn::CappedTag<Real, 16 / sizeof(Real)> narrow;
  const std::size_t stride = std::max<std::size_t>(hn::Lanes(wide) / 4, 1);
  const auto is_aligned = [&](std::size_t i) {
    return reinterpret_cast<std::uintptr_t>(to + i) % (hn::Lanes(wide) * sizeof(Real)) == 0;
  };
  std::size_t first = 0;
  while (first < std::min(stride, count) && !is_aligned(first)) ++first;
  const std::size_t end = count - (count - first) % stride;
  map_vectors(narrow, map, from, 0, first, to, bypass_cache);
  if (is_aligned(first)) {
    map_vectors(wide, map, from, first, end, to, bypass_cache);
  } else {
    map_vectors(narrow, map, from, first, end, to, bypass_cache);
  }
  map_vectors(narrow, map, from, end, count, to, bypass_cache);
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

void finish_streaming_stores() { hwy::FlushStream(); }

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
