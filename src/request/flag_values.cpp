#include "request/flag_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "grammar/color.hpp"
#include "grammar/keyword.hpp"
#include "grammar/settings.hpp"
#include "picture/frame.hpp"
#include "readers/constants.hpp"
#include "readers/inline_rules.hpp"
#include "readers/load.hpp"
#include "request/values.hpp"

namespace lsys {
namespace {

using Text = const std::string&;

constexpr std::uint32_t kInlineIterations = 4;

std::pair<std::string, double> read_assignment(Text text) {
  try {
    const auto [name, value] = split_assignment(text);
    return {name, read_number(std::string(value))};
  } catch (const InputError& error) {
    throw InputError(std::string("--set: ") + error.what());
  }
}

}  // namespace

void FlagValues::declare(const Flags& flags) {
  flags.text("FILE", "", "A path, - for standard input, or a name from 'lsys list'", file);
  declare_numbers(flags.under("System"));
  flags.under("System").list("--set", "NAME=VALUE", "Replace a constant; repeat it for more",
                             assignments_);
  declare_shared(flags);
}

void FlagValues::declare_with_sweep(const Flags& flags, Sweep& sweep) {
  const Flags sweeps = flags.under("Sweeps, each a value or FIRST:LAST[:STEP]");
  sweeps.value("-n,--iterations", "N", "Such as 4:8", [this, &sweep](Text text) {
    presets.has_iterations = true;
    const auto [first, step, count] = sweep.iterations.emplace(parse_whole_steps(text));
    checked_iterations(static_cast<double>(first + step * (count - 1)));
  });
  sweeps.value("--angle", "DEG", "Such as 20:30:2.5", [this, &sweep](Text text) {
    presets.has_angle = true;
    sweep.angles = parse_real_steps(text);
  });
  sweeps.value("--seed", "N|random", "Such as 1:100", [this, &sweep](Text text) {
    if (ascii_lower(text) == "random") return seed_.reset();
    sweep.seeds = parse_whole_steps(text);
  });
  sweeps.list("--set", "NAME=VALUE", "A constant, such as r2=0.6:0.9:0.1; repeat it for more",
              sweep.assignments);
  declare_shared(flags);
}

void FlagValues::declare_shared(const Flags& flags) {
  declare_system(flags.under("System"));
  declare_picture(flags.under("Picture"));
  declare_running(flags.under("Running"));
}

void FlagValues::declare_numbers(const Flags& flags) {
  flags.value("-n,--iterations", "N", "How many generations to derive", [this](Text text) {
    edits_.emplace_back(
        [n = checked_iterations(read_number(text))](System& s) { s.iterations = n; });
    presets.has_iterations = true;
  });
  flags.value("--angle", "DEG", "The turn of + and -", [this](Text text) {
    edits_.emplace_back([angle = read_number(text)](System& s) { s.angle = angle; });
    presets.has_angle = true;
  });
  flags.value("--seed", "N|random", "Picks among stochastic rules (default 0)", [this](Text text) {
    seed_ = ascii_lower(text) == "random" ? std::nullopt : std::optional(read_whole_number(text));
  });
}

void FlagValues::declare_system(const Flags& flags) {
  flags.text("--entry", "NAME",
             "An entry of a Fractint library or a JSON collection, in any letter case", entry);
  flags.value("--axiom", "WORD", "The first word; with it, FILE is optional",
              [this](Text text) { axiom_ = text; });
  flags.list("--rule", "RULE", "As in a .lsys file, such as 'F=F+F'; repeat it for more", rules_);
  flags.value("--variants", "V",
              "Draw a stochastic system from V variants of each symbol, which gives it any depth",
              [this](Text text) {
                const std::uint32_t variants = checked_variants(read_number(text));
                edits_.emplace_back([variants](System& s) { s.variants = variants; });
              });
  flags.value("--turtle", "all|abop|case|fractint|houdini|cpfg|bourke",
              "What symbols do (default with --axiom: abop)",
              [this](Text text) { presets.turtle = parse_turtle(text); });
}

void FlagValues::declare_picture(const Flags& flags) {
  View& view = output_.view;
  flags.value("--size", "WxH",
              "In pixels (default: 1024 on the long side), or such as A4, 200mm or 297mmx210mm",
              [this](Text text) { size_ = read_size(text); });
  flags.value("--dpi", "N", "The pixels to an inch of a size on paper (default 96)",
              [this](Text text) {
                dots_per_inch_ = read_number(text);
                if (*dots_per_inch_ <= 0) throw InputError("it must be above 0");
              });
  flags.value("--color", "C", "The line's colour: #rrggbb or a CSS name", [this](Text text) {
    edits_.emplace_back([color = parse_color(text)](System& s) { s.style.color = color; });
  });
  flags.value("--background", "C", "A colour, or none (default white)", [this](Text text) {
    edits_.emplace_back(
        [color = parse_background(text)](System& s) { s.style.background = color; });
  });
  flags.value(
      "--line-width", "PX",
      "Or such as 0.3mm; default: to suit the figure. It scales the widths that a turtle sets",
      [this](Text text) {
        const std::optional<double> millimetres = read_millimetres(text);
        const double given = millimetres ? *millimetres : checked_line_width(read_number(text));
        edits_.emplace_back([this, given, millimetres](System& s) {
          s.style.line_width =
              checked_line_width(given * (millimetres ? pixels_per_millimetre(this->view()) : 1));
        });
      });
  flags.value("--min-width", "PX",
              "Draw nothing narrower (default 0, unless the picture would be nearly blank)",
              [this](Text text) {
                const double pixels = checked_min_width(read_number(text));
                edits_.emplace_back([pixels](System& s) { s.style.min_width = pixels; });
              });
  flags.value("--samples", "N",
              "For each pixel of a figure with depth, widths or polygons (default 9)",
              [this](Text text) {
                const std::uint32_t samples = checked_samples(read_number(text));
                edits_.emplace_back([samples](System& s) { s.style.samples = samples; });
              });
  flags.value(
      "--shade", "flat|path|depth|density",
      "Colour by position in the word, bracket depth or ink per pixel", [this](Text text) {
        edits_.emplace_back([shade = parse_shade(text)](System& s) { s.style.shade = shade; });
      });
  flags.value("--center", "X,Y", "The middle of the view, in world units",
              [&view](Text text) { view.center = read_point(text); });
  flags.value("--zoom", "Z", "1 shows the whole figure", [this](Text text) {
    output_.view.zoom = read_number(text);
    has_zoom_ = true;
  });
  flags.value("--scale", "PX", "Pixels per world unit, in place of --zoom",
              [&view](Text text) { view.scale = read_number(text); });
  flags.value(
      "--camera", "AZ,EL", "For a 3D figure, in degrees (default 25,15)", [this](Text text) {
        edits_.emplace_back([camera = parse_camera(text)](System& s) { s.style.camera = camera; });
      });
  flags.value("--perspective", "DEG", "A 3D figure's vertical field of view (default: none)",
              [this](Text text) {
                const double degrees = checked_perspective(read_number(text));
                edits_.emplace_back([degrees](System& s) { s.style.perspective = degrees; });
              });
  flags.value("--lighting", "none|simple|shadows", "Of a 3D figure (default shadows)",
              [this](Text text) {
                const Lighting lighting = parse_lighting(text);
                edits_.emplace_back([lighting](System& s) { s.style.lighting = lighting; });
              });
  flags.value("--precision", "single|double", "Of exported geometry (default double)",
              [this](Text text) {
                output_.precision = parse_keyword<Precision>(
                    text, {{"single", Precision::float32}, {"double", Precision::float64}});
              });
  flags.toggle("--plot", "An SVG for a pen plotter", output_.plot);
  flags.toggle("--instanced", "A .glb whose repeated parts share their meshes", output_.instanced);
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
  flags.value("--memory", "SIZE", "Working memory, such as 512M (default 1G)",
              [this](Text text) { options_.memory = read_bytes(text); });
  flags.toggle("--force", "Lift the guard against absurd sizes", options_.force);
  flags.toggle("-q,--quiet", "No progress or warnings", quiet);
}

System FlagValues::read(const std::string& path, const WarningSink& warn) const {
  if (!path.empty()) return load_entry(path, warn, entry, presets);
  if (!axiom_)
    throw InputError("name a system: a FILE, one from 'lsys list', or --axiom with --rule");
  return {.name = "inline",
          .iterations = kInlineIterations,
          .turtle = Turtle::abop,
          .parametric = true};
}

void FlagValues::apply_to(System& system) const {
  for (const std::string& assignment : assignments_) {
    const auto [name, value] = read_assignment(assignment);
    // Without a file there is no other way to define one.
    const auto is_named = [&name = name](const auto& constant) { return constant.first == name; };
    if (!system.source && std::ranges::none_of(system.constants, is_named))
      system.constants.emplace_back(name, value);
    set_constant(system, name, value);
  }
  system.turtle = presets.turtle.value_or(system.turtle);
  if (axiom_) set_axiom(system, *axiom_, "--axiom");
  set_rules(system, rules_, "--rule");
  for (const auto& edit : edits_) edit(system);
}

Options FlagValues::options() const {
  Options options = options_;

  options.seed = seed_ ? *seed_ : std::random_device{}();
  return options;
}

View FlagValues::view() const {
  if (dots_per_inch_ && !(size_ && size_->is_on_paper))
    throw InputError("--dpi needs a size on paper, such as --size A4");
  View view = output_.view;
  if (size_) size_->apply_to(view, dots_per_inch_.value_or(kUsualDotsPerInch));
  return view;
}

Output FlagValues::output(const std::string& path, const std::string& format) const {
  if (has_zoom_ && output_.view.scale) throw InputError("give --zoom or --scale, not both");
  Output output = output_;
  output.path = path;
  output.format = format;
  output.view = view();
  return output;
}

}  // namespace lsys
