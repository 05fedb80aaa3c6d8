#include "job/job_plants.hpp"

#include <cmath>

#include "job/job.hpp"
#include "kernels/base/random.hpp"

namespace lsys {
namespace {

/// A Fibonacci lattice spreads any number of plants evenly, and a jitter from each one's seed hides
/// its rows. See docs/formats.md.
kernels::Vector3 scattered_place(const Options& options, std::uint64_t plant) {
  constexpr double kJitter = 0.3;  // Of the mean distance.
  const auto [x, z] = options.population.scatter.value_or(std::array{0.0, 0.0});
  const auto count = static_cast<double>(options.population.size());
  const double reach = count > 1 ? kJitter * std::sqrt(x * z / count) : 0;
  const auto on_side = [&](double side, double share, std::uint64_t draw) {
    const double jitter =
        kernels::share_of(kernels::split_mix(kernels::split_mix(options.seed_of(plant), 4), draw));
    const double room = std::min(reach, side / 2);
    return (share - 0.5) * (side - 2 * room) + (2 * jitter - 1) * room;
  };
  const double along = (static_cast<double>(plant) + 0.5) / count;
  const double across = kernels::share_of(plant * kernels::kGoldenGamma + (UINT64_C(1) << 63));
  return {on_side(x, x >= z ? along : across, 0), 0, on_side(z, x >= z ? across : along, 1)};
}

}  // namespace

const Grammar& JobPlants::grammar() {
  if (drawn_.names().empty() || job_.options().population.is_one_plant() ||
      job_.plan().has_job_for_each_plant)
    return job_.grammar();
  return grammar_ ? *grammar_ : grammar_.emplace(job_.system(), Phase::turtle, drawn_.names());
}

Plants JobPlants::for_tracing(Content content) {
  const Options& options = job_.options();
  Plants plants{
      options.population.size(),
      std::pow(10, job_.estimate().symbols) / static_cast<double>(options.population.size()),
      [&options](std::uint64_t plant) { return options.seed_of(plant); },
      [this, &options](std::uint64_t plant, std::vector<double>& values) {
        if (grammar_) drawn_.draw(options.seed_of(plant), values);
      }};
  if (options.population.scatter)
    plants.place_of = [&options](std::uint64_t plant) { return scattered_place(options, plant); };
  if (!job_.plan().has_job_for_each_plant) return plants;
  plants.with_figure = [this, content](std::uint64_t plant, const auto& use) {
    with_job(plant, [&](Job& job) {
      job.share_engine_of(job_);
      if (const auto figure = job.figure().prepare({content})) use(*figure);
    });
  };
  return plants;
}

void JobPlants::with_job(std::uint64_t plant, const std::function<void(Job&)>& use,
                         std::shared_ptr<Engine> engine) {
  const Options& all = job_.options();
  const Options options{.seed = all.seed_of(plant),
                        .backend = Backend::cpu,
                        .method = all.method,
                        .threads = engine ? engine->workers().count() : all.threads,
                        .memory = engine ? engine->memory().budget() : all.memory,
                        .force = all.force,
                        .poll = all.poll};
  try {
    System system = job_.system();
    drawn_.apply(options.seed, system);
    Tuning tuning = job_.tuning();
    std::unique_lock lock(mutex_);
    tuning.growth = growth_;
    lock.unlock();
    Job job(system, options, Answer::output, tuning);
    if (engine) job.share_engine(std::move(engine));
    lock.lock();
    if (!growth_) growth_ = job.growth_to_share();
    lock.unlock();
    use(job);
  } catch (const PlantError&) {
    throw;
  } catch (const InputError& error) {
    throw PlantError(options.seed, error);
  }
}

}  // namespace lsys
