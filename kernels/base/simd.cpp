#include "kernels/base/simd.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

// They would gain nothing on their neighbours, and each takes a second to compile.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/base/simd.cpp"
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

void stream_bytes(void* to, const void* from, std::size_t bytes) {
  const hn::ScalableTag<std::uint32_t> tag;
  const std::size_t width = hn::Lanes(tag) * sizeof(std::uint32_t);
  auto* const target = static_cast<std::byte*>(to);
  const auto* const source = static_cast<const std::byte*>(from);
  // Only whole cache lines bypass the cache; a line written both ways is very slow.
  constexpr std::size_t kLine = 64;
  const std::size_t head = std::min(-reinterpret_cast<std::uintptr_t>(to) % kLine, bytes);
  const std::size_t end = bytes - (bytes - head) % std::max(kLine, width);
  hwy::Prefetch(target + end);  // Else the write of the ragged end waits for its line.
  std::memcpy(target, source, head);
  for (std::size_t at = head; at < end; at += width) {
#if HWY_TARGET == HWY_SCALAR
    std::memcpy(target + at, source + at, width);
#else
    const auto vector = hn::LoadU(hn::ScalableTag<std::uint8_t>(),
                                  reinterpret_cast<const std::uint8_t*>(source + at));
    hn::Stream(hn::BitCast(tag, vector), tag, reinterpret_cast<std::uint32_t*>(target + at));
#endif
  }
  std::memcpy(target + end, source + end, bytes - end);
}

std::size_t scan_depths([[maybe_unused]] const Token* tokens, [[maybe_unused]] std::size_t count,
                        [[maybe_unused]] Depths& depths) {
  std::size_t done = 0;
#if HWY_TARGET != HWY_SCALAR
  constexpr std::size_t kMostBytes = 64;
  const hn::CappedTag<std::int8_t, kMostBytes> tag;
  const hn::Repartition<Token, decltype(tag)> token_tag;
  const auto narrowed = [&](std::size_t at) {
    return hn::BitCast(tag, hn::Min(hn::LoadU(token_tag, tokens + at), hn::Set(token_tag, 2)));
  };
  const std::size_t width = hn::Lanes(tag);
  Depths reached = depths;
  for (; done + width <= count; done += width) {
    // A prefix sum and a prefix minimum within each block of 16 bytes.
    const auto bytes = hn::ConcatEven(tag, narrowed(done + width / 2), narrowed(done));
    auto sums = hn::Sub(hn::VecFromMask(tag, hn::Eq(bytes, hn::Set(tag, kCloseToken))),
                        hn::VecFromMask(tag, hn::Eq(bytes, hn::Set(tag, kOpenToken))));
    sums = hn::Add(sums, hn::ShiftLeftLanes<1>(tag, sums));
    sums = hn::Add(sums, hn::ShiftLeftLanes<2>(tag, sums));
    sums = hn::Add(sums, hn::ShiftLeftLanes<4>(tag, sums));
    sums = hn::Add(sums, hn::ShiftLeftLanes<8>(tag, sums));
    auto least = hn::Min(sums, hn::ShiftLeftLanes<1>(tag, sums));
    least = hn::Min(least, hn::ShiftLeftLanes<2>(tag, least));
    least = hn::Min(least, hn::ShiftLeftLanes<4>(tag, least));
    least = hn::Min(least, hn::ShiftLeftLanes<8>(tag, least));
    alignas(kMostBytes) std::array<std::int8_t, kMostBytes> both;
    hn::Store(hn::InterleaveUpper(tag, least, sums), tag, both.data());
    for (std::size_t end = 16; end <= width; end += 16) {
      reached = {reached.last + both[end - 1],
                 std::min(reached.lowest, reached.last + both[end - 2])};
    }
  }
  depths = reached;
#endif
  return done;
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

HWY_EXPORT(stream_bytes);
HWY_EXPORT(scan_depths);

void copy_bypassing_cache(void* to, const void* from, std::size_t bytes) {
  HWY_DYNAMIC_DISPATCH(stream_bytes)(to, from, bytes);
}

std::size_t follow_depth(const Token* tokens, std::size_t count, Depths& depths) {
  return HWY_DYNAMIC_DISPATCH(scan_depths)(tokens, count, depths);
}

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
