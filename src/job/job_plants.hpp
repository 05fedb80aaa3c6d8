// Options::population, as a trace takes it.
#pragma once

#include <mutex>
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
  /// See Scene::with_plant.
  void with_job(std::uint64_t plant, const std::function<void(Job&)>& use,
                std::shared_ptr<Engine> engine = {});

 private:
  JobSetup& job_;
  DrawnValues drawn_{job_.system(), job_.options().population.drawn};
  std::optional<Grammar> grammar_;
  std::mutex mutex_;  // For the next.
  std::shared_ptr<const Growth> growth_;
};

}  // namespace lsys
