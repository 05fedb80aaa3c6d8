#include "lsys/derive.hpp"

#include "job/job.hpp"

namespace lsys {

Info measure(const System& system, const Options& options) {
  Info info;
  explaining_memory(options, [&] { info = Job(system, options, Answer::sizes).info(); });
  return info;
}

void stream_word(const System& system, const std::function<void(std::string_view)>& sink,
                 const Options& options, const Range& range) {
  explaining_memory(options, [&] { Job(system, options).word().spell(range, {sink}); });
}

template <class Line>
void stream_segments(const System& system, const std::function<void(std::span<const Line>)>& sink,
                     const Options& options) {
  explaining_memory(options, [&] {
    Job(system, options).figure().stream<Line>({}, [&](const auto& chunk) { sink(chunk.lines); });
  });
}

template <class Line>
using LineSink = std::function<void(std::span<const Line>)>;

template void stream_segments(const System&, const LineSink<Segment<float>>&, const Options&);
template void stream_segments(const System&, const LineSink<Segment<double>>&, const Options&);
template void stream_segments(const System&, const LineSink<Segment3<float>>&, const Options&);
template void stream_segments(const System&, const LineSink<Segment3<double>>&, const Options&);

}  // namespace lsys
