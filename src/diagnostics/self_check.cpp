#include "diagnostics/self_check.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstring>
#include <map>
#include <vector>

#include "backends/solid_passes.hpp"
#include "diagnostics/check.hpp"
#include "job/job.hpp"
#include "lsys/population.hpp"

namespace lsys {
namespace {

// Their words, counts, segments and polygons are compared.
constexpr std::array kFigureChecks{
    Check{"branches", "branching_3", "iterations=4"},
    Check{"chance", "stochastic_plant", "iterations=7 memory=80M"},
    Check{"chance", "stochastic_plant", "iterations=5 variants=4"},
    Check{"parameters", "row_of_trees", "iterations=8"},
    Check{"parameters", "axiom: A(1)\nA(s) -> F(s)[+A(s*rand(0.5,0.9))]A(s/2)",
          "iterations=6 variants=4"},
    Check{"powers", "axiom: A(0)\nA(n) : 2^n < 2048 -> F((n*n)^0.5)+(log10(10^n))A(n+1)",
          "iterations=14"},
    Check{"trees", "axiom: A(1)\nA(s) -> F(s)[+(rand(9,40))A(s*0.8)]-A(s/2)", "iterations=7"},
    Check{"trees", "axiom: A(1)\nA(s) : s > 0.1 -> ~(9)F(s)[$&A(s*0.7)]A(s*0.7){.f.+f.}",
          "iterations=9"},
    Check{"functions",
          "define: f(x) = spline(x, 0,1, 4,3, 9,2)\naxiom: A(0)\nA(n) -> F(f(n))+(if(n > 3, 20, "
          "40))A(n+1)",
          "iterations=9"},
    Check{"tropism", "turtle: cpfg\ncpfg_tropism: tropism 0 -1 0 0 0.2 0\naxiom: A\nA -> F[+A]&A",
          "iterations=4"},
    Check{"steering", "axiom: A\nA -> F[+A]$F&A", "iterations=5"},
    Check{"contexts", "hogeweg_hesper", "iterations=30"},
    Check{"3D", "hilbert_3d", "iterations=3 perspective=40"},
    Check{"polygons", "bush_3d", "iterations=4"},
    Check{"tropism", "ternary_tree", "iterations=4"},
    Check{"cuts", "axiom: A\nA -> F[+A]F[&F%A]-A", "iterations=5"},
    Check{"cuts", "axiom: A\nA -> F[+A]$F[&F%A]-A", "iterations=5"},
    Check{"cuts", "axiom: A\nA -> F[+A%F]A", "iterations=5 turtle=cpfg"}};

constexpr std::array kPictureChecks{
    Check{"lines", "branching_3", "iterations=3 method=scan"},
    Check{"lines", "branching_3", "iterations=3 method=scan shade=density"},
    Check{"lines", "koch_island", "iterations=0 method=scan line-width=20 size=96x96"},
    Check{"lines", "koch_island",
          "iterations=0 method=scan line-width=20 size=96x96 shade=density"},
    Check{"lines", "dragon", "iterations=8 method=scan line-width=40 zoom=0.05 size=96x96"},
    Check{"lines", "dragon",
          "iterations=8 method=scan line-width=40 zoom=0.05 size=96x96 shade=density"},
    // Far from the origin, segments are drawn from doubles.
    Check{"lines", "axiom: f(1e5)F+F", "method=scan line-width=20 size=96x96"},
    Check{"lines", "axiom: f(1e5)F+F", "method=scan line-width=20 size=96x96 shade=density"},
    Check{"level of detail", "dragon", "iterations=40"},
    Check{"level of detail", "dragon", "iterations=40 shade=density"},
    Check{"level of detail", "dragon", "iterations=40 line-width=30 at=50% scale=100 size=128x128"},
    Check{"level of detail", "dragon",
          "iterations=40 line-width=30 at=50% scale=100 size=128x128 shade=density"},
    Check{"light", "bush_3d", "iterations=4"},
    Check{"light", "hilbert_3d", "iterations=1 perspective=40"},
    Check{"light", "bush_3d", "iterations=3 eye=1,4,3 sun=120,20 ground=tan size=32x24"},
    Check{"light", "axiom: &(30){A}\nA -> f+(1)A", "iterations=300"},
    Check{"surfaces", "lily", "size=48x64"}, Check{"surfaces", "oak", "iterations=4 size=48x48"},
    Check{"surfaces",
          "surface: L = blade(bend=40)\ntexture: L = gradient(red, blue)\ntexture: limbs = "
          "gradient(tan, black)\naxiom: A\nA -> !F[&(40)LA]/(100)^(20)A",
          "iterations=9 size=24x24"},
    Check{"surfaces", "surface: L = blade(width=1)\nlimbs: smooth\naxiom: !(0.8)F!(0.3)F(0.1)L",
          "size=96x96"},
    Check{"deep light", "bush_3d", "iterations=30 size=16x16"}};

constexpr std::array kLabelChecks{
    Check{"labels", "organ: A\naxiom: !(0.3)F[&(rand(20,70))A]{.+f.+f.}\nhomomorphism\nA -> F",
          "seed=1:2 arrays=color,depth,normal,organ size=16 ground=tan"},
    Check{"labels",
          "surface: L = blade(width=1)\norgan: L\nlimbs: smooth\naxiom: !(0.4)F&(rand(9,40))L",
          "seed=1:2 arrays=color,depth,normal,organ size=16 lighting=simple"},
    Check{"labels", "axiom: /!(1)F{.+f.+f.}", "arrays=depth,normal,organ"}};

/// What a job gives besides pictures.
struct Outcome {
  std::string word;
  mpz_class segments;
  std::vector<double> in_double;
  std::vector<double> in_single;
  std::vector<double> as_seen;
  kernels::Vector3 area{0, 0, 0};  // Any triangulation of the polygons has the same.

  Outcome(const System& system, const Options& options, const Tuning& tuning = {}) {
    Job job(system, options, Answer::output, tuning);
    job.word().spell({}, {[&](std::string_view text) { word += text; }});
    segments = Job(system, options, Answer::sizes, tuning).info().segments;
    add_segments<double>(job, in_double);
    add_segments<float>(job, in_single);
    if (system.style.perspective) add_segments<double>(job, as_seen, {.seen_by_camera = true});
    job.stream_triangles([&](std::span<const kernels::Triangle> triangles) {
      for (const auto& [a, b, c, shade, record] : triangles) area = area + (b - a).cross(c - a);
    });
  }

  /// Those of a 3D figure come twice: with z, and without.
  template <class Real>
  static void add_segments(Job& job, std::vector<double>& numbers, const Tracing& tracing = {}) {
    const auto add = [&](const auto& chunk) {
      for (const auto& line : chunk.lines) {
        const auto [x0, y0, z0, x1, y1, z1] = in_space(line);
        numbers.insert(numbers.end(), {x0, y0, z0, x1, y1, z1});
      }
    };
    job.stream<Segment<Real>>({}, add, tracing);
    if (job.features().is_3d) job.stream<Segment3<Real>>({}, add, tracing);
  }
};

bool are_close(const std::vector<double>& expected, const std::vector<double>& found,
               double share) {
  double reach = 0;
  for (const double value : expected) reach = std::max(reach, std::abs(value));
  return std::ranges::equal(expected, found,
                            [&](double a, double b) { return std::abs(a - b) <= share * reach; });
}

void expect(bool holds, const char* fault) {
  if (!holds) throw Error(fault);
}

void check_figure(const Check& check, Options options) {
  const System system = check.system();
  const Outcome expected(system, {.backend = Backend::cpu, .method = Method::scan, .threads = 1});
  // With tiles this small, a short word has scans of several levels.
  const Tuning small_tiles{.sizes =
                               kernels::TileSizes{8, 16, 8, 1, 1 << 20, 1 << 20, 1 << 20, 16, 4}};
  for (const auto& [method, tuning] : {std::pair{Method::automatic, Tuning{}},
                                       {Method::scan, Tuning{}},
                                       {Method::scan, small_tiles}}) {
    options.method = method;
    const Outcome found(system, options, tuning);
    expect(found.word == expected.word, "the word differs");
    expect(found.segments == expected.segments, "the count of segments differs");
    expect(are_close(expected.in_double, found.in_double, 1e-9), "the segments differ");
    expect(are_close(expected.in_double, found.in_single, 1e-5),
           "the segments differ in single precision");
    expect(are_close(expected.as_seen, found.as_seen, 1e-9), "the segments differ in perspective");
    expect((found.area - expected.area).length() <= 1e-6 * expected.area.length(),
           "the polygons differ");
  }
}

void check_picture(const Check& check, const Options& options) {
  expect(check.accepts_picture(check.draw(options)), "the picture differs");
}

/// The numbers of the arrays of a population, by name.
std::map<std::string, std::vector<double>> numbers_of(const Check& check, const Options& options) {
  std::map<std::string, std::vector<double>> numbers;
  const auto take = [&](const ArrayMember& member, std::span<const std::byte> bytes) {
    const auto add = [&](auto value) {
      for (std::size_t at = 0; at < bytes.size(); at += sizeof value) {
        std::memcpy(&value, &bytes[at], sizeof value);
        numbers[member.name].push_back(value);
      }
    };
    if (member.type == "<f4") add(0.0F);
    if (member.type == "<i4") add(std::int32_t{0});
    if (member.type == "|u1") add(std::uint8_t{0});
  };
  stream_arrays(check.system(), check.output(), take, options);
  return numbers;
}

void check_labels(const Check& check, const Options& options) {
  auto found = numbers_of(check, options);
  for (const auto& [name, expected] : numbers_of(check, check.options(Backend::cpu))) {
    expect(found[name].size() == expected.size(), "an array has another size");
    const double tolerance = name == "color" ? 4 : 0.01;
    std::ptrdiff_t faults = 0;
    for (std::size_t i = 0; i < expected.size(); ++i)
      faults += expected[i] == found[name][i] || std::abs(expected[i] - found[name][i]) < tolerance
                    ? 0
                    : 1;
    expect(20 * faults < std::ssize(expected) - std::ranges::count(expected, expected[0]),
           "the labels differ");
  }
}

/// Segments that stay on a card are searched there for numbers that have overflowed.
template <class Real>
void check_overflow(Engine& engine) {
  const std::array<Real, 3> numbers{1, -8, 2};
  const Buffer<Real> stored(engine.memory(), numbers);
  const DeviceSpan<const Real> span = stored.span();
  expect(engine.plane_turtle().are_within(span, 9) && !engine.plane_turtle().are_within(span, 7),
         "the search for overflows is wrong");
}

/// Only a crowded view at a large size leads to the pass that finds what each bin hides.
void check_floors(Engine& engine) {
  const std::vector<kernels::Sample> samples{~0UL, ~0UL, ~0UL, ~7UL, ~2UL, ~0UL, ~0UL, ~0UL};
  const Buffer<kernels::Sample> stored(engine.memory(), samples);
  kernels::GBuffer row{};
  row.width = static_cast<std::int32_t>(samples.size());
  row.end_row = 1;
  row.samples = stored.span();
  Buffer<kernels::Sample> complement(engine.memory());
  engine.solids().find_floors(row, complement.zeroed(1));
  expect(engine.memory().read(complement.span(), 0) == 7, "the search for hidden parts is wrong");
}

}  // namespace

std::string checked_subjects() {
  return subjects_of(kFigureChecks) + "; pictures with " + subjects_of(kPictureChecks) + ", " +
         subjects_of(kLabelChecks);
}

std::optional<std::string> check_backend(Backend backend, const WarningSink& warn) {
  const char* subject = "start";
  const auto run_all = [&](std::span<const Check> checks, const auto& run) {
    for (const Check& check : checks) {
      subject = check.subject;
      run(check, check.options(backend));
    }
  };
  try {
    Job start({.axiom = "F"}, {.backend = backend, .warn = warn});
    check_overflow<float>(start.engine());
    check_overflow<double>(start.engine());
    check_floors(start.engine());
    run_all(kFigureChecks, check_figure);
    run_all(kPictureChecks, check_picture);
    run_all(kLabelChecks, check_labels);
  } catch (const Error& error) {
    return fmt::format("{}: {}", subject, error.what());
  }
  return std::nullopt;
}

}  // namespace lsys
