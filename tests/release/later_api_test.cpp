// What the manual of release 4b6792f adds, through the shared library alone.
// Later releases must compile and pass this file as it is.
#include <gmock/gmock.h>

#include <filesystem>

#include "lsys/animate.hpp"
#include "lsys/device.hpp"
#include "lsys/error.hpp"
#include "lsys/settings.hpp"

namespace {

using testing::ElementsAre;
using Line = lsys::Segment<double>;

TEST(LaterApi, SettingsTakeTheCommandsFlags) {
  lsys::Settings settings;
  settings.set("axiom", "F+F");
  settings.set("iterations", "2");
  settings.set("line_width", "3");
  settings.set("heading", "0");
  settings.set("size", "64x48");
  settings.set("seed", "7");
  settings.set("plot", "");
  lsys::System system = settings.load("");
  settings.apply_to(system);
  EXPECT_EQ(system.axiom, "F+F");
  EXPECT_EQ(system.iterations, 2U);
  EXPECT_EQ(system.style.line_width, 3);
  EXPECT_EQ(system.heading, 0);
  EXPECT_EQ(settings.options().seed, 7U);
  EXPECT_EQ(settings.output().view.height, 48U);
  EXPECT_TRUE(settings.output().plot);
  EXPECT_EQ(settings.parse("angle: 30\nF -> FF", "text").angle, 30);
  EXPECT_THROW(settings.set("no-such-flag", "1"), lsys::InputError);
}

TEST(LaterApi, AnImageOfAViewpoint) {
  lsys::System system = lsys::parse_system("axiom: F+F\ncolor: red\nline_width: 4");
  system.style.viewpoint = {.at = "50%", .zoom = 1e4};
  std::vector<std::uint8_t> bytes;
  lsys::fill_image(system, {.width = 9, .height = 9}, [&](lsys::ImageSize size) {
    bytes.resize(std::size_t{size.width} * size.height * size.channels);
    return bytes.data();
  });
  ASSERT_EQ(bytes.size(), 243U);
  EXPECT_THAT(std::span(bytes).subspan(120, 3), ElementsAre(255, 0, 0));
  EXPECT_THAT(std::span(bytes).subspan(24, 3), ElementsAre(255, 255, 255));
}

TEST(LaterApi, DetailsAndPolygons) {
  const lsys::System system = lsys::parse_system("axiom: !(0.5)F[+'F]F'{.f.+f.}\ncolors: red blue");
  std::vector<std::array<double, 4>> rows;
  lsys::stream_details<Line>(system, [&](auto /*lines*/, auto details) {
    for (const lsys::SegmentDetails& one : details)
      rows.push_back(
          {static_cast<double>(one.parent), 1.0 * one.depth, one.width, 1.0 * one.color.blue});
  });
  EXPECT_THAT(rows, ElementsAre(ElementsAre(-1, 0, 0.5, 0), ElementsAre(0, 1, 0.5, 255),
                                ElementsAre(0, 0, 0.5, 0)));
  std::vector<std::array<double, 3>> corners;
  lsys::stream_polygons(system, [&](auto outline, lsys::Color color) {
    corners.assign(outline.begin(), outline.end());
    EXPECT_EQ(color.blue, 255);
  });
  EXPECT_THAT(corners,
              ElementsAre(ElementsAre(0, 2, 0), ElementsAre(0, 3, 0), ElementsAre(-1, 3, 0)));
}

TEST(LaterApi, RangesPlacesAndTheInterpretedWord) {
  const lsys::System system =
      lsys::parse_system("axiom: A\niterations: 3\nA -> AA\nhomomorphism\nA -> F");
  std::string word;
  lsys::stream_interpreted_word(system, [&](std::string_view piece) { word += piece; });
  EXPECT_EQ(word, "FFFFFFFF");
  EXPECT_THAT(lsys::locate(system, "50%").start, ElementsAre("0", "4"));
  EXPECT_EQ(lsys::dimensions(system), 2);
  std::vector<Line> lines;
  lsys::fill_segments<Line>(system,
                            [&](std::uint64_t count) {
                              lines.resize(count);
                              return lines.data();
                            },
                            {.segments = {"2", "5"}});
  ASSERT_EQ(lines.size(), 3U);
  EXPECT_EQ(lines[0].y0, 2);
}

TEST(LaterApi, NumberedFrames) {
  const std::filesystem::path folder = testing::TempDir() + "lsys_released_frames";
  std::filesystem::remove_all(folder);
  lsys::animate(lsys::load_system("koch_island"),
                {.sweeps = {{"iterations", "1:2"}, {"reveal", "0.5:1"}},
                 .frames = 3,
                 .fps = 10,
                 .fixes_view = true,
                 .skips_existing = true},
                {.path = folder / "%02d.png", .view = {.width = 32}});
  EXPECT_TRUE(std::filesystem::exists(folder / "02.png"));
  EXPECT_FALSE(std::filesystem::exists(folder / "03.png"));
  std::filesystem::remove_all(folder);
}

TEST(LaterApi, SegmentsOnACardOrAnError) {
  std::size_t count = 0;
  try {
    lsys::stream_device_segments<Line>(lsys::parse_system("axiom: F+F"),
                                       [&](const lsys::DeviceSegments<Line>& array) {
                                         count += array.lines.get() != nullptr ? array.count : 0;
                                         static_cast<void>(array.stream);
                                       },
                                       {}, {.rows = 1 << 4});
    EXPECT_EQ(count, 2U);
  } catch (const lsys::Error& error) {
    EXPECT_THAT(error.what(), testing::HasSubstr("CUDA"));
  }
}

}  // namespace
