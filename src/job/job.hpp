#pragma once

#include "job/job_figure.hpp"
#include "job/recovery.hpp"

namespace lsys {

/// One system with its options, and the results so far.
class Job final : public JobSetup {
 public:
  using JobSetup::JobSetup;

  JobWord& word() { return word_; }
  JobFigure& figure() { return figure_; }

  // The answers that need both.

  Counts counts();
  bool draws_nothing();
  Info info();

 private:
  JobWord word_{*this};
  JobFigure figure_{*this, word_};
};

}  // namespace lsys
