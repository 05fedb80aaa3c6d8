// What the two generations start with alike is interpolated. Of the rest, the old part shrinks and
// the new part grows, each with the widths and colours that it has in its own generation.
#include "graph/growth/blend.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace lsys {
namespace {

using CommandRun = std::span<const Command>;

bool is_segment(const Command& command) {
  return command.action == Action::draw || command.action == Action::draw_second;
}

bool is_length(const Command& command) {
  return is_segment(command) || command.action == Action::move ||
         command.action == Action::move_second;
}

bool is_turn(const Command& command) {
  constexpr std::array kTurns{Action::turn,        Action::pitch,           Action::roll,
                              Action::turn_second, Action::turn_unmirrored, Action::bend};
  return std::ranges::count(kTurns, command.action) > 0;
}

bool is_scale(const Command& command) {
  return command.action == Action::scale || command.action == Action::set_scale;
}

int step_in_depth(const Command& command) {
  return command.action != Action::none ? 0 : command.amount > 0 ? 1 : -1;
}

bool is_alike(const Command& one, const Command& other) {
  return one.action == other.action && step_in_depth(one) == step_in_depth(other) &&
         one.marks_corner == other.marks_corner && one.tag == other.tag;
}

/// How many brackets and polygons some commands leave open.
struct Nesting {
  int depth = 0;
  int polygons = 0;
  bool closes_others = false;

  static Nesting of(CommandRun commands) {
    Nesting nesting;
    for (const Command& command : commands) nesting.take(command);
    return nesting;
  }

  void take(const Command& command) {
    depth += step_in_depth(command);
    polygons += command.action == Action::open_polygon ? 1 : 0;
    polygons -= command.action == Action::close_polygon ? 1 : 0;
    closes_others |= depth < 0 || polygons < 0;
  }

  bool is_level() const { return depth == 0 && polygons == 0; }
  bool is_self_contained() const { return is_level() && !closes_others; }
};

bool has_paired_brackets(CommandRun commands) {
  int depth = 0;
  return std::ranges::all_of(
             commands, [&](const Command& one) { return (depth += step_in_depth(one)) >= 0; }) &&
         depth == 0;
}

/// Calls `visit(position)` for each command of the stem, which is all outside the brackets.
template <class Visit>
void for_each_in_stem(CommandRun commands, const Visit& visit) {
  int depth = 0;
  for (std::size_t i = 0; i < commands.size(); ++i) {
    depth = std::max(depth + step_in_depth(commands[i]), 0);
    if (depth == 0 && commands[i].action != Action::none) visit(i);
  }
}

template <class Test>
bool has_in_stem(CommandRun commands, const Test& test) {
  bool is_found = false;
  for_each_in_stem(commands, [&](std::size_t i) { is_found |= test(commands[i]); });
  return is_found;
}

Look look_of(CommandRun commands) {
  Look look;
  for_each_in_stem(commands, [&](std::size_t i) { look.take(commands[i]); });
  return look;
}

/// Drops a cut in the stem and all that follows it. Returns whether there was one.
bool drop_from_cut(std::vector<Command>& commands) {
  std::size_t end = commands.size();
  for_each_in_stem(commands, [&](std::size_t i) {
    if (commands[i].action == Action::cut) end = std::min(end, i);
  });
  const bool has_cut = end < commands.size();
  commands.resize(end);
  return has_cut;
}

bool can_fold_scales(CommandRun commands) {
  return has_paired_brackets(commands) &&
         std::ranges::count(commands, Action::set_scale, &Command::action) == 0;
}

/// Moves each scale into the lengths after it. Returns the scale that is left for later modules.
double fold_scales(std::vector<Command>& commands) {
  if (std::ranges::none_of(commands, is_scale)) return 1;
  std::vector<double> scales{1};
  for (Command& command : commands) {
    if (step_in_depth(command) > 0) scales.push_back(scales.back());
    if (step_in_depth(command) < 0) scales.pop_back();
    if (is_scale(command)) scales.back() *= command.amount;
    if (is_length(command)) command.amount *= scales.back();
  }
  std::erase_if(commands, is_scale);
  return scales.back();
}

/// The length of the longest start that they have alike, and that leaves the rest of `before`
/// level.
std::size_t shared_start(CommandRun before, CommandRun after) {
  const Nesting whole = Nesting::of(before);
  Nesting nesting;
  std::size_t length = 0;
  for (std::size_t i = 0; i < std::min(before.size(), after.size()); ++i) {
    if (!is_alike(before[i], after[i])) break;
    nesting.take(before[i]);
    if (nesting.depth == whole.depth && nesting.polygons == whole.polygons) length = i + 1;
  }
  return length;
}

/// The commands up to the stem's last segment outside a polygon.
CommandRun trunk_of(CommandRun commands) {
  Nesting nesting;
  std::size_t length = 0;
  for (std::size_t i = 0; i < commands.size(); ++i) {
    nesting.take(commands[i]);
    if (nesting.is_level() && is_segment(commands[i])) length = i + 1;
  }
  return commands.first(length);
}

/// The polygon that the commands start with. It is empty unless that is self-contained.
CommandRun first_polygon(CommandRun commands) {
  Nesting nesting;
  for (std::size_t i = 0; commands[0].action == Action::open_polygon && i < commands.size(); ++i) {
    nesting.take(commands[i]);
    if (nesting.polygons == 0) return commands.first(nesting.is_self_contained() ? i + 1 : 0);
  }
  return {};
}

/// The commands in a successor's stem that share the length or the angle of its predecessor.
struct Heirs {
  static std::optional<Heirs> of(CommandRun before, CommandRun after) {
    if (before.size() != 1 || !(is_length(before[0]) || is_turn(before[0]))) return std::nullopt;
    Heirs heirs{before[0]};
    for_each_in_stem(after, [&](std::size_t i) {
      if (after[i].action != before[0].action) return;
      ++heirs.count;
      heirs.total += std::abs(after[i].amount);
      heirs.last = &after[i];
    });
    return heirs.count > 0 ? std::optional(heirs) : std::nullopt;
  }

  /// Each starts with a part in proportion to its own value.
  GrowingCommand grown(const Command& heir, double fraction) const {
    Command command = heir;
    const double part = total > 0 ? std::abs(heir.amount) / total : 1.0 / count;
    command.amount = std::lerp(predecessor.amount * part, heir.amount, fraction);
    // Tropism bent the predecessor once, at its end, so only the last heir starts with a bend.
    if (heir.action == Action::draw && &heir != last) command.share = static_cast<float>(fraction);
    return {command, static_cast<float>(std::lerp(1.0 / count, 1.0, fraction))};
  }

  Command predecessor;
  int count = 0;
  double total = 0;
  const Command* last = nullptr;
};

class Blender {
 public:
  Blender(double fraction, const Surroundings& surroundings, Blend& blended)
      : fraction_(fraction), surroundings_(surroundings), blended_(blended) {}

  void blend(CommandRun before, CommandRun after) {
    const bool is_same = std::ranges::equal(before, after, is_alike);
    if (!is_same) heirs_ = Heirs::of(before, after);
    const std::size_t shared = heirs_ ? 0 : shared_start(before, after);
    interpolate(before.first(shared), after.first(shared));
    if (is_same) return;
    before = before.subspan(shared);
    after = after.subspan(shared);
    if (!has_paired_brackets(after)) {
      for (const Command& command : after) add(command);
      return;
    }
    if (heirs_ || !Nesting::of(before).is_self_contained()) before = {};
    old_.others_setter = look_of(after).setter;
    new_.others_setter = look_of(before).setter;

    // An old leaf shrinks where it grew. An old shoot rides on the tip of the new one.
    const bool is_old_first = trunk_of(before).empty();
    Wake old_wake = is_old_first ? add_part(old_, before, !after.empty()) : Wake{};
    Wake new_wake = add_part(new_, after, !is_old_first);
    if (!is_old_first) old_wake = add_part(old_, before, false);
    for (Wake* const wake : {&new_wake, &old_wake}) add_path(wake->part, wake->commands);
    if (!surroundings_.is_followed) return;
    const Look left = Look::between(old_.look, new_.look, fraction_);
    turn_hand(left);
    change_paint(left);
  }

 private:
  struct Portion {
    double grown = 0;
    Look look{};       ///< In its own generation.
    int polygons = 0;  ///< That it has opened itself.
    Action others_setter = Action::none;
  };

  /// Commands that have been drawn in a branch, whose way the turtle has yet to go.
  struct Wake {
    Portion part;
    CommandRun commands;
  };

  void add(const Command& command, double weight = 1) {
    blended_.commands.push_back({command, static_cast<float>(weight)});
  }

  void interpolate(CommandRun before, CommandRun after) {
    const std::size_t first = blended_.commands.size();
    for (std::size_t i = 0; i < after.size(); ++i) {
      Command command = after[i];
      const bool is_colour =
          command.action == Action::add_colour || command.action == Action::set_colour;
      command.amount = std::lerp(before[i].amount, command.amount,
                                 is_colour ? std::floor(fraction_ + 0.5) : fraction_);
      add(command);
    }
    for_each_in_stem(after, [&](std::size_t i) {
      old_.look.take(before[i]);
      new_.look.take(after[i]);
      look_.take(blended_.commands[first + i].command);
    });
  }

  void turn_hand(const Look& wanted) {
    if (std::exchange(look_.is_mirrored, wanted.is_mirrored) != wanted.is_mirrored)
      add({.action = Action::mirror});
  }

  /// It keeps to relative commands where it can, since those suit a module wherever it stands.
  void change_paint(Look wanted) {
    if (wanted.gain != look_.gain || wanted.offset != look_.offset) {
      wanted.setter = std::max(wanted.setter, look_.setter);
      if (wanted.setter == Action::none) {
        const double factor = wanted.gain / look_.gain;
        const double more = wanted.offset - look_.offset * factor;
        if (factor != 1) add({.action = Action::narrow, .amount = factor});
        if (more != 0) add({.action = Action::add_width, .amount = more});
      } else {
        blended_.depends_on_paint |= wanted.gain != 0;
        add({.action = wanted.setter,
             .amount = std::abs(wanted.applied_to(surroundings_.paint).width)});
      }
    } else {
      wanted.setter = look_.setter;
    }
    const kernels::ColourChange from = look_.colour;
    const kernels::ColourChange to = wanted.colour;
    if (from.sets == 0 && to.sets == 0 && from.index < to.index &&
        (from.index == 0 || to.index < kernels::kColours)) {
      add(kernels::ColourChange{static_cast<std::uint8_t>(to.index - from.index), 0, to.range}
              .command());
    } else if (from.index != to.index || from.sets != to.sets) {
      blended_.depends_on_paint |= to.sets == 0;
      const kernels::ColourChange colour = wanted.applied_to(surroundings_.paint).colour;
      add(kernels::ColourChange{colour.index, 1, std::max<std::uint8_t>(from.range, to.range)}
              .command());
    }
    wanted.is_mirrored = look_.is_mirrored;
    look_ = wanted;
  }

  /// Gives the turtle the look for something that is growing or shrinking.
  void dress(const Portion& part) {
    Look look = part.look;
    // Beside a part with widths of its own, a ball of the inherited width would stick out.
    look.setter = std::max(look.setter, part.others_setter);
    if (look.setter != Action::none) {
      look.gain *= part.grown;
      look.offset *= part.grown;
    }
    turn_hand(look);
    change_paint(look);
  }

  /// Within a branch or a polygon only sizes grow, so it keeps its shape.
  void add_sized(Portion& part, Command command) {
    if (is_length(command) || command.action == Action::set_width ||
        command.action == Action::set_pens)
      command.amount *= part.grown;
    part.polygons += Nesting::of({&command, 1}).polygons;
    if (command.action == Action::draw ||
        (command.action == Action::mark_vertex && part.polygons <= 0 && !heirs_))
      command.share = static_cast<float>(part.grown);
    add(command, part.grown);
  }

  /// In the stem, turns grow too.
  void add_to_stem(Portion& part, Command command) {
    turn_hand(part.look);
    if (is_turn(command)) command.amount *= part.grown;
    if (command.action == Action::level) command.share = static_cast<float>(part.grown);
    if (command.action == Action::scale_angle)
      command.amount = std::lerp(1.0, command.amount, part.grown);
    add_sized(part, command);
  }

  /// Goes the way of the commands' stem, and draws nothing.
  void add_path(Portion& part, CommandRun commands) {
    for_each_in_stem(commands, [&](std::size_t i) {
      Command command = commands[i];
      if (part.look.take(command) || command.action == Action::mark_vertex ||
          Nesting::of({&command, 1}).polygons != 0 ||
          (command.action == Action::set_scale && part.grown < 0.5))
        return;
      if (command.action == Action::scale)
        command.amount = std::lerp(1.0, command.amount, part.grown);
      if (command.action == Action::draw) command.action = Action::move;
      command.marks_corner = false;
      add_to_stem(part, command);
    });
  }

  void add_drawn(Portion& part, CommandRun commands) {
    int depth = 0;
    for (std::size_t i = 0; i < commands.size(); ++i) {
      const Command& command = commands[i];
      if (depth > 0 || step_in_depth(command) > 0) {
        if (depth == 0) dress(part);
        depth += step_in_depth(command);
        add_sized(part, command);
      } else if (const CommandRun polygon =
                     heirs_ ? CommandRun() : first_polygon(commands.subspan(i));
                 !polygon.empty()) {
        dress(part);
        add(kOpening, 0);
        for (const Command& one : polygon) add_sized(part, one);
        add(kClosing, 0);
        add_path(part, polygon);
        i += polygon.size() - 1;
      } else if (heirs_ && command.action == heirs_->predecessor.action) {
        turn_hand(part.look);
        if (is_segment(command)) change_paint(Look::between({}, part.look, fraction_));
        blended_.commands.push_back(heirs_->grown(command, fraction_));
      } else if (!part.look.take(command)) {
        if (is_segment(command) || command.action == Action::close_polygon) dress(part);
        add_to_stem(part, command);
      }
    }
  }

  /// If it `bears` the other part, the turtle stays at the end of its trunk for now.
  Wake add_part(Portion& part, CommandRun commands, bool bears) {
    const bool keeps_scale = has_in_stem(commands, is_scale);
    const CommandRun trunk = keeps_scale ? CommandRun() : trunk_of(commands);
    const CommandRun tail = commands.subspan(trunk.size());
    if (heirs_ || !(keeps_scale || (bears && has_in_stem(tail, is_length)))) {
      add_drawn(part, commands);
      return {};
    }
    add_drawn(part, trunk);
    const Wake wake{part, tail};
    const Look outside = look_;
    add(kOpening, 0);
    add_drawn(part, tail);
    add(kClosing, 0);
    look_ = outside;
    return wake;
  }

  double fraction_;
  const Surroundings& surroundings_;
  Blend& blended_;
  std::optional<Heirs> heirs_;
  Portion old_{1 - fraction_};
  Portion new_{fraction_};
  Look look_;  // What the blended commands have made of it.
};

}  // namespace

void blend(std::vector<Command>& before, std::vector<Command>& after, double fraction,
           const Surroundings& surroundings, Blend& blended) {
  blended.commands.clear();
  blended.depends_on_paint = false;
  // What a '%' cuts from the rest of the branch shrinks away, or grows back.
  const bool cut_before = drop_from_cut(before);
  const bool cut_after = drop_from_cut(after);
  const bool folds = can_fold_scales(before) && can_fold_scales(after);
  const double scale_before = folds ? fold_scales(before) : 1;
  const double scale_after = folds ? fold_scales(after) : 1;
  Blender(fraction, surroundings, blended).blend(before, after);
  const double scale =
      std::lerp(cut_before ? 0 : scale_before, cut_after ? 0 : scale_after, fraction);
  if (cut_before && cut_after) {
    blended.commands.push_back({{.action = Action::cut}});
  } else if (scale != 1) {
    blended.commands.push_back({{.action = Action::scale, .amount = scale}});
  }
}

std::vector<Command> forms_of(const Command& command, double fraction, bool has_tropism) {
  std::vector<Command> forms{command, {.action = Action::move}};
  const Action action = command.action;
  if (action == Action::cut) forms.push_back({.action = Action::scale});
  if (action == Action::add_colour)
    forms.push_back({.action = Action::set_colour, .tag = command.tag});
  for (const double grown : {fraction, 1 - fraction}) {
    if (action == Action::draw ? has_tropism
                               : action == Action::level || action == Action::mark_vertex)
      forms.emplace_back(command).share = static_cast<float>(grown);
  }
  return forms;
}

}  // namespace lsys
