#include <gmock/gmock.h>

#include "diagnostics/calibrate.hpp"
#include "support/jobs.hpp"

namespace lsys::test {
namespace {

Workload workload_of(const System& system, double log_symbols, Answer answer = Answer::output,
                     const Options& options = {}, bool is_picture = false) {
  const Grammar grammar(system);
  const LogSize size{log_symbols, log_symbols, log_symbols, log_symbols};
  return Workload::of(make_plan(grammar, size, options, answer), grammar, size, answer, is_picture);
}

StoredCalibration made_up(JobKind kind, BreakEven sizes) {
  Calibration calibration{LSYS_VERSION, "a card", {}};
  for (const auto& [each, name] : kJobKinds)
    calibration.kinds[each] = each == kind ? sizes : BreakEven{};
  return {true, Calibration::from_json(calibration.as_json())};
}

bool takes_gpu(const Workload& work, const StoredCalibration& stored = {}) {
  return choose_backend(work, stored, [] { return "a card"; }).backend == Backend::automatic;
}

TEST(BackendChoice, TheBuiltInRuleWantsAGpuOnlyForWorkThatPaysForIt) {
  const System plant = bundled("stochastic_plant", 5);
  EXPECT_FALSE(takes_gpu(workload_of(plant, 6)));
  EXPECT_TRUE(takes_gpu(workload_of(plant, 10)));
  EXPECT_FALSE(takes_gpu(workload_of(bundled("dragon", 33), 10)));
  EXPECT_FALSE(takes_gpu(workload_of(bundled("honda_tree", 30), 10)));
  EXPECT_FALSE(takes_gpu(workload_of(plant, 5, Answer::frames)));
  EXPECT_TRUE(takes_gpu(workload_of(plant, 7, Answer::frames)));
  const Grammar grammar(plant);
  const LogSize slow{5, 5, 5, 10};
  EXPECT_FALSE(takes_gpu(Workload::of(make_plan(grammar, slow, {}, Answer::output), grammar, slow,
                                      Answer::output, false)));
}

TEST(BackendChoice, EachKindOfJobGoesByItsOwnRecord) {
  const Options scan{.method = Method::scan};
  const std::map<JobKind, Workload> jobs{
      {JobKind::word, workload_of(bundled("stochastic_plant", 5), 7, Answer::word)},
      {JobKind::contexts, workload_of(bundled("hogeweg_hesper", 5), 7)},
      {JobKind::parameters, workload_of(bundled("row_of_trees", 5), 7, Answer::output, scan)},
      {JobKind::plane, workload_of(bundled("dragon", 5), 7, Answer::output, scan, true)},
      {JobKind::space, workload_of(bundled("hilbert_3d", 5), 7, Answer::output, scan)},
      {JobKind::steered, workload_of(bundled("honda_tree", 5), 7)},
      {JobKind::blocks, workload_of(bundled("dragon", 5), 7)},
      {JobKind::deep_picture, workload_of(bundled("dragon", 5), 7, Answer::output, {}, true)},
      {JobKind::deep_solid, workload_of(bundled("bush_3d", 5), 7, Answer::output, {}, true)}};
  for (const auto& [recorded, name] : kJobKinds) {
    for (const auto& [kind, work] : jobs) {
      EXPECT_EQ(takes_gpu(work, made_up(recorded, {9e6, 1})), kind == recorded) << name;
      EXPECT_FALSE(takes_gpu(work, made_up(recorded, {2e7, 1}))) << name;
    }
  }
}

TEST(BackendChoice, ADeepLitPictureTakesACardInAWindowButNotAlone) {
  EXPECT_TRUE(takes_gpu(workload_of(bundled("bush_3d", 30), 18, Answer::frames)));
  const Workload alone = workload_of(bundled("bush_3d", 30), 18, Answer::output, {}, true);
  EXPECT_FALSE(takes_gpu(alone));
  EXPECT_FALSE(takes_gpu(alone, made_up(JobKind::deep_picture, {1, 1})));
  EXPECT_TRUE(takes_gpu(alone, made_up(JobKind::deep_solid, {1, 1})));
}

TEST(BackendChoice, AWindowDoesNotPayForTheStart) {
  const System plant = bundled("stochastic_plant", 5);
  const StoredCalibration stored = made_up(JobKind::plane, {1e11, 1e4});
  EXPECT_TRUE(takes_gpu(workload_of(plant, 5, Answer::frames), stored));
  EXPECT_FALSE(takes_gpu(workload_of(plant, 10), stored));
}

TEST(BackendChoice, ASmallJobDoesNotAskForTheCard) {
  const auto choice =
      choose_backend(workload_of(bundled("dragon", 5), 3), made_up(JobKind::blocks, {1e6, 1e6}),
                     []() -> std::string { throw Error("it asked"); });
  EXPECT_EQ(choice.rule, "the calibration: for 'blocks' the GPU wins from 1e+06 symbols");
}

TEST(BreakEven, IsWhereTheGpuStartsToWinForGood) {
  const std::vector<Race> races{{1e4, 2, 1}, {1e5, 2, 3}, {1e6, 5, 4}, {1e7, 50, 10}};
  const auto sizes = [&](std::size_t count, double start, bool by_size = true) {
    const BreakEven found = break_even(std::span(races).first(count), start, by_size);
    return std::pair(found.with_start, found.running);
  };
  EXPECT_EQ(sizes(4, 2), std::pair(1e7, 1e6));
  EXPECT_EQ(sizes(4, 400), std::pair(1e8, 1e6));
  EXPECT_EQ(sizes(4, 400, false), std::pair(HUGE_VAL, 1e6));
  EXPECT_EQ(sizes(2, 0), std::pair(HUGE_VAL, HUGE_VAL));
}

}  // namespace
}  // namespace lsys::test
