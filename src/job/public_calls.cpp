#include "lsys/derive.hpp"

#include "job/job.hpp"

namespace lsys {

Info measure(const System& system, const Options& options) {
  Info info;
  with_recovery(options,
                [&](const Options& attempt) { info = Job(system, attempt, Answer::sizes).info(); });
  return info;
}

void stream_word(const System& system, const std::function<void(std::string_view)>& sink,
                 const Options& options, const Range& range) {
  bool has_begun = false;
  const auto take = [&](std::string_view text) {
    has_begun = true;
    sink(text);
  };
  with_recovery(options, [&](const Options& attempt) {
    unless_begun([&] { return has_begun; },
                 [&] { Job(system, attempt, Answer::word).word().spell(range, {take}); });
  });
}

template <class Line>
void stream_segments(const System& system, const std::function<void(std::span<const Line>)>& sink,
                     const Options& options) {
  bool has_begun = false;
  const auto take = [&](const SegmentChunk<Line>& chunk) {
    has_begun = true;
    sink(chunk.lines);
  };
  with_recovery(options, [&](const Options& attempt) {
    unless_begun([&] { return has_begun; },
                 [&] { Job(system, attempt).figure().stream<Line>({}, take); });
  });
}

template <class Line>
using LineSink = std::function<void(std::span<const Line>)>;

template void stream_segments(const System&, const LineSink<Segment<float>>&, const Options&);
template void stream_segments(const System&, const LineSink<Segment<double>>&, const Options&);
template void stream_segments(const System&, const LineSink<Segment3<float>>&, const Options&);
template void stream_segments(const System&, const LineSink<Segment3<double>>&, const Options&);

}  // namespace lsys
