// Comparing a job with the oracle.
#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "support/jobs.hpp"
#include "support/random_grammar.hpp"

namespace lsys::test {

template <class Real>
double worst_error(const std::vector<Segment<Real>>& lines, const oracle::Drawing& drawing) {
  if (lines.size() != drawing.lines.size()) return INFINITY;
  long double worst = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const auto [x0, y0, x1, y1] = drawing.lines[i];
    const long double error = std::abs(lines[i].x0 - x0) + std::abs(lines[i].y0 - y0) +
                              std::abs(lines[i].x1 - x1) + std::abs(lines[i].y1 - y1);
    if (std::isnan(error)) return INFINITY;
    worst = std::max(worst, error);
  }
  return static_cast<double>(worst);
}

inline Box box_of(const oracle::Drawing& drawing) {
  Box box;
  for (const auto& [x0, y0, x1, y1] : drawing.lines) {
    box = box + Box::around({static_cast<double>(x0), static_cast<double>(y0),
                             static_cast<double>(x1), static_cast<double>(y1)});
  }
  return box;
}

inline void expect_info(const Info& info, const oracle::Word& word, const oracle::Drawing& drawing,
                        double tolerance) {
  EXPECT_EQ(info.symbols, std::to_string(word.size()));
  EXPECT_EQ(info.segments, std::to_string(drawing.lines.size()));
  EXPECT_EQ(info.max_depth, std::to_string(drawing.max_depth));
  ASSERT_EQ(info.bounds.has_value(), !drawing.lines.empty());
  if (!info.bounds) return;
  const Box box = box_of(drawing);
  EXPECT_NEAR(info.bounds->min[0], box.min_x, tolerance);
  EXPECT_NEAR(info.bounds->min[1], box.min_y, tolerance);
  EXPECT_NEAR(info.bounds->max[0], box.max_x, tolerance);
  EXPECT_NEAR(info.bounds->max[1], box.max_y, tolerance);
}

/// Checks the word, the segments, their depths and the sizes, by both methods.
/// Returns the number of segments.
inline std::size_t expect_agreement(const oracle::Grammar& grammar, Options options,
                                    const Tuning& tuning = {}) {
  const oracle::Word word = oracle::derive(grammar, options.seed);
  const oracle::Drawing drawing = oracle::draw(grammar, word);
  const double reach = grammar.step * static_cast<double>(word.size() + 1);
  options.force = true;  // A word that died out by luck may be expected to be huge.
  for (const Method method : {Method::automatic, Method::scan}) {
    SCOPED_TRACE(method == Method::scan ? "by scan" : "by blocks");
    options.method = method;
    const auto start = [&](Answer answer = Answer::output) {
      return Job(to_system(grammar), options, answer, tuning);
    };
    if (drawing.has_stray_close) {
      const auto spell = [&] { start().word().spell({}, {[](std::string_view) {}}); };
      const auto draw = [&] { start().stream<Segment<float>>({}, [](const auto&) {}); };
      EXPECT_THAT(refusal_of(spell), testing::HasSubstr("closes no branch"));
      EXPECT_THAT(refusal_of(draw), testing::HasSubstr("closes no branch"));
      continue;
    }
    Job job = start();
    EXPECT_TRUE(word_of(job) == oracle::join(word));
    std::vector<std::size_t> depths;
    EXPECT_LT(worst_error(segments_of(job, &depths), drawing), 1e-11 * reach);
    EXPECT_TRUE(depths == drawing.depths);
    EXPECT_LT(worst_error(segments_of<float>(job), drawing), 1e-6 * reach);
    expect_info(start(Answer::sizes).info(), word, drawing, 1e-11 * reach);
  }
  return drawing.lines.size();
}

}  // namespace lsys::test
