#pragma once

#include <functional>

#include "job/job_figure.hpp"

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

/// Runs `work`, and turns a want of memory into an error that says what to do about it.
void explaining_memory(const Options& options, const std::function<void()>& work);

}  // namespace lsys
