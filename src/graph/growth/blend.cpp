#include "graph/growth/blend.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace lsys {
namespace {

/// How a command's amount acts, and so how it comes in gradually.
enum class Way {
  length,   ///< It adds up, and shows in any branch.
  sum,      ///< It adds up: a turn, or a step of the width.
  product,  ///< It multiplies.
  width,    ///< It sets the width.
  colour,
  other,
};

Way way_of(Action action) {
  switch (action) {
    case Action::draw:
    case Action::move:
    case Action::draw_second:
    case Action::move_second:
      return Way::length;
    case Action::turn:
    case Action::pitch:
    case Action::roll:
    case Action::turn_second:
    case Action::turn_unmirrored:
    case Action::bend:
    case Action::add_width:
      return Way::sum;
    case Action::scale:
    case Action::narrow:
    case Action::scale_angle:
      return Way::product;
    case Action::set_width:
    case Action::set_pens:
      return Way::width;
    case Action::add_colour:
    case Action::set_colour:
      return Way::colour;
    default:
      return Way::other;
  }
}

bool is_segment(const Command& command) {
  return command.action == Action::draw || command.action == Action::draw_second;
}

int step_in_depth(const Command& command) {
  return command.action != Action::none ? 0 : command.amount > 0 ? 1 : -1;
}

bool is_alike(const Command& one, const Command& other) {
  return one.action == other.action && step_in_depth(one) == step_in_depth(other);
}

/// Calls `visit(position)` for each command outside the brackets.
template <class Visit>
void for_each_in_stem(std::span<const Command> commands, const Visit& visit) {
  int depth = 0;
  for (std::size_t i = 0; i < commands.size(); ++i) {
    depth = std::max(depth + step_in_depth(commands[i]), 0);
    if (depth == 0 && commands[i].action != Action::none) visit(i);
  }
}

std::size_t count_in_stem(std::span<const Command> commands, Action action) {
  std::size_t count = 0;
  for_each_in_stem(commands, [&](std::size_t i) { count += commands[i].action == action ? 1 : 0; });
  return count;
}

/// The end of what opens at `first` and closes within the commands, or else `first`.
template <class Step>
std::size_t end_of_pair(std::span<const Command> commands, std::size_t first, const Step& step) {
  int open = 0;
  for (std::size_t i = first; i < commands.size(); ++i) {
    if ((open += step(commands[i])) <= 0) return open == 0 && i > first ? i + 1 : first;
  }
  return first;
}

int step_in_polygons(const Command& command) {
  return command.action == Action::open_polygon    ? 1
         : command.action == Action::close_polygon ? -1
                                                   : 0;
}

/// Whether it closes all that it opens, and no more.
bool is_self_contained(std::span<const Command> commands) {
  int depth = 0;
  int polygons = 0;
  for (const Command& command : commands) {
    if ((depth += step_in_depth(command)) < 0 || (polygons += step_in_polygons(command)) < 0)
      return false;
  }
  return depth == 0 && polygons == 0;
}

class Blender {
 public:
  Blender(double fraction, std::vector<GrowingCommand>& blended)
      : fraction_(fraction), blended_(blended) {}

  void blend(std::span<const Command> before, std::span<const Command> after) {
    if (std::ranges::equal(before, after, is_alike)) return interpolate(before, after);
    // What a '%' cuts from the rest of the branch shrinks away, or grows back.
    const bool cut_before = std::exchange(before, up_to_cut(before)).size() > before.size();
    const bool cut_after = std::exchange(after, up_to_cut(after)).size() > after.size();
    // Colours and mirrors cannot come in gradually. They change halfway, where they would show.
    const bool has_segments = std::ranges::any_of(before, is_segment);
    has_new_colours_ = fraction_ >= 0.5 || (!has_segments && before.size() != 1);
    // An ornament is what a homomorphism draws for a bud, such as a leaf. It shrinks at the tip of
    // what the bud becomes.
    const bool is_ornament = before.size() > 1 && !has_segments &&
                             std::ranges::any_of(before, &Command::marks_corner) &&
                             is_self_contained(before);
    if (before.size() == 1 && can_share(before[0], after)) {
      heir_ = Heir(before[0], after);
    } else if (!is_ornament) {
      add_part_grown(before, 1 - fraction_, /*is_fading=*/true);
    }
    add_part_grown(after, fraction_, /*is_fading=*/false);
    if (is_ornament) add_in_a_branch(before, 1 - fraction_, /*is_fading=*/true);
    if (fraction_ < 0.5 &&
        (count_in_stem(before, Action::mirror) + count_in_stem(after, Action::mirror)) % 2 == 1)
      add({.action = Action::mirror});
    if (cut_before && cut_after) return add({.action = Action::cut});
    if (cut_before || cut_after)
      add({.action = Action::scale, .amount = cut_after ? 1 - fraction_ : fraction_});
  }

 private:
  /// The commands in a successor's stem that share the value of its predecessor.
  struct Heir {
    Heir(const Command& from, std::span<const Command> after) : of(from) {
      for_each_in_stem(after, [&](std::size_t i) {
        if (after[i].action != of.action) return;
        ++count;
        total += std::abs(after[i].amount);
        last = i;
      });
    }

    /// Each takes a part in proportion to its own value.
    double first_amount(const Command& one) const {
      const double share = total > 0 ? std::abs(one.amount) / total : 1.0 / count;
      switch (way_of(of.action)) {
        case Way::product:
          return std::pow(std::abs(of.amount), 1.0 / count);
        case Way::width:
          return of.amount;
        default:
          return of.amount * share;
      }
    }

    Command of;
    int count = 0;
    double total = 0;
    std::size_t last = 0;
  };

  static bool can_share(const Command& before, std::span<const Command> after) {
    const Way way = way_of(before.action);
    return way != Way::other && way != Way::colour && count_in_stem(after, before.action) > 0;
  }

  static std::span<const Command> up_to_cut(std::span<const Command> commands) {
    std::size_t end = commands.size();
    for_each_in_stem(commands, [&](std::size_t i) {
      if (commands[i].action == Action::cut) end = std::min(end, i);
    });
    return commands.first(end);
  }

  void add(const Command& command, double weight = 1) {
    blended_.push_back({command, static_cast<float>(weight)});
  }

  void interpolate(std::span<const Command> before, std::span<const Command> after) {
    for (std::size_t i = 0; i < after.size(); ++i) {
      Command command = after[i];
      const double share =
          way_of(command.action) == Way::colour ? std::floor(fraction_ + 0.5) : fraction_;
      command.amount = std::lerp(before[i].amount, command.amount, share);
      add(command);
    }
  }

  /// A command that is only `grown` of the way there from having no effect.
  static Command part_grown(Command command, double grown, bool is_in_stem) {
    const Way way = way_of(command.action);
    if (way == Way::length || way == Way::width || (way == Way::sum && is_in_stem))
      command.amount *= grown;
    if (way == Way::product && is_in_stem) command.amount = std::lerp(1.0, command.amount, grown);
    if (command.action == Action::draw) command.bend_share = static_cast<float>(grown);
    return command;
  }

  void add_heir(const Heir& heir, Command command, std::size_t position) {
    command.amount = std::lerp(heir.first_amount(command), command.amount, fraction_);
    // The predecessor was bent by tropism once, at its end, so only the last of its heirs starts
    // with a bend.
    if (command.action == Action::draw && position != heir.last)
      command.bend_share = static_cast<float>(fraction_);
    add(command, std::lerp(1.0 / heir.count, 1.0, fraction_));
  }

  /// A polygon keeps its shape as it grows, so the turtle draws it in a branch, and then goes its
  /// way again with turns that are part grown.
  void add_in_a_branch(std::span<const Command> polygon, double grown, bool is_fading) {
    add(kOpening, 0);
    for (const Command& command : polygon) add(part_grown(command, grown, false), grown);
    add(kClosing, 0);
    for_each_in_stem(polygon, [&](std::size_t i) {
      Command command = polygon[i];
      const Way way = way_of(command.action);
      if (way == Way::other || (is_fading && (way == Way::colour || way == Way::width))) return;
      if (command.action == Action::draw) command.action = Action::move;
      command.marks_corner = false;
      if (!is_segment(command)) add(part_grown(command, grown, true));
    });
  }

  /// Whether a command of a fading predecessor would outlast it. Those are left to the successor.
  static bool outlasts(const Command& command, std::span<const Command> commands,
                       std::size_t position) {
    if (step_in_depth(command) > 0)
      return end_of_pair(commands, position, step_in_depth) == position;
    return way_of(command.action) == Way::other && command.action != Action::mark_vertex;
  }

  void add_part_grown(std::span<const Command> commands, double grown, bool is_fading) {
    const bool keeps_widths = heir_ && is_segment(heir_->of);
    std::optional<Command> last_width;
    int depth = 0;
    for (std::size_t i = 0; i < commands.size(); ++i) {
      const Command& command = commands[i];
      const Way way = way_of(command.action);
      if (depth > 0) {
        depth += step_in_depth(command);
        add(part_grown(command, grown, false), grown);
      } else if (const std::size_t end = heir_ ? i : end_of_pair(commands, i, step_in_polygons);
                 end > i && is_self_contained(commands.subspan(i, end - i))) {
        add_in_a_branch(commands.subspan(i, end - i), grown, is_fading);
        i = end - 1;
      } else if (heir_ && command.action == heir_->of.action) {
        add_heir(*heir_, command, i);
      } else if (way == Way::colour) {
        if (is_fading != has_new_colours_) add(command);
      } else if (way == Way::width && keeps_widths) {
        add(command);
      } else if (!is_fading || !outlasts(command, commands, i)) {
        if (way == Way::width) last_width = command;
        depth = std::max(step_in_depth(command), 0);
        add(part_grown(command, grown, true), grown);
      }
    }
    if (last_width) add(*last_width);  // For the modules after it.
  }

  double fraction_;
  std::vector<GrowingCommand>& blended_;
  std::optional<Heir> heir_;
  bool has_new_colours_ = true;
};

}  // namespace

void blend(std::span<const Command> before, std::span<const Command> after, double fraction,
           std::vector<GrowingCommand>& blended) {
  Blender(fraction, blended).blend(before, after);
}

std::vector<Command> forms_of(const Command& command, double fraction, bool has_tropism) {
  std::vector<Command> forms{command, {.action = Action::move}};
  if (command.action == Action::cut) forms.push_back({.action = Action::scale});
  for (const double grown : {fraction, 1 - fraction}) {
    if (command.action == Action::draw && has_tropism)
      forms.emplace_back(command).bend_share = static_cast<float>(grown);
  }
  return forms;
}

}  // namespace lsys
