#include "readers/cpfg/view_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "grammar/expression.hpp"
#include "grammar/text.hpp"
#include "readers/cpfg/preprocessor.hpp"

namespace lsys {
namespace {

/// The one named as the model is, or else the only one in its folder.
std::string name_of_view(const Reading& reading) {
  const std::filesystem::path& model = reading.file;
  if (model.empty()) return "";
  for (const auto& [name, text] : *reading.beside) {
    if (name.ends_with(".v")) return name;  // This is a second reading.
  }
  std::vector<std::string> names;
  std::error_code error;
  std::string own = model.stem().string() + ".v";
  if (std::filesystem::exists(model.parent_path() / own, error)) return own;
  for (std::filesystem::directory_iterator entry(model.parent_path(), error);
       !error && entry != std::filesystem::end(entry); entry.increment(error)) {
    if (entry->path().extension() == ".v") names.push_back(entry->path().filename().string());
  }
  return names.size() == 1 ? names[0] : "";
}

class ViewReader {
 public:
  ViewReader(const Reading& model, System& system) : model_(model), system_(system) {}

  void read(const Document& document, Passage line) {
    const std::size_t colon = line.text.find(':');
    if (colon == std::string_view::npos) return;
    const std::string key = ascii_lower(trim(line.text.substr(0, colon)));
    const Passage value = trimmed(line, colon + 1);
    const std::string text = ascii_lower(value.text);
    const auto number = [&] {
      return evaluate_constant(
          value.text.substr(0, std::min(text.find("pixel"), text.find("shaded"))), value.offset,
          {});
    };
    document.locating(value.offset, [&] {
      if (key == "angle increment") system_.angle = number();
      if (key == "angle factor") system_.angle = 360 / number();
      if (key == "initial line width") system_.defaults.width = std::max(number(), 0.0);
      if (key == "line width increment") system_.defaults.width_step = number();
      if (key == "initial elasticity") tropism_[3] = number();
      const std::vector<std::string_view> parts = split_list(value.text);
      for (std::size_t axis = 0;
           key == "tropism direction" && axis < std::min<std::size_t>(parts.size(), 3); ++axis)
        tropism_.at(axis) = evaluate_constant(parts[axis], value.offset, {});
    });
    if (tropism_[3] != 0) system_.tropism = tropism_;
    if (key == "initial line width") unit_ = text;
    has_cylinders_ |= key == "line style" && text == "cylinder";
    const bool is_left_out =
        key == "tropism" || key == "torque" || key == "contour" || key == "texture";
    if (is_left_out && model_.warn && left_out_.insert(key).second)
      model_.warn(document.point_at(trimmed(line).offset, in_quotes(key) + " is left out"));
  }

  bool has_pixel_widths() const {
    return unit_.ends_with("pixels") || (!unit_.ends_with("shaded") && !has_cylinders_);
  }

 private:
  const Reading& model_;
  System& system_;
  std::array<double, 4> tropism_{0, 1, 0, 0};
  std::string unit_;
  bool has_cylinders_ = false;
  std::set<std::string> left_out_;
};

}  // namespace

void read_view(const Reading& model, System& system) {
  TurtleDefaults& defaults = system.defaults;
  system.angle = 45;
  system.style.camera = {0, 0};
  defaults.width = 1;
  ViewReader reader(model, system);
  if (const std::string name = name_of_view(model); !name.empty()) {
    Reading view = model;
    view.document = std::make_shared<const Document>(read_beside(model, name));
    const Preprocessed text = preprocess(view);
    std::vector<std::filesystem::path>& included = edit_source(system).included;
    included.push_back(model.file.parent_path() / name);
    included.insert(included.end(), text.included.begin(), text.included.end());
    for (const auto& piece : text.pieces) {
      for (const Passage line : lines_of(piece->text)) reader.read(*piece, line);
    }
  }
  defaults.has_pixel_widths = reader.has_pixel_widths();
  // A screen shows no line thinner than a pixel.
  if (defaults.has_pixel_widths)
    system.style.line_width = defaults.width = std::clamp(defaults.width, 1.0, 1000.0);
}

}  // namespace lsys
