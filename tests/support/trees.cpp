#include "support/trees.hpp"

#include <fmt/format.h>

#include <cmath>

#include "oracle/oracle.hpp"

namespace lsys::test {
namespace {

const std::vector<std::array<double, 3>> kTreeColours{{90, 58, 32}, {255, 95, 160}, {40, 176, 48}};

std::vector<oracle::BookRule> rules_for_oracle(const Tree::Rules& rules) {
  std::vector<oracle::BookRule> made;
  for (const auto& [letter, text] : rules) {
    auto& successor = made.emplace_back(oracle::BookRule{{}, {letter, {0}}, {}, {}, {}}).successor;
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] != '(') {
        successor.push_back({text[at], {}});
        continue;
      }
      const bool scales = text[at + 1] == 's';
      const double number = std::stod(text.substr(at + (scales ? 3 : 1)));
      successor.back().second.emplace_back(
          [=](const oracle::Values& values) { return scales ? values[0] * number : number; });
      at = text.find(')', at);
    }
  }
  return made;
}

}  // namespace

std::string Tree::text() const {
  std::string text = fmt::format("axiom: A(1)\nangle: 90\niterations: {}\ncolors:", iterations);
  for (const auto& [red, green, blue] : kTreeColours) {
    text += fmt::format(" #{:06x}", static_cast<int>((red * 256 + green) * 256 + blue));
  }
  if (tropism != 0) text += fmt::format("\ntropism: 0 -1 0 {}", tropism);
  for (const auto& [letter, successor] : rules)
    text += fmt::format("\n{}(s) -> {}", letter, successor);
  if (!homomorphism.empty()) text += "\nhomomorphism";
  for (const auto& [letter, successor] : homomorphism)
    text += fmt::format("\n{}(s) -> {}", letter, successor);
  return text;
}

oracle::Solid Tree::solid() const {
  oracle::BookSystem system{{{'A', {1}}}, rules_for_oracle(rules), "", 90, {}};
  system.homomorphism.rules = rules_for_oracle(homomorphism);
  if (tropism != 0) system.tropism = {0, -1, 0, tropism};
  oracle::Modules word = system.axiom;
  for (unsigned generation = 0; generation < iterations; ++generation)
    word = oracle::rewrite(system, word, 0, generation);
  return oracle::build(system, oracle::interpret(system, std::move(word), 0, iterations));
}

oracle::Shot Tree::shot(const oracle::Solid& solid, int side) const {
  oracle::Shot shot{side, {}, 1, {}, kTreeColours};
  if (text().find_first_of("&^/$") != std::string::npos) shot.camera = {25, 15};
  oracle::aim_at(solid, shot);
  return shot;
}

Tree cherry(unsigned iterations) {
  return {"cherry",
          {{'A', "'(0)!(s*0.1)F(s*1)[+(25)A(s*0.74)][-(40)A(s*0.67)]"}},
          {{'A', "'(1)!(s*1.5)F(s*1)"}},
          iterations};
}

Tree feather(unsigned iterations) {
  return {"feather", {{'A', "!(s*0.05)F(s*1)[+(25)A(s*0.72)][-(40)A(s*0.66)]"}}, {}, iterations};
}

Tree willow(unsigned iterations) {
  return {"willow",
          {{'A', "'(0)!(s*0.12)F(s*1)/(83)[&(34)A(s*0.69)]^(17)A(s*0.73)"}},
          {{'A', "'(1)!(s*1.2)F(s*1)"}},
          iterations,
          0.15};
}

Tree honda(unsigned iterations) {
  return {"honda",
          {{'A', "!(s*0.06)F(s*1)[&(45)B(s*0.6)]/(137.5)A(s*0.85)"},
           {'B', "!(s*0.06)F(s*1)[-(45)$C(s*0.6)]C(s*0.85)"},
           {'C', "!(s*0.06)F(s*1)[+(45)$B(s*0.6)]B(s*0.85)"}},
          {},
          iterations};
}

Tree square_tiles(unsigned iterations) {
  return {"square tiles",
          {{'A', "[A(s*0.5)][f(s*0.5)B(s*0.5)][-f(s*0.5)+[B(s*0.5)]f(s*0.5)A(s*0.5)]"},
           {'B', "[B(s*0.5)][f(s*0.5)A(s*0.5)][-f(s*0.5)+[A(s*0.5)]f(s*0.5)B(s*0.5)]"}},
          {{'A', "'(1){.f(s*1).-f(s*1).-f(s*1).}"}, {'B', "'(2){.f(s*1).-f(s*1).-f(s*1).}"}},
          iterations};
}

Tree triangle_tiles(unsigned iterations) {
  const auto quarters = [](char corner, char middle) {
    return fmt::format(
        "[{0}(s*0.5)][f(s*0.5)[{0}(s*0.5)]+(60){1}(s*0.5)][+(60)f(s*0.5)-(60){0}(s*0.5)]", corner,
        middle);
  };
  return {"triangle tiles",
          {{'A', quarters('A', 'B')}, {'B', quarters('B', 'A')}},
          {{'A', "'(1){.f(s*1).+(120)f(s*1).}"}, {'B', "'(2){.f(s*1).+(120)f(s*1).}"}},
          iterations};
}

Tree random_tree(std::uint64_t seed, double tips) {
  std::uint64_t draws = 0;
  const auto between = [&](double low, double high) {
    const double share = std::ldexp(oracle::splitmix(seed, draws++) >> 11, -53);
    return std::round(std::lerp(low, high, share) * 1000) / 1000;
  };
  const bool is_3d = seed % 2 == 1;
  const int branches = between(0, 1) < 0.6 ? 2 : 3;
  const bool levels = is_3d && between(0, 1) < 0.3;
  std::string fork = fmt::format("'(0)!(s*{})F(s*1)", between(0.03, 0.25));
  for (int branch = 0; branch < branches; ++branch) {
    const double turn = between(10, 60) * (branch - (branches - 1) / 2.0) * (4 - branches);
    const double ratio = between(0.85, 1.08) / std::sqrt(branches);
    if (is_3d) fork += fmt::format("/({})", between(40, 160));
    fork += fmt::format("[{}({}){}A(s*{})]", is_3d ? '&' : '+', turn + 4,
                        levels && branch == 0 ? "$" : "", ratio);
  }
  const double size = between(0.5, 2.5);
  const std::array kinds_of_tip{
      fmt::format("'(1)!(s*{})F(s*1)", size / 2), fmt::format("'(1)!(s*{})F(0)", size),
      fmt::format("'(2){{.-(30)f(s*{0}).+(60)f(s*{0}).+(120)f(s*{0}).}}'(1)!(s*0.5)F(s*1)", size)};
  return {fmt::format("random tree {}", seed),
          {{'A', fork}},
          {{'A', kinds_of_tip[seed / 2 % 3]}},
          static_cast<unsigned>(std::log(tips) / std::log(branches)),
          between(0, 1) < 0.4 ? between(-0.1, 0.3) : 0};
}

}  // namespace lsys::test
