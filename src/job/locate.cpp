#include "job/locate.hpp"

#include <fmt/core.h>

#include <cmath>

#include "geometry/long_turtle.hpp"
#include "geometry/segment_path.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// Results are promised to 9 digits of the segment's length.
constexpr int kDigitsOfALength = 12;

/// Such as "37.5" or "1e12", exactly.
std::optional<mpq_class> parse_decimal(std::string_view text) {
  constexpr std::uint64_t kLargestExponent = 1'000'000;
  const std::size_t letter = text.find_first_of("eE");
  const std::optional<std::uint64_t> exponent =
      letter == std::string_view::npos ? 0 : parse_whole_number(text.substr(letter + 1));
  std::string digits(text.substr(0, letter));
  const std::size_t point = std::min(digits.find('.'), digits.size());
  digits.erase(point, 1);
  if (!exponent || *exponent > kLargestExponent || digits.empty() ||
      digits.find_first_not_of("0123456789") != std::string::npos)
    return std::nullopt;
  const auto power_of_ten = [](std::uint64_t power) {
    mpz_class result;
    mpz_ui_pow_ui(result.get_mpz_t(), 10, power);
    return result;
  };
  mpq_class value(mpz_class(digits, 10) * power_of_ten(*exponent),
                  power_of_ten(digits.size() - point));
  value.canonicalize();
  return value;
}

mpz_class number_of_segment(Job& job, std::string_view text) {
  const bool is_share = text.ends_with('%');
  const std::optional<mpq_class> value =
      parse_decimal(text.substr(0, text.size() - (is_share ? 1 : 0)));
  if (!value || (is_share ? *value > 100 : value->get_den() != 1)) {
    throw InputError(in_quotes(text) +
                     " is no segment; give a whole number from 0, or a share from 0% to 100%");
  }
  if (job.plan().is_stepwise) job.guard().check({.segments = true});
  const mpz_class count = job.counts().segments;
  mpz_class number =
      is_share ? std::min<mpz_class>(mpz_class(*value * count / 100), count - 1) : value->get_num();
  if (number >= 0 && number < count) return number;
  throw InputError(fmt::format("there is no segment {}: {} at n={} has {}, counted from 0",
                               in_quotes(text), printable(job.system().name),
                               job.system().iterations, count.get_str()));
}

struct LongSegment {
  LongTurtle::Point start, end;
  double log_length;  ///< Of a step, if it has none.
};

std::optional<LongSegment> follow(Job& job, const std::vector<NodeId>& path) {
  LongTurtle turtle(job.word_graph(), job.options().memory / 2, [&] { job.poll(); });
  const auto go_through = [&](NodeId node) { return turtle.go_through(node); };
  if (!std::all_of(path.begin(), path.end() - 1, go_through)) return std::nullopt;
  const LongTurtle::Point start = turtle.position();
  const LongNumber step = turtle.step();
  turtle.go_through(path.back());
  const double steps = std::abs(job.word_graph().command(path.back()).amount);
  return LongSegment{start, turtle.position(),
                     (step > 0 ? step.log10() : 0) + (steps > 0 ? std::log10(steps) : 0)};
}

/// Rounding errors grow with the word, and matter more for a short segment. So this raises the
/// precision until two attempts agree.
std::optional<Location> locate_by_graph(Job& job, const mpz_class& number) {
  constexpr long kSpareBits = 128;
  constexpr long kMostBits = 1 << 22;
  const std::vector<NodeId> path = path_to_segment(job.word_graph(), number);
  std::optional<LongSegment> earlier;
  for (auto bits = static_cast<long>(mpz_sizeinbase(number.get_mpz_t(), 2)) + kSpareBits;
       bits < kMostBits; bits += bits / 2) {
    const LongPrecision precision(bits);
    const std::optional<LongSegment> found = follow(job, path);
    if (!found) break;
    const double log_tolerance = found->log_length - kDigitsOfALength;
    const auto is_small = [&](const LongNumber& size) {
      return size == 0 || size.log10() < log_tolerance;
    };
    // Two attempts can also agree because both have lost a short move beside a long one.
    const LongNumber reach = found->start.length() + found->end.length();
    const bool resolves =
        reach == 0 || reach.log10() - log_tolerance < 0.25 * static_cast<double>(bits);
    if (earlier && resolves && is_small((found->start - earlier->start).length()) &&
        is_small((found->end - earlier->end).length())) {
      const int decimals = std::max(static_cast<int>(std::ceil(-log_tolerance)), 0);
      const auto texts = [&](const LongTurtle::Point& point) {
        return std::vector{point.x.text(decimals), point.y.text(decimals), point.z.text(decimals)};
      };
      return Location{"", texts(found->start), texts(found->end)};
    }
    earlier = found;
  }
  return std::nullopt;
}

template <class Line>
Location locate_by_tracing(Job& job, std::uint64_t number) {
  struct Found : std::exception {};
  Location location;
  const auto text = [](double value) { return fmt::format("{}", value + 0.0); };
  try {
    job.figure().stream<Line>(
        {.window = {number, number + 1}}, [&](const SegmentChunk<Line>& chunk) {
          if (chunk.lines.empty()) return;
          const Line& line = chunk.lines[0];
          location = {"", {text(line.x0), text(line.y0)}, {text(line.x1), text(line.y1)}};
          if constexpr (std::is_same_v<Line, Segment3<double>>) {
            location.start.push_back(text(line.z0));
            location.end.push_back(text(line.z1));
          }
          throw Found();  // The rest of the word need not be derived.
        });
  } catch (const Found&) {
    return location;
  }
  throw Error("the figure ended before its segment " + std::to_string(number));
}

}  // namespace

Location locate_segment(Job& job, const std::string& segment) {
  const mpz_class number = number_of_segment(job, trim(segment));
  const bool is_3d = job.features().is_3d;
  std::optional<Location> found =
      job.plan().has_graph ? locate_by_graph(job, number) : std::nullopt;
  if (!found) {
    job.guard().check({.segments = true});
    found = (is_3d ? locate_by_tracing<Segment3<double>>
                   : locate_by_tracing<Segment<double>>)(job, number.get_ui());
  }
  found->segment = number.get_str();
  found->start.resize(is_3d ? 3 : 2);
  found->end.resize(is_3d ? 3 : 2);
  return std::move(*found);
}

}  // namespace lsys
