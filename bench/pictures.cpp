// Whole pictures, from the System to the compressed bytes.
#include "cases.hpp"
#include "lsys/render.hpp"
#include "yardsticks.hpp"

namespace lsys::bench {
namespace {

void add_png(const Case& of, const std::string& contender, std::uint32_t side, Method method) {
  add("png", of, contender, [=](benchmark::State& state) {
    const Output output{.path = "/dev/null", .format = "png", .view = {side, side}};
    for ([[maybe_unused]] const auto iteration : state) {
      render(of.system(), output, {.backend = Backend::cpu, .method = method});
    }
  })->UseRealTime();
}

void add_cairo(const Case& of, int side) {
  add("png", of, "cairo", [=](benchmark::State& state) {
    Job job(of.system(), {});
    const auto lines = warm_segments(of.segments());
    ArrayTarget<Segment<float>> target(job.engine(), lines);
    job.trace(target);
    const Bounds bounds = job.info().bounds.value();
    for ([[maybe_unused]] const auto iteration : state) cairo_picture(lines, bounds, side);
  })->UseRealTime();
}

}  // namespace

void add_picture_benchmarks() {
  for (const Case& of : {Case{"dragon", 30}, Case{"dragon", 60}, Case{"branching_3", 12},
                         Case{"branching_3", 30}, Case{"plant_01", 20}, Case{"plant_01", 40}}) {
    add_png(of, "lsys", 2048, Method::automatic);
  }
  for (const Case& of : {Case{"branching_3", 8}, Case{"koch_island", 7}}) {
    add_png(of, "lsys_scan", 1024, Method::scan);
    add_cairo(of, 1024);
  }
}

}  // namespace lsys::bench
