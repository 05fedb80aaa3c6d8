#include "request/flag_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "film/timeline.hpp"
#include "grammar/keyword.hpp"
#include "grammar/setting_table.hpp"
#include "readers/constants.hpp"
#include "readers/drawn_values.hpp"
#include "readers/inline_rules.hpp"
#include "readers/load.hpp"
#include "readers/reading.hpp"
#include "request/values.hpp"
#include "scene/frame.hpp"

namespace lsys {
namespace {

using Text = const std::string&;

std::pair<std::string, double> read_assignment(Text text) {
  try {
    const auto [name, value] = split_assignment(text);
    return {name, read_number(std::string(value))};
  } catch (const InputError& error) {
    throw InputError(std::string("--set: ") + error.what());
  }
}

SettingValue flag_value(const Setting& setting, Text text, double pixels_per_millimetre) {
  return {text, [&setting, pixels_per_millimetre](std::string_view number) {
            const std::optional<double> millimetres = setting.form == Setting::Form::pixels
                                                          ? read_millimetres(std::string(number))
                                                          : std::nullopt;
            return millimetres ? *millimetres * pixels_per_millimetre
                               : read_number(std::string(number));
          }};
}

/// Returns a system that has just that value.
System check_value(const Setting& setting, Text text) {
  System system;
  setting.read(system, flag_value(setting, text, 1));
  return system;
}

}  // namespace

void FlagValues::declare(const Flags& flags) {
  flags.text("FILE", "", "A path, - for standard input, or a name from 'lsys list'", file);
  declare_settings(flags);
  declare_seed(flags.under("System"));
  flags.under("System").list("--set", "NAME=VALUE", "Replace a constant; repeat it for more",
                             [this](Text text) {
                               if (!draw_if_random(text))
                                 assignments_.push_back(start_of_sweep("set", text));
                             });
  declare_shared(flags);
}

void FlagValues::declare_with_ends(const Flags& flags, Animation& animation) {
  animation_ = &animation;
  declare(flags);
}

std::string FlagValues::start_of_sweep(const std::string& name, const std::string& text) {
  const std::size_t colon = text.find(':');
  if (animation_ == nullptr || colon == std::string::npos) return text;
  animation_->sweeps.emplace_back(name, text);
  return text.substr(0, colon);
}

void FlagValues::declare_with_sweep(const Flags& flags, Sweep& sweep) {
  const Flags sweeps = flags.under("Sweeps, each a value, FIRST:LAST[:STEP], or a list of those");
  sweeps.value("-n,--iterations", "N", "Such as 4:8, or 4,6,9", [this, &sweep](Text text) {
    presets.has_iterations = true;
    const Steps<double>& steps = sweep.iterations.emplace(parse_real_steps(text));
    if (steps.step < 0) throw InputError("the sweep " + in_quotes(text) + " ends before it starts");
    for (std::size_t i = 0; i < steps.count; ++i)
      check_value(*find_setting("iterations"), fmt::format("{}", value_at(steps, i)));
  });
  sweeps.value("--angle", "DEG", "Such as 20:30:2.5", [this, &sweep](Text text) {
    presets.has_angle = true;
    draw(std::string(kDrawnAngle), is_drawn(text) ? text : "");
    sweep.angles = is_drawn(text) ? std::nullopt : std::optional(parse_real_steps(text));
  });
  sweeps.value("--seed", "N|random", "Such as 1:100", [this, &sweep](Text text) {
    if (ascii_lower(text) == "random") return seed_.reset();
    sweep.seeds = parse_whole_steps(text);
  });
  sweeps.list("--set", "NAME=VALUE", "A constant, such as r2=0.6:0.9:0.1; repeat it for more",
              [this, &sweep](Text text) {
                if (!draw_if_random(text)) sweep.assignments.push_back(text);
              });
  declare_settings(flags);
  declare_shared(flags);
}

void FlagValues::declare_settings(const Flags& flags) {
  for (const Setting& setting : all_settings()) {
    const auto& [group, placeholder, help, short_name, name] = setting.flag;
    const std::string names =
        fmt::format("{}{}{}", short_name, short_name.empty() ? "" : ",", setting.flag_name());
    if (group.empty() || flags.has(names)) continue;  // A sweep may have taken it.
    flags.under(std::string(group))
        .value(names, placeholder, std::string(help), [this, &setting](Text text) {
          set(setting,
              can_sweep(setting) ? start_of_sweep(setting.flag_name().substr(2), text) : text);
        });
  }
}

void FlagValues::draw(const std::string& name, std::string_view text) {
  std::erase_if(options_.population.drawn, [&](const auto& one) { return one.first == name; });
  if (!text.empty()) options_.population.drawn.emplace_back(name, text);
}

bool FlagValues::draw_if_random(const std::string& assignment) {
  const std::size_t sign = std::min(assignment.find('='), assignment.size());
  const std::string value = is_drawn(assignment.substr(sign)) ? assignment.substr(sign + 1) : "";
  draw(std::string(trim(assignment.substr(0, sign))), value);
  return !value.empty();
}

void FlagValues::set(const Setting& setting, const std::string& text) {
  presets.has_angle |= setting.name() == "angle";
  if (const std::string flag = setting.flag_name();
      flag == kDrawnAngle || drawn_numbers(flag) > 1) {
    draw(flag, is_drawn(text) ? text : "");
    if (is_drawn(text)) return;
  }
  const System checked = check_value(setting, text);
  presets.has_iterations |= setting.name() == "iterations";
  given_.insert(setting.flag_name());
  if (setting.name().starts_with("view_")) setting.read(viewed_, flag_value(setting, text, 1));
  if (setting.name() == "turtle") presets.turtle = checked.turtle;
  edits_.emplace_back([this, &setting, text](System& system) {
    const bool is_on_paper = setting.form == Setting::Form::pixels && read_millimetres(text);
    setting.read(system,
                 flag_value(setting, text, is_on_paper ? pixels_per_millimetre(view()) : 1));
  });
}

void FlagValues::declare_shared(const Flags& flags) {
  declare_system(flags.under("System"));
  declare_picture(flags.under("Picture"));
  declare_running(flags.under("Running"));
}

void FlagValues::declare_range(const Flags& flags) {
  flags.value("--range", "FROM:TO", "Only these segments, counted from 0, without TO",
              [this](Text text) { options_.segments = read_range(text); });
}

void FlagValues::declare_scatter(const Flags& flags) {
  takes_populations_ = true;
  flags.value("--scatter", "XxZ",
              "One figure of the plants of --seed FIRST:LAST, in that rectangle",
              [this](Text text) {
                const std::string lower = ascii_lower(text);
                const auto sides = split(lower, 'x');
                if (sides.size() != 2)
                  throw InputError(in_quotes(text) + " is not two sides, such as 80x80");
                options_.population.scatter = {read_number(std::string(sides[0])),
                                               read_number(std::string(sides[1]))};
              });
}

void FlagValues::declare_arrays(const Flags& flags) {
  flags.value(
      "--arrays", "A,A...",
      "In an .npz: segments (default), details, color, depth, normal, organ, organs, points",
      [this](Text text) {
        output_.arrays = {.segments = false};
        for (const std::string_view name : split(text, ','))
          output_.arrays.*
              parse_keyword<bool Arrays::*>(trim(name), {{"segments", &Arrays::segments},
                                                         {"details", &Arrays::details},
                                                         {"color", &Arrays::color},
                                                         {"depth", &Arrays::depth},
                                                         {"normal", &Arrays::normal},
                                                         {"organ", &Arrays::organ},
                                                         {"organs", &Arrays::organs},
                                                         {"points", &Arrays::points}}) = true;
      });
  flags.value("--points", "N", "In an .npz: that many on each plant's surface", [this](Text text) {
    points_ = parse_whole_number(text).value_or(0);
    if (points_ == 0 || points_ > 1U << 30)
      throw InputError(in_quotes(text) + " is not a whole number from 1 to 2^30");
  });
}

void FlagValues::declare_seed(const Flags& flags) {
  flags.value("--seed", "N|random", "Picks among stochastic rules (default 0)", [this](Text text) {
    options_.population.count = 1;
    if (const std::size_t colon = text.find(':');
        colon != std::string::npos && takes_populations_) {
      const std::uint64_t first = seed_.emplace(read_whole_number(text.substr(0, colon)));
      const std::uint64_t last = read_whole_number(text.substr(colon + 1));
      if (last < first) throw InputError(in_quotes(text) + " ends before it starts");
      options_.population.count = std::max(last - first, last - first + 1);
      return;
    }
    seed_ = ascii_lower(text) == "random" ? std::nullopt : std::optional(read_whole_number(text));
  });
}

void FlagValues::declare_system(const Flags& flags) {
  flags.text("--entry", "NAME",
             "An entry of a Fractint library or a JSON collection, in any letter case", entry);
  flags.value("--axiom", "WORD", "The first word; with it, FILE is optional", [this](Text text) {
    axiom_ = text;
    presets.has_axiom = true;
  });
  flags.list("--rule", "RULE", "As in a .lsys file, such as 'F=F+F'; repeat it for more", rules_);
}

void FlagValues::declare_picture(const Flags& flags) {
  flags.value("--size", "WxH",
              "In pixels (default: 1024 on the long side), or such as A4, 200mm or 297mmx210mm",
              [this](Text text) { size_ = read_size(text); });
  flags.value("--dpi", "N", "The pixels to an inch of a size on paper (default 96)",
              [this](Text text) {
                dots_per_inch_ = read_number(text);
                if (*dots_per_inch_ <= 0) throw InputError("it must be above 0");
              });
  flags.value("--precision", "single|double", "Of exported geometry (default double)",
              [this](Text text) {
                output_.precision = parse_keyword<Precision>(
                    text, {{"single", Precision::float32}, {"double", Precision::float64}});
              });
  flags.value("--origin", "world|start", "With start, geometry counts from its first segment",
              [this](Text text) {
                options_.origin = parse_keyword<Origin>(
                    text, {{"world", Origin::world}, {"start", Origin::start}});
              });
  flags.toggle("--plot", "An SVG for a pen plotter", output_.plot);
  flags.toggle("--instanced", "A .glb whose repeated parts share their meshes", output_.instanced);
  flags.value("--max-triangles", "N", "A .glb of at most that many, for a game", [this](Text text) {
    output_.max_triangles = parse_whole_number(text).value_or(0);
    if (output_.max_triangles == 0)
      throw InputError(in_quotes(text) + " is not a whole number above 0");
  });
  flags.toggle("--joined", "An .obj or .ply with colours and widths, whose paths share vertices",
               output_.joined);
}

void FlagValues::declare_running(const Flags& flags) {
  flags.value("--backend", "auto|cuda|cpu|emulated", "emulated runs the GPU's passes on the CPU",
              [this](Text text) { options_.backend = read_backend(text); });
  flags.value("--method", "auto|scan", "scan uses no cached blocks and no level of detail",
              [this](Text text) {
                options_.method = parse_keyword<Method>(
                    text, {{"auto", Method::automatic}, {"scan", Method::scan}});
              });
  flags.value("--threads", "N", "Default: all cores", [this](Text text) {
    const std::uint64_t threads = read_whole_number(text);
    if (threads == 0) throw InputError("it takes at least 1");
    options_.threads = static_cast<unsigned>(std::min<std::uint64_t>(threads, 1 << 20));
  });
  flags.value("--memory", "SIZE",
              "Working memory, such as 512M (default 1G, or on a GPU what is free)",
              [this](Text text) {
                options_.memory = read_bytes(text);
                options_.keeps_to_memory = true;
              });
  flags.toggle("--force", "Lift the guard against absurd sizes", options_.force);
  flags.toggle("-q,--quiet", "No progress or warnings", quiet);
}

System FlagValues::read(const std::string& path, const WarningSink& warn) const {
  if (!path.empty()) return load_entry(path, warn, entry, presets);
  if (!axiom_)
    throw InputError("name a system: a FILE, one from 'lsys list', or --axiom with --rule");
  return {
      .name = "inline", .iterations = kUsualIterations, .turtle = Turtle::abop, .parametric = true};
}

void FlagValues::apply_to(System& system) const {
  // Without a file, --set is the only way to define a constant.
  const auto define = [&](const std::string& name) {
    const auto is_named = [&](const auto& constant) { return constant.first == name; };
    if (!system.source && !is_drawn_flag(name) && std::ranges::none_of(system.constants, is_named))
      system.constants.emplace_back(name, 0);
  };
  for (const auto& drawn : options_.population.drawn) define(drawn.first);
  for (const std::string& assignment : assignments_) {
    const auto [name, value] = read_assignment(assignment);
    define(name);
    set_constant(system, name, value);
  }
  system.turtle = presets.turtle.value_or(system.turtle);
  if (axiom_) set_axiom(system, *axiom_, "--axiom");
  set_rules(system, rules_, "--rule");
  for (const auto& edit : edits_) edit(system);
  if (options_.population.drawn.empty()) return;
  if (!seed_ && !drawn_seed_) drawn_seed_ = std::random_device{}();
  system = first_plant(system, options());
}

Options FlagValues::options() const {
  Options options = options_;
  options.seed = seed_ ? *seed_ : drawn_seed_ ? *drawn_seed_ : std::random_device{}();
  return options;
}

View FlagValues::view() const {
  if (dots_per_inch_ && !(size_ && size_->is_on_paper))
    throw InputError("--dpi needs a size on paper, such as --size A4");
  const Viewpoint& viewpoint = viewed_.style.viewpoint;
  View view = zoomed_as({}, viewpoint);
  if (viewpoint.center.size() == 2)
    view.center = {read_number(viewpoint.center[0]), read_number(viewpoint.center[1])};
  if (size_) size_->apply_to(view, dots_per_inch_.value_or(kUsualDotsPerInch));
  return view;
}

Output FlagValues::output(const std::string& path, const std::string& format) const {
  for (const auto& [one, other] : {std::pair("--zoom", "--scale"), std::pair("--center", "--at")}) {
    if (given_.contains(one) && given_.contains(other))
      throw InputError(fmt::format("give {} or {}, not both", one, other));
  }
  Output output = output_;
  output.path = path;
  output.format = format;
  output.view = view();
  if (points_ > 0)
    std::tie(output.arrays.points, output.arrays.point_count) = std::pair(true, points_);
  return output;
}

}  // namespace lsys
