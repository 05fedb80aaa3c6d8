#include "grammar/setting_table.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <map>

#include "lsys/settings.hpp"
#include "readers/json_writer.hpp"
#include "readers/lsys_writer.hpp"

namespace lsys::test {
namespace {

/// A value for each that is not its default, as a file would hold it.
const std::map<std::string_view, std::string> kExamples{
    {"name", "Fern"},
    {"module", "leaf bud"},
    {"organ", "leaf fruit"},
    {"angle", "22.5"},
    {"iterations", "3"},
    {"variants", "8"},
    {"turtle", "cpfg"},
    {"draw", "AB"},
    {"move", "C"},
    {"plus", "right"},
    {"heading", "10"},
    {"step", "2"},
    {"ignore", "+-"},
    {"consider", "F"},
    {"precedence", "order"},
    {"step_scale", "0.25"},
    {"width_scale", "0.5"},
    {"angle_scale", "2"},
    {"gravity", "5"},
    {"width_step", "0.5"},
    {"width", "2 pixels"},
    {"tropism", "0 -1 0 0.25"},
    {"first_color", "3"},
    {"cylinder_sides", "12"},
    {"cylinder_twist", "on"},
    {"cpfg_tropism", "torque 0 1 0 0 0.25 0.5"},
    {"parameter_precision", "single"},
    {"surface", "leaf = blade(bend=30)"},
    {"contour", "stem = closed(0, 1, 1, 0, -1, 0)"},
    {"texture", "limbs = gradient(#ff0000, #00ff00)"},
    {"limbs", "smooth"},
    {"color", "#102030"},
    {"background", "none"},
    {"line_width", "2.5"},
    {"shade", "depth"},
    {"colors", "#ff0000 #00ff00"},
    {"camera", "10 20"},
    {"eye", "1 2.5 -3"},
    {"look_at", "0 4 0"},
    {"sun", "120 20"},
    {"ground", "#807060"},
    {"lighting", "none"},
    {"perspective", "40"},
    {"palette", "hold"},
    {"min_width", "1"},
    {"samples", "16"},
    {"gradient", "ocean"},
    {"view_center", "0.10000000000000000000000001 -2e-30"},
    {"view_at", "37.5%"},
    {"view_zoom", "1e+200"},
    {"view_scale", "20"},
    {"view_rotate", "-30"},
    {"view_cut", "1 2 3.00000000000000000000001"}};

TEST(SettingTable, EachSettingGoesThroughSettingsAndBothFormatsOfFile) {
  for (const Setting& setting : all_settings()) {
    SCOPED_TRACE(setting.name());
    if (setting.name() == "stochastic" || setting.name() == "length_factor" ||
        setting.name() == "attachment")
      continue;  // Unsaved.
    const std::string& example = kExamples.at(setting.name());
    Settings settings;
    settings.set(setting.name(), example);
    System system{.name = "a", .axiom = "F"};
    settings.apply_to(system);
    EXPECT_EQ(setting.saved(system), example);
    EXPECT_EQ(setting.saved(parse_system(to_lsys(system))), example);
    if (setting.json.place == Setting::Json::Place::none) continue;
    EXPECT_EQ(setting.saved(parse_system(to_json(system))), example);
  }
}

TEST(SettingTable, ASavedSystemHoldsTheFilesThatAreNotBesideIt) {
  const std::filesystem::path folder =
      std::filesystem::path(testing::TempDir()) / "lsys_saved_system";
  std::filesystem::create_directories(folder);
  const std::string mesh = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
  std::ofstream(folder / "leaf.obj") << mesh;
  std::ofstream(folder / "a.lsys") << "surface: leaf = leaf.obj\naxiom: leaf\n";
  const System system = load_system((folder / "a.lsys").string());
  EXPECT_EQ(to_lsys(system, folder).find("attachment"), std::string::npos);
  std::ofstream(folder / "leaf.obj") << "another leaf";
  for (const std::filesystem::path& place : {folder, folder / "elsewhere"})
    EXPECT_EQ(*parse_system(to_lsys(system, place)).files.at("leaf.obj"), mesh);
  std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace lsys::test
