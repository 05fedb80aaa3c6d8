// Options::population, as a trace takes it.
#pragma once

#include "geometry/figure.hpp"
#include "job/job_setup.hpp"
#include "readers/drawn_values.hpp"

namespace lsys {

class Job;

class JobPlants {
 public:
  explicit JobPlants(JobSetup& job) : job_(job) {}

  /// The grammar to trace. Where plants share trees, it leaves their drawn constants open.
  const Grammar& grammar();
  /// For a trace of that content. They must not outlive this.
  Plants for_tracing(Content content);
  /// Hands `use` a job of that plant alone. An InputError from either then names its seed.
  void with_job(std::uint64_t plant, const std::function<void(Job&)>& use);

 private:
  JobSetup& job_;
  DrawnValues drawn_{job_.system(), job_.options().population.drawn};
  std::optional<Grammar> grammar_;
  std::shared_ptr<const Growth> growth_;
};

}  // namespace lsys
