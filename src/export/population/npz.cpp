#include "export/population/npz.hpp"

#include <fmt/format.h>

#include "export/npy.hpp"
#include "export/population/plant_stream.hpp"
#include "export/population/zip_writer.hpp"
#include "readers/drawn_values.hpp"

namespace lsys {
namespace {

using NpzArray = SharedNpz::Array;
using PutInArray = std::function<void(std::size_t array, std::string_view bytes)>;

/// The largest comes first.
std::vector<NpzArray> arrays_of(const Scene& scene, const Output& output) {
  std::vector<NpzArray> arrays;
  const std::size_t axes = scene.features().is_3d ? 3 : 2;
  if (output.with_segments)
    arrays.push_back({"segments", fmt::format("<f{}", real_bytes(output)),
                      2 * axes * real_bytes(output), false, fmt::format(" 2, {}", axes)});
  if (output.with_details)
    arrays.insert(arrays.end(), {{"parent", "<i8", 8, false},
                                 {"width", "<f4", 4, false},
                                 {"bracket_depth", "<i4", 4, false},
                                 {"color_index", "|u1", 1, false}});
  arrays.insert(arrays.end(),
                {{"segment_offset", "<i8", 8, true, "", 1}, {"seed", "<u8", 8, true}});
  for (const auto& [name, expression] : scene.options().population.drawn)
    arrays.push_back({name == kDrawnAngle ? "angle" : "constant_" + name, "<f8", 8, true});
  return arrays;
}

/// Lists an array, and returns all that goes before the bytes of its first plant.
std::string add_to(ZipDirectory& directory, const NpzArray& array, const Checksum& body) {
  const std::string shape =
      fmt::format("{},{}", body.bytes / array.row_bytes + array.leading_rows, array.row_shape);
  return directory.add(
      array.name + ".npy",
      npy_header(array.type, shape).append(array.leading_rows * array.row_bytes, '\0'), body);
}

/// Hands over the scene's plants, in the order of `arrays_of`. They follow `first_row` segments.
template <class Line>
void fill_arrays_as(Scene& scene, const Output& output, std::uint64_t first_row,
                    const PutInArray& put) {
  const Options& options = scene.options();
  const DrawnValues drawn(scene.system(), options.population.drawn);
  std::uint64_t plants = 0;
  stream_plants<Line>(scene, {output.with_details, true}, [&](const PlantRows<Line>& rows) {
    std::size_t array = 0;
    const auto put_each = [&](std::size_t count, const auto& value_of) {
      std::vector<decltype(value_of(0))> values(count);
      for (std::size_t i = 0; i < count; ++i) values[i] = value_of(i);
      put(array++, as_text(std::span(std::as_const(values))));
    };
    const auto put_field = [&](auto field) {
      put_each(rows.details.size(), [&](std::size_t i) { return rows.details[i].*field; });
    };
    if (output.with_segments) put(array++, as_text(rows.lines));
    if (output.with_details) {
      put_field(&PlantDetails::parent);
      put_field(&PlantDetails::width);
      put_field(&PlantDetails::depth);
      put_field(&PlantDetails::color_index);
    }
    const std::size_t count = rows.ends.size();
    put_each(count, [&](std::size_t i) { return first_row + rows.ends[i]; });
    put_each(count, [&](std::size_t i) { return options.seed_of(plants + i); });
    std::vector<double> values;
    for (std::size_t i = 0; i < count; ++i) drawn.draw(options.seed_of(plants + i), values);
    const std::size_t names = drawn.names().size();
    for (std::size_t k = 0; k < names; ++k)
      put_each(count, [&](std::size_t i) { return values[i * names + k]; });
    plants += count;
  });
}

void fill_arrays(Scene& scene, const Output& output, std::uint64_t first_row,
                 const PutInArray& put) {
  with_line_type(scene, output, [&]<class Line>(std::type_identity<Line>) {
    fill_arrays_as<Line>(scene, output, first_row, put);
  });
}

void check_npz(Scene& scene, const Output& output, Demand disk) {
  for (const NpzArray& array : arrays_of(scene, output))
    disk.bytes_per_segment += array.is_by_plant ? 0 : static_cast<double>(array.row_bytes);
  guard_population(scene, disk);
}

/// The first array goes straight to the file, and the others wait.
void write_npz(Scene& scene, const Output& output, OutputFile& file) {
  const std::vector<NpzArray> arrays = arrays_of(scene, output);
  ZipDirectory blank;
  file.write_with_header(add_to(blank, arrays[0], {}).size(), [&](const ByteSink& sink) {
    Checksum first;
    std::vector<Spool> spools(arrays.size());
    fill_arrays(scene, output, 0, [&](std::size_t array, std::string_view bytes) {
      if (array > 0) return spools[array].add(bytes);
      first.add(bytes);
      sink(bytes);
    });
    ZipDirectory directory;
    std::string header = add_to(directory, arrays[0], first);
    for (std::size_t i = 1; i < arrays.size(); ++i) {
      sink(add_to(directory, arrays[i], spools[i].checksum()));
      spools[i].pour(sink);
    }
    sink(directory.ending());
    return header;
  });
}

}  // namespace

SharedNpz::SharedNpz(const Scene& scene, const Output& output, Size whole)
    : output_(output), whole_(whole), arrays_(arrays_of(scene, output)) {
  ZipDirectory blank;
  std::uint64_t end = 0;
  for (const Array& array : arrays_) {
    const std::uint64_t bytes = array.rows(whole) * array.row_bytes;
    starts_.push_back(end + add_to(blank, array, {bytes}).size());
    end = starts_.back() + bytes;
  }
}

std::vector<Checksum> SharedNpz::write_share(Scene& share, Size before,
                                             const WriteAt& write) const {
  std::vector<Checksum> sums(members());
  fill_arrays(share, output_, before.rows, [&](std::size_t i, std::string_view bytes) {
    write(starts_[i] + arrays_[i].rows(before) * arrays_[i].row_bytes + sums[i].bytes, bytes);
    sums[i].add(bytes);
  });
  return sums;
}

void SharedNpz::write_frame(std::span<const Checksum> of_shares, const WriteAt& write) const {
  ZipDirectory directory;
  std::uint64_t end = 0;
  for (std::size_t i = 0; i < members(); ++i) {
    Checksum body;
    for (std::size_t k = i; k < of_shares.size(); k += members()) body.append(of_shares[k]);
    if (body.bytes != arrays_[i].rows(whole_) * arrays_[i].row_bytes)
      throw Error("the plants have not grown as they did when they were counted");
    write(end, add_to(directory, arrays_[i], body));
    end = starts_[i] + body.bytes;
  }
  write(end, directory.ending());
}

const Format kNpzFormat{"npz", /*is_binary=*/true, Holds::population, check_npz, write_npz};

}  // namespace lsys
