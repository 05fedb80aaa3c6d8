// Every public call, field and name of release 3896c7b, through the shared library alone.
// Later releases must compile and pass this file as it is.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <type_traits>

#include "lsys/derive.hpp"
#include "lsys/error.hpp"
#include "lsys/render.hpp"
#include "lsys/system.hpp"

namespace {

using namespace lsys;
using testing::ElementsAre;
using testing::HasSubstr;

static_assert(std::is_base_of_v<std::runtime_error, Error> && std::is_base_of_v<Error, InputError>);

const std::filesystem::path kStored = std::filesystem::path(__FILE__).replace_filename("stored");

std::string word(const System& system, const Options& options = {}, const Range& range = {}) {
  std::string text;
  stream_word(
      system, [&](std::string_view piece) { text += piece; }, options, range);
  return text;
}

template <class Line>
std::vector<Line> lines(const System& system) {
  std::vector<Line> all;
  stream_segments<Line>(system, [&](std::span<const Line> chunk) {
    all.insert(all.end(), chunk.begin(), chunk.end());
  });
  return all;
}

std::string rendered(const System& system, Output output) {
  output.path = testing::TempDir() + testing::UnitTest::GetInstance()->current_test_info()->name();
  render(system, output, Options{.threads = 1});
  std::ifstream file(output.path, std::ios::binary);
  std::filesystem::remove(output.path);
  return {std::istreambuf_iterator<char>(file), {}};
}

TEST(ReleasedApi, EveryFieldOfASystemActs) {
  const System system{.name = "all",
                      .axiom = "A(1)xB",
                      .productions = {Production{.predecessor = "B",
                                                 .successor = "+mD(t*K)",
                                                 .weight = 1,
                                                 .weighted = false,
                                                 .left = "A(t)",
                                                 .right = "",
                                                 .condition = "t > 0"}},
                      .angle = 90,
                      .iterations = 1,
                      .turtle = Turtle::abop,
                      .draw = "D",
                      .move = "m",
                      .plus = Side::right,
                      .heading = 0,
                      .step = 2,
                      .style = Style{},
                      .parametric = true,
                      .constants = {{"K", 3}},
                      .ignore = "x",
                      .tropism = std::array<double, 4>{0, -1, 0, 0},
                      .source = std::shared_ptr<const SourceMap>()};
  EXPECT_EQ(word(system), "A(1)x+mD(3)");
  const Info info = measure(system);
  EXPECT_THAT((std::array{info.symbols, info.segments, info.max_depth, info.note}),
              ElementsAre("5", "1", "0", ""));
  EXPECT_FALSE(info.route.empty());
  const Bounds bounds = info.bounds.value();
  EXPECT_THAT(bounds.min, ElementsAre(0, -8));
  EXPECT_THAT(bounds.max, ElementsAre(0, -2));
}

TEST(ReleasedApi, DefaultsStay) {
  const System system;
  EXPECT_EQ(std::tie(system.angle, system.iterations, system.turtle, system.plus, system.heading,
                     system.step, system.parametric),
            std::tuple(90.0, 0U, Turtle::all, Side::left, 90.0, 1.0, false));
  EXPECT_TRUE(Production{}.weighted && Production{}.weight == 1);
  const Options options;
  EXPECT_EQ(std::tie(options.seed, options.backend, options.method, options.threads, options.memory,
                     options.force),
            std::tuple(0U, Backend::automatic, Method::automatic, 0U, 1U << 30, false));
  const Output output;
  EXPECT_EQ(std::tie(output.precision, output.view.width, output.view.height, output.view.zoom),
            std::tuple(Precision::float64, 1024U, 0U, 1.0));
  EXPECT_TRUE(Color{} == (Color{0, 0, 0, 255}) && system.style == Style{});
}

TEST(ReleasedApi, EachTurtleDrawsItsSymbols) {
  const auto drawn = [](Turtle turtle) {
    return measure({.axiom = "FGfXXx", .turtle = turtle}).segments;
  };
  EXPECT_THAT((std::array{drawn(Turtle::all), drawn(Turtle::abop), drawn(Turtle::letter_case),
                          drawn(Turtle::fractint)}),
              ElementsAre("6", "2", "4", "2"));
}

TEST(ReleasedApi, SystemsLoadFromNamesFilesAndText) {
  std::vector<std::string> warnings;
  const WarningSink warn = [&](const std::string& text) { warnings.push_back(text); };
  EXPECT_THAT(bundled_systems(), testing::Contains("dragon"));
  EXPECT_EQ(load_system("dragon").iterations, 12U);
  EXPECT_EQ(load_system(kStored / "library.l", warn, "scaled").angle, 360.0 / 7);
  EXPECT_EQ(word(parse_system("axiom: A\nA -> AB")), "ABBBB");
  EXPECT_EQ(
      parse_system("A {\nangle 4\naxiom F\n}\nB {\nangle 8\naxiom F\n}", "a.l", warn, "b").angle,
      45);
  EXPECT_NE(parse_system(R"({"axiom": "F", "angle": 1, "iterations": 1, "rules": {}, "stepp": 2})",
                         "a.json", warn)
                .source,
            nullptr);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("a.json:1:")));
  EXPECT_THROW(load_system("no such system"), InputError);
}

TEST(ReleasedApi, ASeedGivesItsWordUnderAnyOptions) {
  System path = load_system("stochastic_path");
  path.iterations = 4;
  for (const Backend backend :
       {Backend::automatic, Backend::cpu, Backend::emulated, Backend::cuda}) {
    const Options options{.seed = 0,
                          .backend = backend,
                          .method = Method::scan,
                          .threads = 2,
                          .memory = 1 << 20,
                          .force = true,
                          .warn = [](const std::string&) {}};
    try {
      EXPECT_EQ(word(path, options), "F-F+F+F+F+F-F+F+F+F+F+F+F-F+F-F");
      EXPECT_EQ(word(path, options, Range{.from = "1", .to = "4"}), "-F+");
      EXPECT_EQ(measure(path, options).segments, "16");
    } catch (const Error& error) {
      EXPECT_EQ(backend, Backend::cuda) << error.what();
    }
  }
}

template <class Real>
void expect_segments() {
  const System system{.axiom = "+F&F", .turtle = Turtle::abop};
  const Segment<Real> flat = lines<Segment<Real>>(system).at(0);
  EXPECT_THAT((std::array{flat.x0, flat.y0, flat.x1, flat.y1}), ElementsAre(0, 0, -1, 0));
  const Segment3<Real> deep = lines<Segment3<Real>>(system).at(1);
  EXPECT_THAT((std::array{deep.x0, deep.y0, deep.z0, deep.x1, deep.y1, deep.z1}),
              ElementsAre(-1, 0, 0, -1, 0, -1));
  EXPECT_EQ(std::tuple(sizeof flat, sizeof deep), std::tuple(4 * sizeof(Real), 6 * sizeof(Real)));
}

TEST(ReleasedApi, SegmentsComeInFourTypes) {
  expect_segments<float>();
  expect_segments<double>();
}

TEST(ReleasedApi, AnExceptionPassesThroughFromASink) {
  const auto refuse = [](std::span<const Segment<float>>) { throw Error("enough"); };
  EXPECT_THROW(stream_segments<Segment<float>>({.axiom = "F"}, refuse, Options{}), Error);
}

TEST(ReleasedApi, EveryFieldOfAnOutputActs) {
  System system{.axiom = "F[+F]"};
  system.style = {.color = Color{.red = 255, .green = 128, .blue = 0, .alpha = 255},
                  .background = Color{0, 0, 255},
                  .line_width = 5,
                  .shade = Shade::flat,
                  .colors = {Color{}},
                  .camera = std::array<double, 2>{0, 0}};
  const View view{.width = 200,
                  .height = 100,
                  .center = std::array<double, 2>{1, 0},
                  .zoom = 1,
                  .scale = 10,
                  .millimetres = std::array<double, 2>{40, 20}};
  EXPECT_THAT(
      rendered(system,
               {.path = "", .format = "svg", .precision = Precision::float64, .view = view}),
      testing::AllOf(HasSubstr(R"(width="40mm")"), HasSubstr(R"(viewBox="-9 -5 20 10")"),
                     HasSubstr("#ff8000"), HasSubstr("#0000ff"),
                     HasSubstr(R"(stroke-width="0.5")")));
  EXPECT_THAT(rendered(system, {.format = "npy", .precision = Precision::float32}),
              HasSubstr("<f4"));
  const std::string flat = rendered(system, {.format = "png"});
  for (const Shade shade : {Shade::path, Shade::depth, Shade::density}) {
    system.style.shade = shade;
    EXPECT_NE(rendered(system, {.format = "png"}), flat);
  }
  EXPECT_THROW(render(system, {.path = "a.unknown"}), InputError);
}

}  // namespace
