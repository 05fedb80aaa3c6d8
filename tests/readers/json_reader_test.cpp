#include <gmock/gmock.h>

#include "support/jobs.hpp"

namespace lsys::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// A system with one more line, the third.
std::string json_with(const std::string& line, const std::string& rules = R"({"F": "F+F"})") {
  return "{\"initial\": \"F\", \"angle_deg\": 60, \"num_iters\": 2,\n\"rules\": " + rules + ",\n" +
         line + "}";
}

std::string json_error(const std::string& text) {
  return refusal_of([&] { word_of(parse_system(text, "a.json")); });
}

TEST(JsonReader, ReadsEveryKey) {
  const System system = parse_system(json_with(R"(
    "name": "n", "stochastic": false, "turtle": "case", "draw": "AB", "move": "c", "plus": "right",
    "heading": -10, "step": 0.5,
    "style": {"color": "Teal", "background": "#102030", "line_width": 2, "shade": "depth"})"));
  EXPECT_EQ(system.name, "n");
  EXPECT_EQ(system.angle, 60);
  EXPECT_EQ(system.iterations, 2U);
  EXPECT_EQ(system.turtle, Turtle::letter_case);
  EXPECT_EQ(system.draw, "AB");
  EXPECT_EQ(system.move, "c");
  EXPECT_EQ(system.plus, Side::right);
  EXPECT_EQ(system.heading, -10);
  EXPECT_EQ(system.step, 0.5);
  EXPECT_EQ(system.style.color, (Color{0, 128, 128}));
  EXPECT_EQ(system.style.background, (Color{16, 32, 48}));
  EXPECT_EQ(system.style.line_width, 2);
  EXPECT_EQ(system.style.shade, Shade::depth);
}

TEST(JsonReader, TakesCommentsAndTrailingCommasButLeavesStringsAlone) {
  const System system = parse_system(json_with("/* a, } */ \"name\": \"//,}\\\"/*\", // b \"\n",
                                               R"({"F": [{"p": 1, "e": "FF",}, /**/ ],})"));
  EXPECT_EQ(system.name, "//,}\"/*");
  EXPECT_EQ(word_of(system), "FFFF");
}

TEST(JsonReader, ReadsFilesAsPeopleSaveThem) {
  const std::string plain = json_with("");
  std::string utf16 = "\xFF\xFE";
  for (const char byte : plain) utf16 += {byte, '\0'};
  const std::string retyped =
      R"({"Axiom": "F", "ANGLE": "60", "iterations": 2.0, "rules": {"F": "F + F"}})";
  for (const std::string& text :
       {"\xEF\xBB\xBF" + plain, utf16, "// caf\xE9\r\n" + plain, retyped}) {
    EXPECT_EQ(word_of(parse_system(text)), "F+F+F+F");
  }
}

TEST(JsonReader, ErrorsNameThePlaceAndTheCause) {
  const std::vector<std::array<std::string, 3>> cases{
      {R"({"angle_deg": 1, "num_iters": 1, "rules": {}})",
       "a.json:1:1:", "missing the key 'initial'"},
      {json_with(R"("step": [])"), "a.json:3:9:", "'step' must be a number, not a list"},
      {json_with(R"("step": 0)"), "a.json:3:9:", "step must be between"},
      {json_with(R"("step": 1e999)"), "a.json:3:", "overflow"},
      {json_with(R"("step": 2,5)"), "a.json:3:10:", "decimal comma"},
      {json_with(R"("angle": 5)"), "a.json:3:1:", "'angle_deg' is given twice"},
      {json_with(R"("turtle": "logo")"), "a.json:3:11:", "not one of all, abop, case"},
      {json_with(R"("style": {"color": "#12"})"), "a.json:3:20:", "not a colour"},
      {json_with("", R"({"F": [{"p": -1, "e": ""}]})"), "a.json:2:23:", "cannot be negative"},
      {json_with("", R"({"F": [{"p": 0, "e": ""}]})"), "a.json:2:16:", "weight above 0"},
      {json_with("", R"({"F": [{"p": 1}]})"), "a.json:2:17:", "missing the key 'e'"},
      {json_with("", R"({"F": 3})"), "a.json:2:16:", "must be a string or a list"},
      {json_with("", R"({"FF": ""})"), "a.json:2:11:", "exactly one symbol"},
      {json_with("", R"({"F": "", "F": "F"})"), "a.json:2:20:", "given twice"},
      {json_with("", R"({"F": "é[F]]F"})"), "a.json:2:21:", "']' closes no branch"},
      {json_with("", R"({"F": "F\u001b"})"), "a.json:2:18:", "control character"},
      {json_with("/* "), "a.json:3:1:", "comment has no"},
      {json_with(",,"), "a.json:3:1:", "not valid JSON"},
      {std::string(100'000, '['), "a.json:1:65:", "nested more than 64"},
      {"[]", "a.json:1:1:", "not a list"},
      {" ", "a.json:1:1:", "empty"}};
  for (const auto& [text, place, cause] : cases) {
    EXPECT_THAT(json_error(text), AllOf(testing::StartsWith(place), HasSubstr(cause)));
  }
}

TEST(JsonReader, ACaretStandsUnderTheFault) {
  EXPECT_THAT(json_error(json_with("", R"({"F": "F]"})")),
              testing::EndsWith("\n  \"rules\": {\"F\": \"F]\"},\n                   ^"));
}

TEST(JsonReader, WarnsOfALikelyTypoButNotOfANote) {
  std::vector<std::string> warnings;
  parse_system(json_with(R"("headng": 0, "rules_old": {})"), "a.json",
               [&](const std::string& text) { warnings.push_back(text); });
  EXPECT_THAT(warnings, testing::ElementsAre(HasSubstr("did you mean 'heading'")));
}

}  // namespace
}  // namespace lsys::test
