#include "readers/cpfg/view_file.hpp"

#include <fmt/format.h>

#include <cmath>

#include "grammar/expression.hpp"
#include "grammar/setting_table.hpp"
#include "kernels/base/degrees.hpp"
#include "kernels/turtle/command.hpp"
#include "readers/cpfg/functions.hpp"
#include "readers/cpfg/materials.hpp"
#include "readers/cpfg/preprocessor.hpp"
#include "readers/files_beside.hpp"

namespace lsys {
namespace {

using kernels::Vector3;

/// The value of one line: some words, and perhaps labels such as "T:" with words of their own.
class ViewValue {
 public:
  explicit ViewValue(Passage value) : offset_(value.offset) {
    std::string label;
    for (std::string_view word : split_list(value.text)) {
      if (word.size() > 1 && word[1] == ':') {
        words_[label = ascii_lower(word.substr(0, 1))];
        word.remove_prefix(2);
      }
      if (!word.empty()) words_[label].push_back(word);
    }
  }

  bool has(const std::string& label) const { return words_.contains(label); }
  /// Empty if there is none.
  std::string word(std::size_t index, const std::string& label = "") const {
    return has(label) && index < words_.at(label).size() ? std::string(words_.at(label)[index])
                                                         : "";
  }
  double number(std::size_t index, double usual, const std::string& label = "") const {
    return word(index, label).empty() ? usual : evaluate_constant(word(index, label), offset_, {});
  }
  Vector3 vector(const std::string& label = "") const {
    return {number(0, 0, label), number(1, 0, label), number(2, 0, label)};
  }

 private:
  std::size_t offset_;
  std::map<std::string, std::vector<std::string_view>> words_;
};

std::array<double, 3> with_length(const Vector3& vector, double length) {
  const double factor = vector.length() > 0 ? length / vector.length() : 0;
  return {vector.x * factor, vector.y * factor, vector.z * factor};
}

class ViewReader {
 public:
  ViewReader(const Reading& model, System& system) : model_(model), system_(system) {}

  void read(const Document& document, Passage line) {
    const std::size_t colon = line.text.find(':');
    if (colon == std::string_view::npos) return;
    const std::string key = ascii_lower(trim(line.text.substr(0, colon)));
    const Passage value = trimmed(line, colon + 1);
    document.locating(value.offset, [&] {
      read_turtle(key, value);
      read_files(key, ViewValue(value), [&](std::string_view text) {
        if (model_.warn) model_.warn(document.point_at(value.offset, text));
      });
      read_camera(key, ViewValue(value));
    });
  }

  /// Returns the macros for the model.
  std::vector<std::string> finish() {
    TurtleDefaults& defaults = system_.defaults;
    defaults.has_pixel_widths =
        unit_.ends_with("pixels") || (!unit_.ends_with("shaded") && !has_cylinders_);
    // A screen shows no line thinner than a pixel.
    if (defaults.has_pixel_widths)
      system_.style.line_width = defaults.width = std::clamp(defaults.width, 1.0, 1000.0);
    if (!defaults.has_pixel_widths && tapers_) system_.limbs = Limbs::smooth;
    if (read_materials(model_, system_.style))
      defaults.color = static_cast<std::uint32_t>(std::clamp(first_colour_, 0.0, 255.0));
    for (const auto& [surface, number] : textures_of_surfaces_) {
      const auto texture = std::ranges::find(system_.textures, number, &Asset::name);
      if (texture != system_.textures.end())
        system_.textures.push_back({surface, std::string(texture->source)});
    }
    if (system_.pulls.size() < kernels::kMostPulls) system_.pulls.push_back(old_);
    place_camera();
    // Such a model often steps through time, so its word depends on how sums are rounded.
    system_.has_single_parameters = !functions_.empty() || !system_.files.empty();
    return define_functions(functions_, system_);
  }

 private:
  void read_turtle(const std::string& key, Passage value) {
    const std::string text = ascii_lower(value.text);
    const auto number = [&] {
      return evaluate_constant(
          value.text.substr(0, std::min(text.find("pixel"), text.find("shaded"))), value.offset,
          {});
    };
    const ViewValue fields(value);
    TurtleDefaults& defaults = system_.defaults;
    const auto set_sides = [&](double sides) {
      defaults.sides = static_cast<std::uint32_t>(std::clamp(sides, 3.0, 256.0));
    };
    if (key == "angle increment") system_.angle = number();
    if (key == "angle factor") system_.angle = 360 / number();
    if (key == "initial line width") defaults.width = std::max(number(), 0.0);
    if (key == "initial line width") unit_ = text;
    if (key == "line width increment") defaults.width_step = number();
    if (key == "line style") has_cylinders_ = text == "cylinder" || text == "polygon";
    if (key == "tapered lines") tapers_ = text != "off";
    if (key == "initial color") first_colour_ = fields.number(0, 0);
    if (key == "initial scale" && number() > 0) system_.step = number();
    if (key == "contour sides") set_sides(number());
    if (key == "polygonization level") set_sides(std::exp2(number() + 1));
    if (key == "twist of cylinders") defaults.twists = text == "on";
    if (key == "initial elasticity") old_.elasticity = number();
    if (key == "elasticity increment") old_.step = number();
    if (key == "tropism direction") old_.direction = with_length(fields.vector(), 1);
    if (key != "tropism" && key != "torque") return;
    if (system_.pulls.size() == kernels::kMostPulls)
      throw InputError(
          fmt::format("lsys takes at most {} tropisms and torques", kernels::kMostPulls));
    system_.pulls.push_back({key == "torque" ? Pull::Kind::torque : Pull::Kind::tropism,
                             with_length(fields.vector("t"), fields.number(0, 1, "i")),
                             fields.number(0, 0, "a"), fields.number(0, 0, "e"),
                             fields.number(0, 0, "s")});
  }

  void read_files(const std::string& key, const ViewValue& value,
                  const std::function<void(std::string_view)>& remark) {
    const auto add = [&](const char* setting, const std::string& name, const std::string& source) {
      find_setting(setting)->read(system_, {name + " = " + source, {}});
      attach_files(model_, system_);
    };
    if (key == "function")
      functions_.push_back(read_function_file(model_, value.word(0), value.number(1, 0)));
    if (key == "function set") functions_ = read_function_set(model_, value.word(0));
    if (key == "contour") add("contour", value.word(0), value.word(1));
    if (key == "surface" || key == "tsurface") {
      const bool has_quads = !value.word(4).empty();
      const std::string quads = has_quads
                                    ? fmt::format(", s={}, t={}", std::max(value.number(3, 0), 1.0),
                                                  std::max(value.number(4, 0), 1.0))
                                    : "";
      add("surface", "~" + value.word(0),
          fmt::format("{}(size={}{})", value.word(1), value.number(2, 1), quads));
      textures_of_surfaces_["~" + value.word(0)] = value.word(has_quads ? 5 : 3);
    }
    if (key == "line") remark("'line' is left out, and its segments are drawn as they are");
    if (key != "texture") return;
    const std::string number = std::to_string(++textures_);
    const std::string file = value.word(0, "f");
    if (const std::string kind = ascii_lower(std::filesystem::path(file).extension().string());
        kind == ".rgb" || kind == ".tga" || kind == ".rle")
      return remark(in_quotes(file) + " is left out; save it as a PNG");
    add("texture", number,
        fmt::format("{}(tinted={:d}, ratio={}, spread={:d})", file,
                    !value.word(0, "e").starts_with('d'),
                    std::clamp(value.number(0, 1, "r"), 1e-3, 1e3), value.has("s")));
  }

  void read_camera(const std::string& key, const ViewValue& value) {
    if (key == "viewpoint") eye_ = value.vector();
    if (key == "view reference point") target_ = value.vector();
    if (key == "twist") system_.style.viewpoint.rotation = value.number(0, 0) / 10;
    if (key == "projection") is_in_perspective_ = value.word(0) == "perspective";
    if (key == "viewing angle") field_of_view_ = value.number(0, 45);
    if (key == "scale factor") magnification_ = value.number(0, 1);
  }

  void place_camera() {
    Style& style = system_.style;
    const Vector3 back = eye_ - target_;
    style.camera = {std::atan2(back.x, back.z) / kernels::kRadiansPerDegree,
                    std::atan2(back.y, std::hypot(back.x, back.z)) / kernels::kRadiansPerDegree};
    if (!is_in_perspective_ || !(magnification_ > 0) || back.length() == 0) return;
    const Vector3 eye = target_ + back * (1 / magnification_);
    style.eye = {eye.x, eye.y, eye.z};
    style.look_at = {target_.x, target_.y, target_.z};
    style.perspective = std::clamp(field_of_view_, 1.0, 150.0);
  }

  const Reading& model_;
  System& system_;
  Pull old_{.kind = Pull::Kind::old};
  std::string unit_;
  bool has_cylinders_ = false;
  bool tapers_ = true;
  double first_colour_ = 128;
  std::vector<CpfgFunction> functions_;
  int textures_ = 0;
  std::map<std::string, std::string> textures_of_surfaces_;
  Vector3 eye_{0, 0, 1};
  Vector3 target_{0, 0, 0};
  bool is_in_perspective_ = false;
  double field_of_view_ = 45;
  double magnification_ = 1;
};

}  // namespace

std::string file_for_model(const Reading& model, std::string_view extension) {
  if (model.file.empty()) return "";
  for (const auto& [name, bytes] : *model.beside) {
    if (name.ends_with(extension)) return name;  // This is a second reading.
  }
  std::vector<std::string> names;
  std::error_code error;
  std::string own = model.file.stem().string().append(extension);
  if (std::filesystem::exists(model.file.parent_path() / own, error)) return own;
  for (std::filesystem::directory_iterator entry(model.file.parent_path(), error);
       !error && entry != std::filesystem::end(entry); entry.increment(error)) {
    if (entry->path().extension() == extension) names.push_back(entry->path().filename().string());
  }
  return names.size() == 1 ? names[0] : "";
}

std::vector<std::string> read_view(const Reading& model, System& system) {
  system.angle = 45;
  system.defaults.width = 1;
  ViewReader reader(model, system);
  if (const std::string name = file_for_model(model, ".v"); !name.empty()) {
    Reading view = model;
    view.document = std::make_shared<const Document>(read_beside(model, name));
    for (const auto& piece : preprocess(view).pieces) {
      for (const Passage line : lines_of(piece->text)) reader.read(*piece, line);
    }
  }
  return reader.finish();
}

}  // namespace lsys
