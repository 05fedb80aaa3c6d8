#pragma once

#include <memory>
#include <optional>

#include "job/job_word.hpp"
#include "scene/exact/piece_walk.hpp"

namespace lsys {

/// A job's figure in long numbers. It is worked out when first asked for, and kept.
class JobExact {
 public:
  JobExact(JobSetup& job, JobWord& word) : job_(job), word_(word) {}

  /// The figure, with places right to 2^`log2_resolution` steps. Without a graph, this derives the
  /// word. Null if that is too long, the memory is too small, or the turtle has commands that the
  /// exact walk cannot obey.
  ExactFigure* figure(double log2_resolution);

  /// Nothing if there is no such figure, or if its bends or polygons would take too long.
  std::optional<FoundPieces> find(const PieceQuery& query, double log2_resolution);
  /// As `find`, for follow_to_segment.
  std::optional<std::pair<NodeId, LongAxes>> find_segment(const mpz_class& number,
                                                          double log2_resolution);

  /// Why the last of these calls has failed, and the way out.
  std::string obstacle() const;
  /// Runs `check`, the size guard's for work that stands in for a call that has failed. A refusal
  /// then names that first cause.
  void check_instead(const std::function<void()>& check) const;

 private:
  const WordGraph* graph();
  template <class Walk>
  auto walk(double log2_resolution, const Walk& work)
      -> std::optional<decltype(work(std::declval<ExactFigure&>()))>;

  JobSetup& job_;
  JobWord& word_;
  std::optional<WordGraph> of_word_;
  std::optional<GraphTraits> traits_;
  std::optional<LongestWay> way_;
  std::unique_ptr<ExactFigure> figure_;
  bool lacks_memory_ = false;
};

}  // namespace lsys
