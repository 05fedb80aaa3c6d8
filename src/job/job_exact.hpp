#pragma once

#include <memory>
#include <optional>

#include "geometry/exact/piece_walk.hpp"
#include "job/job_word.hpp"

namespace lsys {

/// A job's figure in long numbers. It is worked out when first asked for, and kept.
class JobExact {
 public:
  JobExact(JobSetup& job, JobWord& word) : job_(job), word_(word) {}

  /// Whether the rules give it a graph, so that any part of it can be found at once.
  bool is_immediate() const;

  /// The figure, with places right to 2^`log2_resolution` steps. Without a graph, this derives the
  /// word. Null if that is too long, the memory is too small, or the turtle has commands that the
  /// exact walk cannot obey.
  ExactFigure* figure(double log2_resolution);

  /// Nothing if there is no such figure, or if its bends or polygons would take too long.
  std::optional<FoundPieces> find(const PieceQuery& query, double log2_resolution);

 private:
  const WordGraph* graph();

  JobSetup& job_;
  JobWord& word_;
  std::optional<WordGraph> of_word_;
  std::optional<GraphTraits> traits_;
  std::optional<LongestWay> way_;
  std::unique_ptr<ExactFigure> figure_;
};

}  // namespace lsys
