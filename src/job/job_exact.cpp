#include "job/job_exact.hpp"

#include <fmt/format.h>

#include <cmath>

#include "geometry/extent.hpp"
#include "graph/graph_of_word.hpp"
#include "graph/sequels.hpp"
#include "scene/exact/occurrences.hpp"

namespace lsys {

const WordGraph* JobExact::graph() {
  constexpr double kBytesPerSymbol = 2048;
  if (!job_.options().population.is_one_plant()) return nullptr;
  if (job_.plan().finds_pieces) return &job_.word_graph();
  const double most_symbols = static_cast<double>(job_.options().memory) / kBytesPerSymbol;
  if (!job_.features().only_steers || job_.estimate().symbols > std::log10(most_symbols))
    return nullptr;
  word_.check_brackets();
  return &of_word_.emplace(
      graph_of_word(job_.engine(), job_.grammar(), word_.derivation(job_.plan().for_turtle)));
}

ExactFigure* JobExact::figure(double log2_resolution) {
  if (!traits_) {
    const WordGraph* word = graph();
    if (word == nullptr) return nullptr;
    if (job_.features().has_smooth_limbs) word = &of_word_.emplace(with_sequels(*word));
    job_.guard().check_digits();
    way_.emplace(traits_.emplace(*word));
  }
  const Features& features = job_.features();
  const long bits =
      ExactFigure::bits_for(way_.value(), features.is_affine && !features.is_3d, log2_resolution);
  if (figure_ && figure_->bits() >= bits) return figure_.get();
  // The callers for one picture ask for precisions that differ by a few bits, hence the margin. If
  // one asks for more than that, a zoom is going on, and gets a larger margin.
  const long wanted = bits + 32 + (std::exchange(figure_, nullptr) ? bits / 4 : 0);
  try {
    figure_ = std::make_unique<ExactFigure>(traits_.value(), wanted, way_.value(),
                                            job_.options().memory, [&job = job_] { job.poll(); });
  } catch (const kernels::OverBudget&) {
    lacks_memory_ = true;
  }
  return figure_.get();
}

template <class Walk>
auto JobExact::walk(double log2_resolution, const Walk& work)
    -> std::optional<decltype(work(std::declval<ExactFigure&>()))> {
  lacks_memory_ = false;
  ExactFigure* const exact = figure(log2_resolution);
  try {
    return exact != nullptr ? std::optional(work(*exact)) : std::nullopt;
  } catch (const TooIntricate&) {
    return std::nullopt;
  }
}

std::optional<FoundPieces> JobExact::find(const PieceQuery& query, double log2_resolution) {
  return walk(log2_resolution, [&](ExactFigure& exact) {
    // The walk squares the sizes of nodes, in hardware floating point.
    if (!(exact.bound(exact.graph().root()).reach < Sight::kEverything))
      report_overflow(job_.system());
    return find_pieces(exact, query);
  });
}

std::optional<std::pair<NodeId, LongAxes>> JobExact::find_segment(const mpz_class& number,
                                                                  double log2_resolution) {
  return walk(log2_resolution,
              [&](ExactFigure& exact) { return follow_to_segment(exact, number); });
}

std::string JobExact::obstacle() const {
  if (!job_.options().population.is_one_plant()) return "several plants have no one graph";
  if (!job_.plan().takes_shortcuts) return "--method scan works in doubles";
  if (!job_.features().only_steers) return "its turtle has commands that work only in doubles";
  if (lacks_memory_) return "its long numbers need more --memory";
  if (job_.plan().finds_pieces)
    return job_.features().is_affine
               ? "a polygon there has too many corners to follow exactly"
               : "there are too many bends on the way there to follow exactly";
  return job_.rules().repeats() || job_.rules().has_contexts()
             ? "it has no graph, and too long a word for --memory"
             : "it has no graph without --variants";
}

void JobExact::check_instead(const std::function<void()>& check) const {
  try {
    check();
  } catch (const InputError& refusal) {
    if (!job_.plan().finds_pieces || job_.plan().is_stepwise) throw;
    throw InputError(fmt::format("the graph cannot lead there, since {}. Traced from its start, {}",
                                 obstacle(), refusal.what()));
  }
}

}  // namespace lsys
