#include "job/job.hpp"

namespace lsys {
namespace {

Bounds bounds_of(const kernels::Extent& extent, bool is_3d) {
  // Adding zero turns -0 into 0.
  Bounds bounds{{extent.box.min_x + 0.0, extent.box.min_y + 0.0},
                {extent.box.max_x + 0.0, extent.box.max_y + 0.0}};
  if (is_3d) {
    bounds.min.push_back(extent.min_z + 0.0);
    bounds.max.push_back(extent.max_z + 0.0);
  }
  return bounds;
}

}  // namespace

Job& Job::for_text() {
  const bool reads_another = grammar().interprets() || grammar().is_stunted || given_word();
  if (!reads_another || answer() == Answer::interpreted_word) return *this;
  if (!for_text_) {
    Options quiet = options();
    quiet.warn = {};
    for_text_ = std::make_unique<Job>(system(), quiet, Answer::word, tuning());
  }
  return *for_text_;
}

void Job::intend(const std::function<void(Job&)>& work) {
  if (is_trial_ || !options().population.is_one_plant() || !rules().repeats() ||
      !plan().takes_shortcuts)
    return;
  guard().look_further = [this, work](std::uint32_t sure) {
    const auto does = [&](std::uint32_t n) {
      System smaller = system();
      set_generation(smaller, n);
      Options frugal = options();  // So that a failure is quick.
      frugal.memory = std::max<std::size_t>(frugal.memory / 4, 1 << 20);
      frugal.warn = {};
      frugal.progress = {};
      try {
        Job trial(smaller, frugal, answer(), tuning());
        trial.is_trial_ = true;
        if (!trial.guard().refusal({.segments = true, .polygons = true}))
          return false;  // It might be traced.
        work(trial);
        return true;
      } catch (const InputError&) {
        return false;
      }
    };
    for (double failed = system().iterations; failed > 1.1 * sure + 2;) {
      const auto n = static_cast<std::uint32_t>(std::min(2.0 * sure + 2, (sure + failed) / 2));
      if (does(n)) {
        sure = n;
      } else {
        failed = n;
      }
    }
    return sure;
  };
}

const Plan& Job::picture_plan() {
  if (answer() == Answer::output) expect_picture();
  if (plan().drawing == Drawing::scene_graph) figure_.solid_graph();
  return plan();
}

void Job::guard_picture() {
  if (picture_plan().draws_any_depth()) return;
  intend([](Job& trial) {
    if (!trial.picture_plan().draws_any_depth()) trial.guard().check_drawing({.polygons = true});
    trial.overview();
  });
  guard().check_drawing({.polygons = true});
}

Counts Job::counts() {
  Counts found = word_.counts();
  if (features().has_cuts && plan().counting == Counting::by_deriving)
    found.segments = figure_.extent().segments;
  return found;
}

mpz_class Job::all_segments() {
  return plan().turtle == TurtleRoute::tree || plan().has_job_for_each_plant
             ? figure_.count_by_tracing()
             : counts().segments;
}

mpz_class Job::max_depth() {
  return options().population.is_one_plant() ? counts().max_depth : figure_.depth_by_tracing();
}

bool Job::draws_nothing() {
  if (figure_.has_drawn()) return false;
  if (figure_.has_overview()) return figure_.overview().box.empty();
  return all_segments() == 0 && (!features().has_polygons || figure_.overview().box.empty());
}

Info Job::info() {
  intend([](Job& trial) { trial.info(); });
  if (plan().is_stepwise) guard().check({.segments = true});
  const Counts found = counts();
  const Counts& written = for_text().word().counts();
  Info info{written.symbols.get_str(), found.segments.get_str(), written.max_depth.get_str()};
  info.route = describe(picture_plan(), rules()).route;
  if (found.segments == 0 && !features().has_polygons) return info;
  try {
    const kernels::Extent extent = figure_.bounds();
    if (extent.box.empty()) return info;
    info.bounds = bounds_of(extent, features().is_3d);
    info.note = figure_.note_on_extent();
  } catch (const InputError& error) {
    info.note = std::string("no bounds: ") + error.what();
  }
  return info;
}

}  // namespace lsys
