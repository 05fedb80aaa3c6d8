#pragma once

#include "job/job_figure.hpp"
#include "job/recovery.hpp"

namespace lsys {

/// One system with its options, and the results so far.
class Job final : public JobSetup {
 public:
  using JobSetup::JobSetup;

  /// The word that the turtle reads.
  JobWord& word() { return word_; }
  /// The job whose word is the text to write: this one, unless its turtle reads another.
  Job& for_text();
  JobFigure& figure() { return figure_; }

  // The answers that need both.

  /// The plan, once all that its route to a picture needs has been built.
  const Plan& picture_plan();
  Counts counts();
  bool draws_nothing();
  Info info();

 private:
  JobWord word_{*this};
  JobFigure figure_{*this, word_};
  std::unique_ptr<Job> for_text_;
};

}  // namespace lsys
