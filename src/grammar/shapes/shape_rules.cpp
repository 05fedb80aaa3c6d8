#include "grammar/shapes/shape_rules.hpp"

#include <fmt/format.h>

#include "grammar/turtles.hpp"

namespace lsys {
namespace {

// These rules spell an action and its tag as one character of a private plane.
constexpr char32_t kFirstSpelled = 0xF0000;

std::string spelled(Action action, std::size_t tag = 0) {
  return encode_utf8(kFirstSpelled + static_cast<char32_t>(action) * 256 +
                     static_cast<char32_t>(tag));
}

std::string spelled(Tag tag) { return spelled(Action::tag, static_cast<std::size_t>(tag)); }

/// The corners of a frame, as ShapeLibrary::frame_of reads them, and a tag. It takes the scale of
/// each axis as an expression.
std::string framed(const std::string& tag, bool has_braces, double reach = 1, const char* x = "1",
                   const char* y = "1", const char* z = "1") {
  return fmt::format(
      "[g(-{0}*{3})+(90)g(-{0}*{2})^(90){5}f(-{0}*{4})[f({1}*{4})]&(90)[f({1}*{2})]+(-90)f({1}*{3})"
      "{6}{7}]",
      reach, ShapeLibrary::kLegs * reach, x, y, z, has_braces ? "{" : "", tag,
      has_braces ? "}" : "");
}

class ShapeRules {
 public:
  std::vector<Production> all;

  void add_shape(const ShapeLibrary::Shape& shape, const std::string& tag) {
    const auto add_scaled = [&](const char* parameters, const char* x, const char* y,
                                const char* z) {
      std::string word = framed(tag, !shape.contour, shape.reach, x, y, z);
      if (const auto [across, along, up] =
              shape.contour ? kernels::Vector3{0, 0, 0} : shape.surface->end;
          across != 0 || along != 0 || up != 0)
        word += fmt::format("g({1}*{0})+(90)g({2}*{0})^(90)g({3}*{0})&(90)+(-90)", x, along,
                            -across, up);
      add(shape.name + parameters, word);
    };
    add_scaled("", "1", "1", "1");
    if (shape.contour) return add_scaled("(x)", "x", "1", "1");
    add_scaled("(x)", "x", "x", "x");
    add_scaled("(x,y)", "x", "x", "x");
    add_scaled("(x,y,z)", "x", "y", "z");
  }

  void add_cpfg_shapes(bool has_curves) {
    add("[", "[[" + spelled(Tag::branch) + "]");
    add_note("@#", Tag::contour, {0, 1});
    add_note("@!", Tag::sides, {0, 1});
    add_note("@Tx", Tag::texture, {0, 1});
    add_note("@Gt", Tag::tangents, {1, 2});
    add_note("@Gr", Tag::radius_tangents, {1, 2, 4});
    add_note("@Gs", Tag::cylinder_start, {0, 1});
    add_note("@Gc", Tag::cylinder_point, {0, 1});
    add_note("@Ge", Tag::cylinder_end, {0, 1});
    add_note("@PS", Tag::patch_basis, {1, 2});
    add_note("@PC", Tag::patch_point, {3});
    add_note("@PD", Tag::patch_drawn, {1, 3});
    if (!has_curves) return;
    add_note("{", Tag::curve_start, {1, 2}, "a > 0");
    add_note("}", Tag::curve_end, {1}, "a > 0");
    add(".", "." + note(Tag::curve_point, 0));
    add_note(".", Tag::curve_point, {1});
  }

  void add_pulls(const std::vector<Pull>& pulls) {
    int number = 0;  // cpfg counts only the new ones.
    for (std::size_t i = 0; i < pulls.size(); ++i) {
      const std::string set = spelled(Action::set_elasticity, i);
      const std::string more = spelled(Action::add_elasticity, i);
      if (pulls[i].kind == Pull::Kind::old) {
        add("_(e)", set + "(e)");
        add("_", fmt::format("{}({})", more, pulls[i].step));
        continue;
      }
      const std::string is_meant = fmt::format("floor(i) == {}", ++number);
      add("@Ts(i,e)", set + "(e)", is_meant);
      for (const auto& [name, sign] : {std::pair{"@Ti", ""}, {"@Td", "-"}}) {
        add(fmt::format("{}(i,e)", name), fmt::format("{}({}e)", more, sign), is_meant);
        add(fmt::format("{}(i)", name), fmt::format("{}({}{})", more, sign, pulls[i].step),
            is_meant);
      }
    }
    if (number == 0) return;
    add("@Tf", spelled(Action::keep_up));
    add("@Tp", spelled(Action::restore_up));
  }

  void add_moves(const std::vector<Pull>& pulls, bool has_curves) {
    const auto old = std::ranges::count(pulls, Pull::Kind::old, &Pull::kind);
    const std::string before = old < std::ssize(pulls) ? spelled(Action::pull_before) : "";
    const std::string after = old > 0 ? spelled(Action::pull_after) : "";
    for (const std::string move : {"F", "f", "G", "g"}) {
      const std::string own = move == "F" ? spelled(Action::draw) : move;
      const std::string point =
          has_curves && (move == "F" || move == "f") ? note(Tag::curve_point, 0) : "";
      add(move, fmt::format("{}{}{}{}", before, own, point, after));
      for (const char* const parameters : {"(a)", "(a,b)", "(a,b,c)"})
        add(move + parameters, fmt::format("{}{}(a){}{}", before, own, point, after));
    }
  }

 private:
  void add(std::string predecessor, std::string successor, std::string condition = "") {
    all.push_back({.predecessor = std::move(predecessor),
                   .successor = std::move(successor),
                   .weighted = false,
                   .condition = std::move(condition)});
  }

  /// A tag after its numbers, which are named from `a` on. A width carries no sign, hence two
  /// halves.
  static std::string note(Tag tag, int numbers) {
    std::string word = "[";
    for (int i = 0; i < numbers; ++i)
      word += fmt::format("{0}(max({1},0)){2}{0}(min({1},0)){3}", spelled(Action::hold_number),
                          static_cast<char>('a' + i), spelled(Tag::above_zero),
                          spelled(Tag::below_zero));
    return word +
           (tag < Tag::cylinder_start ? spelled(tag) + "]" : "]" + framed(spelled(tag), true));
  }

  void add_note(const std::string& name, Tag tag, std::initializer_list<int> arities,
                const char* condition = "") {
    for (const int arity : arities)
      add(arity == 0
              ? name
              : fmt::format("{}({})", name, std::string_view("a,b,c,d").substr(0, 2 * arity - 1)),
          note(tag, arity), condition);
  }
};

}  // namespace

std::vector<Production> rules_for_shapes(const System& system, const ShapeLibrary& library) {
  ShapeRules rules;
  for (std::size_t i = 0; i < library.shapes.size(); ++i) {
    const std::string& name = library.shapes[i].name;
    if (!is_digit(name[0]) && (name[0] != '~' || system.turtle == Turtle::cpfg))
      rules.add_shape(library.shapes[i],
                      spelled(Action::tag, static_cast<std::size_t>(Tag::first_shape) + i));
  }
  if (system.turtle != Turtle::cpfg) return rules.all;
  const bool has_curves = mentions(system, "{(");
  if (library.has_cpfg_shapes) rules.add_cpfg_shapes(has_curves);
  rules.add_pulls(system.pulls);
  if (has_curves || !system.pulls.empty()) rules.add_moves(system.pulls, has_curves);
  return rules.all;
}

std::optional<Meaning> meaning_in_rules_for_shapes(char32_t letter) {
  if (letter < kFirstSpelled) return std::nullopt;
  Meaning own = meaning(static_cast<Action>((letter - kFirstSpelled) / 256));
  for (Command* const command : {&own.bare, &own.given}) {
    command->tag = static_cast<std::uint8_t>(letter);
    command->marks_corner = command->action == Action::draw;
  }
  return own;
}

}  // namespace lsys
