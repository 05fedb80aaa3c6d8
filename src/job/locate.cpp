#include "job/locate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "grammar/text.hpp"
#include "job/position.hpp"

namespace lsys {
namespace {

// Results are promised to 9 digits of the segment's length.
constexpr int kDigitsOfALength = 12;
constexpr double kLog2ShareOfALength = -44;

LongSegment trace_to_segment(Job& job, std::uint64_t number) {
  const std::optional<Segment3<double>> line =
      job.figure().first_segment({.share = {number, number + 1}, .ignores_window = true});
  if (!line) throw Error("the figure ended before its segment " + std::to_string(number));
  const auto [x0, y0, z0, x1, y1, z1] = *line;
  const double length = std::hypot(x1 - x0, y1 - y0, z1 - z0);
  return {{x0, y0, z0}, {x1, y1, z1}, false, length > 0 ? length : job.system().step};
}

}  // namespace

mpz_class number_of_segment(Job& job, std::string_view text) {
  text = trim(text);
  if (!parse_position(text, [] { return 0; })) {
    throw InputError(in_quotes(text) +
                     " is no segment; give a whole number from 0, or a share from 0% to 100%");
  }
  job.intend([given = std::string(text)](Job& trial) {
    find_segment(trial, number_of_segment(trial, given));
  });
  if (job.plan().is_stepwise) job.guard().check({.segments = true});
  const mpz_class count = job.all_segments();
  mpz_class number = parse_position(text, [&] { return mpz_class(count); }).value();
  if (text.ends_with('%') && number == count) --number;
  if (number >= 0 && number < count) return number;
  throw InputError(fmt::format("there is no segment {}: {} at n={} has {}, counted from 0",
                               in_quotes(text), printable(job.system().name),
                               generation_of(job.system()), count.get_str()));
}

LongSegment find_segment(Job& job, const mpz_class& number, double log2_resolution) {
  const auto found =
      job.plan().takes_shortcuts ? job.exact().find_segment(number, log2_resolution) : std::nullopt;
  if (!found) {
    job.exact().check_instead([&] { job.guard().check({.segments = true}); });
    return trace_to_segment(job, number.get_ui());
  }
  const auto& [leaf, axes] = *found;
  const ExactFigure& figure = *job.exact().figure(log2_resolution);
  const LongPrecision precision(figure.walking_bits());
  const double steps = figure.graph().command(leaf).amount;
  const double step = job.system().step;
  const Wide length = static_cast<Wide>(axes.heading.length()) * (steps != 0 ? std::abs(steps) : 1);
  return {axes.position * step, axes.point({steps, 0, 0}) * step, true,
          (length > 0 ? std::min(length, Sight::kEverything) : 1) * step};
}

LongSegment find_segment(Job& job, const mpz_class& number) {
  // A first, coarse search gives the segment's length, which tells what resolution its ends need.
  LongSegment found = find_segment(job, number, kLog2ShareOfALength);
  const Wide steps = found.length / job.system().step;
  if (!found.is_exact || steps >= 1) return found;
  return find_segment(job, number, static_cast<double>(std::log2(steps)) + kLog2ShareOfALength);
}

Location locate_segment(Job& job, const std::string& segment) {
  const mpz_class number = number_of_segment(job, segment);
  const LongSegment found = find_segment(job, number);
  const int decimals =
      std::max(static_cast<int>(std::ceil(kDigitsOfALength - std::log10(found.length))), 0);
  const auto text = [&](const LongNumber& value) {
    return found.is_exact ? value.text(decimals)
                          : fmt::format("{}", static_cast<double>(value) + 0.0);
  };
  const auto texts = [&](const LongPoint& point) {
    std::vector all{text(point.x), text(point.y), text(point.z)};
    all.resize(job.features().is_3d ? 3 : 2);
    return all;
  };
  return {number.get_str(), texts(found.start), texts(found.end)};
}

}  // namespace lsys
