#include "grammar/setting_table.hpp"

#include <fmt/ranges.h>

#include <limits>
#include <numbers>

#include "grammar/grammar.hpp"
#include "grammar/limits.hpp"
#include "grammar/setting_types.hpp"
#include "grammar/shapes/base64.hpp"
#include "grammar/turtle_actions.hpp"

namespace lsys {
namespace {

using setting_types::Assets, setting_types::Pulls, setting_types::Colour, setting_types::Colours,
    setting_types::Keyword, setting_types::LongPlace, setting_types::Number, setting_types::Numbers,
    setting_types::Verbatim;
using Form = Setting::Form;
using Whole = Number<std::uint32_t>;

constexpr Setting::Json kJsonTop{Setting::Json::Place::top};
constexpr Setting::Json kNewerJsonTop{Setting::Json::Place::top, true};
constexpr Setting::Json kJsonStyle{Setting::Json::Place::style};
constexpr Setting::Json kNewerJsonStyle{Setting::Json::Place::style, true};

constexpr double kAny = std::numeric_limits<double>::max();
constexpr double kAboveZero = std::numeric_limits<double>::denorm_min();
constexpr Number<> kFactor{"a factor", "between 1e-30 and 1e30", 1e-30, 1e30};
constexpr Number<> kWidth{"the width", "from 0 to 1e30", 0, 1e30};

template <class Value>
const Value* value_if_set(const Value& field) {
  return &field;
}
template <class Value>
const Value* value_if_set(const std::optional<Value>& field) {
  return field ? &*field : nullptr;
}

/// Ties a setting to the field that a chain of `members` leads to from a System.
template <class Type, class... Members>
Setting bound(Setting setting, const Type& type, Members... members) {
  const auto field = [=](auto& system) -> auto& { return (system.*....*members); };
  if constexpr (requires { type.placeholder(); }) setting.flag.placeholder = type.placeholder();
  setting.read = [=](System& system, const SettingValue& value) {
    field(system) = type.read(value);
  };
  setting.check = [=](const System& system) {
    const System defaults;
    if (field(system) == field(defaults)) return;
    if (const auto* const value = value_if_set(field(system))) type.check(*value);
  };
  setting.write = [=](const System& system) {
    const auto* const value = value_if_set(field(system));
    return value != nullptr ? std::optional(type.write(*value)) : std::nullopt;
  };
  setting.follow = [=](System& system, const System& before, const System& after) {
    if (field(system) == field(before)) field(system) = field(after);
  };
  return setting;
}

/// A key that is read, but never written.
Setting read_only(Setting setting) {
  setting.write = [](const System& /*system*/) { return std::nullopt; };
  return setting;
}

struct ModuleNames {
  static void check(const std::vector<std::string>& names) {
    std::ranges::for_each(names, check_module_name);
  }
  static std::vector<std::string> read(const SettingValue& given) {
    const std::vector<std::string_view> names = split_list(given.text);
    std::ranges::for_each(names, check_module_name);
    return {names.begin(), names.end()};
  }
  static std::string write(const std::vector<std::string>& names) {
    return fmt::format("{}", fmt::join(names, " "));
  }
};

/// A setting of names of modules. Each line adds to those before.
Setting module_names(std::string_view key, std::vector<std::string> System::*list) {
  static constexpr std::size_t kMostModules = 10'000;
  Setting setting = bound({key, Form::text}, ModuleNames{}, list);
  setting.adds_up = true;
  setting.read = [list](System& system, const SettingValue& value) {
    for (std::string& name : ModuleNames::read(value)) {
      if (std::ranges::count(system.*list, name) == 0) (system.*list).push_back(std::move(name));
      if ((system.*list).size() > kMostModules)
        throw InputError(fmt::format("more than {} modules", kMostModules));
    }
  };
  return setting;
}

/// A setting whose lines each add an item to a list. An item of a known name replaces that one.
template <class Type, class Item>
Setting listed(Setting setting, const Type& type, std::vector<Item> System::*list) {
  setting.adds_up = true;
  setting.read = [=](System& system, const SettingValue& value) {
    const Item item = type.read(value);
    if constexpr (std::is_same_v<Item, Asset>)
      std::erase_if(system.*list, [&](const Asset& other) { return other.name == item.name; });
    if ((system.*list).size() == type.most)
      throw InputError(fmt::format("a system has at most {} of these", type.most));
    (system.*list).push_back(item);
  };
  setting.check = [=, name = setting.name()](const System& system) {
    if ((system.*list).size() > type.most)
      throw InputError(fmt::format("'{}' is given over {} times", name, type.most));
  };
  setting.write = [=](const System& system) {
    std::string lines;
    for (const Item& item : system.*list)
      lines.append(lines.empty() ? "" : "\n").append(type.write(item));
    return lines;
  };
  setting.follow = [=](System& system, const System& before, const System& after) {
    if (system.*list == before.*list) system.*list = after.*list;
  };
  return setting;
}

/// The setting `attachment`, which holds the bytes of a file. `to_lsys` writes those that it must.
Setting attachments() {
  return {.names = "attachment",
          .form = Form::text,
          .adds_up = true,
          .read = [](System& system, const SettingValue& value) {
            const std::size_t sign = value.text.rfind('=');
            if (sign == std::string_view::npos)
              throw InputError("expected a file's name, '=' and its bytes");
            system.files[std::string(trim(value.text.substr(0, sign)))] =
                std::make_shared<const std::string>(from_base64(trim(value.text.substr(sign + 1))));
          }};
}

/// The setting `palette`. It is one word in a file, and two flags in a Style.
Setting palette() {
  using Flags = std::pair<bool, bool>;
  const Keyword<Flags> type{
      {"repeat", {false, false}}, {"hold", {true, false}}, {"blend", {false, true}}};
  const auto flags_of = [](const System& system) {
    return Flags(system.style.holds_last_color && !system.style.blends_colors,
                 system.style.blends_colors);
  };
  const auto set = [](System& system, Flags flags) {
    std::tie(system.style.holds_last_color, system.style.blends_colors) = flags;
  };
  return {.names = "palette",
          .form = Form::text,
          .json = kNewerJsonStyle,
          .read = [=](System& system, const SettingValue& value) { set(system, type.read(value)); },
          .check =
              [](const System& system) {
                const std::size_t most = system.style.blends_colors ? 64 : 256;
                if (system.style.colors.size() > most)
                  throw InputError(fmt::format("this palette takes at most {} colours", most));
              },
          .write = [=](const System& system) { return type.write(flags_of(system)); },
          .follow =
              [=](System& system, const System& before, const System& after) {
                if (flags_of(system) == flags_of(before)) set(system, flags_of(after));
              }};
}

/// It may have the unit "pixels", which then holds for all of the turtle's widths.
Setting first_width() {
  static constexpr std::string_view kPixels = "pixels";
  Setting setting = bound({"width", Form::text}, kWidth, &System::defaults, &TurtleDefaults::width);
  setting.read = [](System& system, SettingValue value) {
    system.defaults.has_pixel_widths = value.text.ends_with(kPixels);
    if (system.defaults.has_pixel_widths) value.text.remove_suffix(kPixels.size());
    system.defaults.width = kWidth.read(value);
  };
  setting.write = [](const System& system) {
    const TurtleDefaults& given = system.defaults;
    return kWidth.write(given.width) + (given.has_pixel_widths && given.width > 0 ? " pixels" : "");
  };
  return setting;
}

/// The setting `iterations`. It is one number in a file, and a whole part and a fraction in a
/// System.
Setting generations(Setting setting) {
  static constexpr Number<> kCount{"the iteration count", "from 0 to 1000000", 0, kMaxIterations};
  setting.read = [](System& system, const SettingValue& value) {
    set_generation(system, kCount.read(value));
  };
  setting.check = [](const System& system) {
    Number<>{"the fraction of a generation", "from 0 up to 1", 0, std::nextafter(1.0, 0.0)}.check(
        system.fraction);
    kCount.check(generation_of(system));
  };
  setting.write = [](const System& system) { return kCount.write(generation_of(system)); };
  setting.follow = [](System& system, const System& before, const System& after) {
    if (generation_of(system) == generation_of(before))
      set_generation(system, generation_of(after));
  };
  return setting;
}

std::vector<Setting> settings_of_the_system() {
  return {
      bound({"name", Form::text, kJsonTop, {}, true}, Verbatim{}, &System::name),
      module_names("module modules", &System::modules),
      module_names("organ organs", &System::organs),
      bound(
          {"angle angle_deg delta theta turn_angle turning_angle angle_increment rotation_angle "
           "angle_degrees branching_angle turn rotation winkel ángulo Ángulo ângulo Ângulo angolo",
           Form::degrees,
           {Setting::Json::Place::top, false, "angle_deg angle",
            "delta theta turn_angle turning_angle angle_degrees degrees turn rotation ang"},
           {"System", "DEG", "The turn of + and -"},
           true},
          Number<>{"the angle", "a finite number", -kAny, kAny}, &System::angle),
      generations(
          {"iterations num_iters order depth generations iteration levels level recursions "
           "derivation_length iter iters num_iterations number_of_iterations recursion_depth "
           "max_iterations itérations iterationen iteraciones iterações iterazioni",
           Form::number,
           {Setting::Json::Place::top, false, "num_iters iterations",
            "n generations depth order iters iteration num_iterations max_iterations levels "
            "level steps iter n_iter num_iter n_iterations gens recursions"},
           {"System", "N", "How many generations to derive; 2.5 is halfway from 2 to 3", "-n"},
           true}),
      bound({"variants",
             Form::number,
             kNewerJsonTop,
             {"System", "V",
              "Draw a stochastic system from V variants of each symbol, which gives it any depth"}},
            Whole{"the number of variants", "a whole number from 1 to 65536, or 0 for none", 0,
                  kMaxVariants},
            &System::variants),
      bound({"turtle",
             Form::text,
             kJsonTop,
             {"System", "", "What symbols do (default with --axiom: abop)"},
             true},
            Keyword<Turtle>{{"all", Turtle::all},
                            {"abop", Turtle::abop},
                            {"case", Turtle::letter_case},
                            {"fractint", Turtle::fractint},
                            {"houdini", Turtle::houdini},
                            {"cpfg", Turtle::cpfg},
                            {"bourke", Turtle::bourke}},
            &System::turtle),
      bound({"draw", Form::symbols, kJsonTop}, Verbatim{}, &System::draw),
      bound({"move", Form::symbols, kJsonTop}, Verbatim{}, &System::move),
      bound({"plus", Form::text, kJsonTop, {}, true},
            Keyword<Side>{{"left", Side::left}, {"right", Side::right}}, &System::plus),
      bound({"heading", Form::degrees, kJsonTop, {}, true},
            Number<>{"the heading", "a finite number", -kAny, kAny}, &System::heading),
      bound({"step step_length step_size line_length segment_length length distance",
             Form::number,
             kJsonTop,
             {},
             true},
            Number<>{"the step", "between 1e-30 and 1e30", 1e-30, 1e30}, &System::step),
      bound({"ignore context_ignore", Form::symbols, kNewerJsonTop}, Verbatim{}, &System::ignore),
      bound({"consider", Form::symbols}, Verbatim{}, &System::consider),
      bound({"precedence", Form::text},
            Keyword<Precedence>{{"context", Precedence::context}, {"order", Precedence::order}},
            &System::precedence),
      // This key is accepted but ignored, since the weights say whether a system is stochastic.
      {.names = "stochastic",
       .form = Form::text,
       .read = [](System& /*system*/, const SettingValue& /*value*/) {}}};
}

std::vector<Setting> settings_of_the_turtle() {
  const auto of_turtle = [](std::string_view names, const Number<>& type, auto member) {
    return bound({names, Form::number}, type, &System::defaults, member);
  };
  return {
      of_turtle("step_scale step_size_scale", kFactor, &TurtleDefaults::step_scale),
      // Paul Bourke's name for it, which also selects his turtle.
      read_only(of_turtle("length_factor", kFactor, &TurtleDefaults::step_scale)),
      of_turtle("width_scale thickness_scale", kFactor, &TurtleDefaults::width_scale),
      of_turtle("angle_scale", kFactor, &TurtleDefaults::angle_scale),
      of_turtle("gravity", {"the gravity", "within 1e30 of 0", -1e30, 1e30},
                &TurtleDefaults::gravity),
      of_turtle("width_step", {"the width's step", "within 1e30 of 0", -1e30, 1e30},
                &TurtleDefaults::width_step),
      first_width(),
      bound({"tropism", Form::text}, Numbers<4>{"4 numbers for a tropism, such as 0 -1 0 0.2"},
            &System::tropism),
      bound({"first_color first_colour", Form::number},
            Whole{"the first colour", "a whole number from 0 to 255", 0, 255}, &System::defaults,
            &TurtleDefaults::color),
      bound({"cylinder_sides", Form::number},
            Whole{"the number of sides", "a whole number from 3 to 256", 3, 256}, &System::defaults,
            &TurtleDefaults::sides),
      bound({"cylinder_twist", Form::text}, Keyword<bool>{{"off", false}, {"on", true}},
            &System::defaults, &TurtleDefaults::twists),
      listed({"cpfg_tropism", Form::text}, Pulls{}, &System::pulls),
      bound({"parameter_precision", Form::text}, Keyword<bool>{{"double", false}, {"single", true}},
            &System::has_single_parameters)};
}

std::vector<Setting> settings_of_the_shapes() {
  return {listed({"surface", Form::text}, Assets{"leaf = blade(length=2)", 100}, &System::surfaces),
          listed({"contour", Form::text}, Assets{"stem = circle", 100}, &System::contours),
          listed({"texture", Form::colours}, Assets{"leaf = leaf.png", 48}, &System::textures),
          attachments(),
          bound({"limbs",
                 Form::text,
                 kNewerJsonTop,
                 {"System", "", "Whether segments taper into each other (default capsules)"}},
                Keyword<Limbs>{{"capsules", Limbs::capsules}, {"smooth", Limbs::smooth}},
                &System::limbs)};
}

std::vector<Setting> settings_of_the_style() {
  const auto of_style = [](Setting setting, const auto& type, auto member) {
    setting.flag.group = setting.flag.help.empty() ? "" : "Picture";
    return bound(std::move(setting), type, &System::style, member);
  };
  return {
      of_style({"color colour",
                Form::colours,
                {Setting::Json::Place::style, false, "color colour"},
                {"", "C", "The line's colour: #rrggbb or a CSS name"}},
               Colour{}, &Style::color),
      of_style(
          {"background", Form::colours, kJsonStyle, {"", "C", "A colour, or none (default white)"}},
          Colour{{}, true}, &Style::background),
      of_style({"line_width",
                Form::pixels,
                kJsonStyle,
                {"", "PX",
                 "Or such as 0.3mm; default: to suit the figure. It scales the widths that a "
                 "turtle sets"}},
               Number<>{"the line width", "above 0 and at most 1000 pixels", kAboveZero, 1000},
               &Style::line_width),
      of_style({"shade",
                Form::text,
                kJsonStyle,
                {"", "",
                 "Colour by position in the word, bracket depth, ink per pixel, or position among "
                 "the segments in view"}},
               Keyword<Shade>{{"flat", Shade::flat},
                              {"path", Shade::path},
                              {"depth", Shade::depth},
                              {"density", Shade::density},
                              {"view", Shade::view}},
               &Style::shade),
      of_style({"gradient", Form::text, kNewerJsonStyle, {"", "", "The palette of --shade"}},
               Keyword<Gradient>{{"sunset", Gradient::sunset},
                                 {"forest", Gradient::forest},
                                 {"ocean", Gradient::ocean},
                                 {"ember", Gradient::ember},
                                 {"rainbow", Gradient::rainbow},
                                 {"grey", Gradient::grey}},
               &Style::gradient),
      of_style(
          {"colors colours", Form::colours, {Setting::Json::Place::style, false, "colors colours"}},
          Colours{}, &Style::colors),
      of_style({"camera",
                Form::text,
                kJsonStyle,
                {"", "AZ,EL", "For a 3D figure, in degrees (default 25,15)"}},
               Numbers<2>{"an azimuth and an elevation such as 30,15"}, &Style::camera),
      of_style({"eye",
                Form::text,
                kNewerJsonStyle,
                {"", "X,Y,Z", "Or stand here, even inside the figure"}},
               Numbers<3>{"a point such as 0,1.5,10"}, &Style::eye),
      of_style({"look_at",
                Form::text,
                kNewerJsonStyle,
                {"", "X,Y,Z", "What the eye faces (default: the figure's middle)"}},
               Numbers<3>{"a point such as 0,1.5,0"}, &Style::look_at),
      of_style({"sun",
                Form::text,
                kNewerJsonStyle,
                {"", "AZ,EL",
                 "Fix the sun in the world, in degrees (default: over your left shoulder)"}},
               Numbers<2>{"an azimuth and an elevation such as 120,20"}, &Style::sun),
      of_style({"ground",
                Form::colours,
                kNewerJsonStyle,
                {"", "C", "The colour of an endless plane at y=0, which takes shadows"}},
               Colour{}, &Style::ground),
      of_style(
          {"lighting", Form::text, kNewerJsonStyle, {"", "", "Of a 3D figure (default shadows)"}},
          Keyword<Lighting>{{"none", Lighting::none},
                            {"simple", Lighting::simple},
                            {"shadows", Lighting::shadows}},
          &Style::lighting),
      of_style(
          {"perspective",
           Form::degrees,
           kNewerJsonStyle,
           {"", "DEG", "A 3D figure's vertical field of view (default: none, or 50 with --eye)"}},
          Number<>{"the field of view", "at most 150 degrees, or 0 for no perspective", 0, 150},
          &Style::perspective),
      palette(),
      of_style({"min_width",
                Form::pixels,
                kNewerJsonStyle,
                {"", "PX",
                 "Draw nothing narrower (default 0, unless the picture would be nearly blank)"}},
               Number<>{"the least width", "from 0 to 1000 pixels", 0, 1000}, &Style::min_width),
      of_style({"samples",
                Form::number,
                kNewerJsonStyle,
                {"", "N", "For each pixel of a figure with depth, widths or polygons (default 9)"}},
               Whole{"the samples of a pixel", "a whole number from 1 to 1024", 1, 1024},
               &Style::samples)};
}

/// A setting that unsets another member of the viewpoint when it is read, as `view_scale` replaces
/// `view_zoom`.
template <class Member>
Setting instead_of(Member Viewpoint::*other, Setting setting) {
  setting.read = [other, read = setting.read](System& system, const SettingValue& value) {
    read(system, value);
    system.style.viewpoint.*other = Viewpoint{}.*other;
  };
  return setting;
}

// Pastes have keys such as `scale` and `rotate` of their own, so these start with `view`.
std::vector<Setting> settings_of_the_viewpoint() {
  const auto of_view = [](std::string_view key, Form form, const char* placeholder,
                          std::string_view help, const auto& type, auto member) {
    return bound({key,
                  form,
                  kNewerJsonStyle,
                  {"Picture", placeholder, help, "", key.substr(key.find('_') + 1)}},
                 type, &System::style, &Style::viewpoint, member);
  };
  return {
      instead_of(&Viewpoint::at,
                 of_view("view_center", Form::text, "X,Y[,Z]",
                         "The middle of the view, in world units, with any number of digits",
                         LongPlace{}, &Viewpoint::center)),
      instead_of(
          &Viewpoint::center,
          of_view("view_at", Form::text, "K|P%",
                  "Or the start of segment K, from 0, or of the one that far through the figure",
                  Verbatim{}, &Viewpoint::at)),
      instead_of(
          &Viewpoint::scale,
          of_view("view_zoom", Form::number, "Z", "1 shows the whole figure; up to 1e300",
                  Number<>{"the zoom", "a number above 0", kAboveZero, kAny}, &Viewpoint::zoom)),
      instead_of(
          &Viewpoint::zoom,
          of_view("view_scale", Form::number, "PX", "Pixels per world unit, in place of --zoom",
                  Number<>{"the scale", "a number above 0", kAboveZero, kAny}, &Viewpoint::scale)),
      of_view("view_rotate", Form::degrees, "DEG",
              "Turn the picture about its centre, anticlockwise",
              Number<>{"the rotation", "a finite number", -kAny, kAny}, &Viewpoint::rotation),
      of_view("view_cut", Form::text, "X,Y,Z",
              "Leave out what lies nearer than this point of a 3D figure", LongPlace{3},
              &Viewpoint::cut)};
}

}  // namespace

std::vector<std::string_view> Setting::json_names() const {
  return split_list(json.names.empty() ? name() : json.names);
}

std::string Setting::flag_name() const {
  std::string spelled = "--" + std::string(flag.name.empty() ? name() : flag.name);
  std::ranges::replace(spelled, '_', '-');
  return spelled;
}

std::optional<std::string> Setting::saved(const System& system) const {
  if (!write) return std::nullopt;
  std::optional<std::string> value = write(system);
  return is_always_saved || value != write(System{}) ? value : std::nullopt;
}

const std::vector<Setting>& all_settings() {
  static const std::vector<Setting> all = [] {
    std::vector<Setting> settings = settings_of_the_system();
    std::ranges::move(settings_of_the_turtle(), std::back_inserter(settings));
    std::ranges::move(settings_of_the_shapes(), std::back_inserter(settings));
    std::ranges::move(settings_of_the_style(), std::back_inserter(settings));
    std::ranges::move(settings_of_the_viewpoint(), std::back_inserter(settings));
    return settings;
  }();
  return all;
}

const Setting* find_setting(std::string_view name) {
  const auto found = std::ranges::find(all_settings(), name, &Setting::name);
  return found == all_settings().end() ? nullptr : &*found;
}

void check_settings(const System& system) {
  constexpr double kMostRoundsInAll = 1e7;
  try {
    for (const Setting& setting : all_settings()) {
      if (setting.check) setting.check(system);
    }
    if (has_limbs(system) && system.defaults.has_pixel_widths)
      throw InputError("smooth limbs need widths in steps, and not in pixels");
    checked_depth(system.homomorphism.depth);
    if (1.0 * checked_depth(system.decomposition.depth) * system.iterations > kMostRoundsInAll)
      throw InputError(
          "the iterations times the decomposition's maximum depth can be at most 10,000,000");
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(system.name), error.what()));
  }
}

bool looks_like_radians(double degrees) {
  return std::abs(degrees) < std::numbers::pi + 0.01 && degrees != std::floor(degrees);
}

}  // namespace lsys
