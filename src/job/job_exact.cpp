#include "job/job_exact.hpp"

#include <cmath>

#include "graph/graph_of_word.hpp"

namespace lsys {

bool JobExact::is_immediate() const {
  return job_.plan().counting != Counting::by_deriving && job_.features().only_steers &&
         job_.grammar().has_balanced_successors();
}

const WordGraph* JobExact::graph() {
  constexpr double kBytesPerSymbol = 2048;
  if (is_immediate()) return &job_.word_graph();
  const double most_symbols = static_cast<double>(job_.options().memory) / kBytesPerSymbol;
  if (!job_.features().only_steers || job_.estimate().symbols > std::log10(most_symbols))
    return nullptr;
  word_.check_brackets();
  return &of_word_.emplace(
      graph_of_word(job_.engine(), job_.grammar(), word_.derivation(job_.plan().for_turtle)));
}

ExactFigure* JobExact::figure(double log2_resolution) {
  if (!traits_) {
    const WordGraph* const word = graph();
    if (word == nullptr) return nullptr;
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
    return nullptr;
  }
  return figure_.get();
}

std::optional<FoundPieces> JobExact::find(const PieceQuery& query, double log2_resolution) {
  ExactFigure* const exact = figure(log2_resolution);
  try {
    return exact != nullptr ? std::optional(find_pieces(*exact, query)) : std::nullopt;
  } catch (const TooLongAWay&) {
    return std::nullopt;
  }
}

}  // namespace lsys
