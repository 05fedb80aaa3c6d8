#include "export/population/plant_arrays.hpp"

#include <fmt/format.h>

#include <numeric>

#include "export/population/plant_stream.hpp"
#include "export/population/specimen_stream.hpp"
#include "grammar/text.hpp"
#include "readers/drawn_values.hpp"
#include "scene/organs.hpp"

namespace lsys {
namespace {

std::string name_of_drawn(const std::string& name) {
  return is_drawn_flag(name) ? name.substr(2) : "constant_" + name;
}

/// NumPy's strings have a fixed number of UTF-32 characters.
PlantArray array_of_kinds(const System& system) {
  std::vector<std::u32string> names;
  for (const std::string& kind : organ_kinds(system)) {
    names.emplace_back();
    for (std::size_t at = 0; at < kind.size(); at += character_at(kind, at).size)
      names.back() += character_at(kind, at).code;
  }
  const std::size_t longest = std::ranges::max(names, {}, &std::u32string::size).size();
  PlantArray array{{"kinds", fmt::format("<U{}", longest)}, nullptr};
  for (std::u32string& name : names) {
    name.resize(longest);
    array.head += as_text<char32_t>(name);
  }
  return array;
}

void fill_draws(const Scene& scene, const ArraySink& sink) {
  const Options& options = scene.options();
  const DrawnValues drawn(scene.system(), options.population.drawn);
  const kernels::Tiling parts{options.population.size(), 1 << 12};
  for (std::size_t part = 0; part < parts.tiles(); ++part) {
    scene.poll();
    const kernels::Interval plants = parts[part];
    const std::size_t count = plants.end - plants.begin, stride = drawn.names().size();
    sink.on_host(
        "seed", column_of(count, [&](std::size_t i) { return options.seed_of(plants.begin + i); }));
    std::vector<double> values;
    for (std::size_t i = plants.begin; i < plants.end; ++i) drawn.draw(options.seed_of(i), values);
    for (std::size_t first = 0; first < stride;) {
      const std::size_t width = drawn_numbers(drawn.names()[first]);
      sink.on_host(name_of_drawn(drawn.names()[first]),
                   column_of(count * width, [&](std::size_t i) {
                     return values[i / width * stride + first + i % width];
                   }));
      first += width;
    }
  }
}

template <class Line>
void fill_segments_as(Scene& scene, const Arrays& wanted, std::uint64_t first_row,
                      const ArraySink& sink) {
  stream_plants<Line>(scene, {wanted.details, true}, [&](const PlantRows<Line>& rows) {
    const auto put = [&](std::string_view name, auto field) {
      sink.on_host(name, column_of(rows.details.size(),
                                   [&](std::size_t i) { return rows.details[i].*field; }));
    };
    if (wanted.segments) sink.on_host("segments", as_text(rows.lines));
    if (wanted.details) {
      put("parent", &PlantDetails::parent);
      put("width", &PlantDetails::width);
      put("bracket_depth", &PlantDetails::depth);
      put("color_index", &PlantDetails::color_index);
    }
    sink.on_host("segment_offset", column_of(rows.ends.size(), [&](std::size_t i) {
                   return first_row + rows.ends[i];
                 }));
  });
}

}  // namespace

std::size_t PlantArray::row_bytes() const {
  const std::size_t item = std::stoul(type.substr(2)) * (type[1] == 'U' ? sizeof(char32_t) : 1);
  return std::accumulate(row_shape.begin(), row_shape.end(), item, std::multiplies());
}

std::vector<PlantArray> arrays_of(const Scene& scene, const Output& output) {
  constexpr auto kPlants = &ArraySizes::plants, kFigures = &ArraySizes::figures,
                 kSegments = &ArraySizes::segments, kOrgans = &ArraySizes::organs;
  const Arrays& wanted = output.arrays;
  const std::size_t width = view_of_arrays(output).width, height = view_of_arrays(output).height;
  const std::size_t points = wanted.point_count, axes = scene.features().is_3d ? 3 : 2;
  const std::string zero(sizeof(std::int64_t), '\0');
  std::vector<PlantArray> arrays;
  const auto add_if = [&](bool is_wanted, std::initializer_list<PlantArray> more) {
    if (is_wanted) arrays.insert(arrays.end(), more);
  };
  add_if(wanted.normal, {{{"normal", "<f4", {height, width, 3}}, kFigures}});
  add_if(wanted.color, {{{"color", "|u1", {height, width, 4}}, kFigures}});
  add_if(wanted.depth, {{{"depth", "<f4", {height, width}}, kFigures}});
  add_if(wanted.organ, {{{"organ", "<i4", {height, width}}, kFigures}});
  add_if(wanted.segments,
         {{{"segments", fmt::format("<f{}", real_bytes(output)), {2, axes}}, kSegments}});
  add_if(wanted.points, {{{"points", "<f4", {points, 3}}, kFigures},
                         {{"point_normal", "<f4", {points, 3}}, kFigures},
                         {{"point_organ", "<i4", {points}}, kFigures}});
  add_if(wanted.details, {{{"parent", "<i8"}, kSegments},
                          {{"width", "<f4"}, kSegments},
                          {{"bracket_depth", "<i4"}, kSegments},
                          {{"color_index", "|u1"}, kSegments}});
  add_if(wanted.organs, {{{"organ_area", "<f8"}, kOrgans},
                         {{"organ_length", "<f8"}, kOrgans},
                         {{"organ_kind", "<i4"}, kOrgans},
                         {{"organ_parent", "<i4"}, kOrgans},
                         {{"organ_offset", "<i8"}, kPlants, zero},
                         array_of_kinds(scene.system())});
  add_if(wanted.has_pictures(),
         {{{"extrinsics", "<f8", {4, 4}}, kFigures}, {{"intrinsics", "<f8", {3, 3}}, kFigures}});
  add_if(wanted.segments || wanted.details, {{{"segment_offset", "<i8"}, kPlants, zero}});
  arrays.push_back({{"seed", "<u8"}, kPlants});
  for (const auto& [name, expression] : scene.options().population.drawn) {
    arrays.push_back({{name_of_drawn(name), "<f8"}, kPlants});
    if (drawn_numbers(name) > 1) arrays.back().row_shape.push_back(drawn_numbers(name));
  }
  return arrays;
}

ArraySizes known_sizes(const Scene& scene) {
  const Population& plants = scene.options().population;
  return {plants.size(), plants.scatter ? 1 : plants.size()};
}

ArraySizes count_rows(Scene& scene, const Output& output) {
  ArraySizes sizes = known_sizes(scene);
  if (output.arrays.segments || output.arrays.details)
    sizes.segments = scene.all_segments().get_ui();
  for (std::uint64_t plant = 0; output.arrays.organs && plant < sizes.plants; ++plant)
    scene.with_plant(
        plant, [&](Scene& alone) { sizes.organs += Organs(alone).rows.size(); }, nullptr);
  return sizes;
}

void guard_arrays(Scene& scene, const Output& output, Demand disk) {
  const Options& options = scene.options();
  const Arrays& wanted = output.arrays;
  if (has_range(options) || options.origin != Origin::world)
    throw InputError("a population has whole plants, so it takes no --range or --origin");
  check_view(output.view);
  double of_figure = 0;
  for (const PlantArray& array : arrays_of(scene, output)) {
    const auto bytes = static_cast<double>(array.row_bytes());
    disk.bytes_per_segment += array.rows == &ArraySizes::segments ? bytes : 0;
    of_figure += array.rows == &ArraySizes::figures ? bytes : 0;
  }
  if (2 * of_figure > static_cast<double>(options.memory))
    throw InputError(
        "the arrays of one plant do not fit --memory; raise it, or lower --size or --points");
  const double total = of_figure * static_cast<double>(known_sizes(scene).figures);
  if (disk.free_bytes && total > static_cast<double>(*disk.free_bytes) && !options.force)
    throw InputError(fmt::format(
        "these arrays take {:.3g} GB, and {:.3g} GB are free; lower --size, or take fewer seeds",
        total / 1e9, static_cast<double>(*disk.free_bytes) / 1e9));
  if (!wanted.segments && !wanted.details) return;  // Each plant then has a guard of its own.
  scene.guard().check({});
  scene.guard().check_drawing(disk);
}

void fill_arrays(Scene& scene, const Output& output, const ArraySizes& before,
                 const ArraySink& sink) {
  const Arrays& wanted = output.arrays;
  if (wanted.segments || wanted.details) {
    with_line_type(scene, output, [&]<class Line>(std::type_identity<Line>) {
      fill_segments_as<Line>(scene, wanted, before.segments, sink);
    });
  }
  if (wanted.has_pictures() || wanted.organs || wanted.points)
    stream_specimens(scene, output, before.organs, sink);
  fill_draws(scene, sink);
}

}  // namespace lsys
