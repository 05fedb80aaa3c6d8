// A population as NumPy's arrays in one archive. See docs/populations.md.
#include <fmt/format.h>

#include <deque>

#include "export/format.hpp"
#include "export/npy.hpp"
#include "export/population/plant_stream.hpp"
#include "export/population/zip_writer.hpp"
#include "readers/drawn_values.hpp"

namespace lsys {
namespace {

/// An array of one dimension.
struct Column {
  std::string name;
  std::string_view type;
  Spool bytes{};
  std::uint64_t rows = 0;

  /// Adds `value_of(i)` for each i below `count`.
  template <class ValueOf>
  void add(std::size_t count, const ValueOf& value_of) {
    std::vector<decltype(value_of(0))> values(count);
    for (std::size_t i = 0; i < count; ++i) values[i] = value_of(i);
    bytes.add(as_text(std::span(std::as_const(values))));
    rows += count;
  }
};

/// All arrays but the segments.
class Columns {
 public:
  Columns(const Job& job, const Population& population)
      : options_(job.options()), population_(population), drawn_(job.system(), population.drawn) {
    for (const std::string& name : drawn_.names())
      all.push_back({name == kDrawnAngle ? "angle" : "constant_" + name, "<f8"});
    offsets_.add(1, [](std::size_t /*i*/) { return std::uint64_t{0}; });
    if (!population.with_details) return;
    for (const auto& [name, type] : {std::pair{"width", "<f4"},
                                     {"color_index", "|u1"},
                                     {"bracket_depth", "<i4"},
                                     {"parent", "<i8"}})
      all.push_back({name, type});
  }

  void add(std::span<const PlantDetails> details, std::span<const std::uint64_t> ends) {
    const std::uint64_t first = seeds_.rows;
    offsets_.add(ends.size(), [&](std::size_t i) { return ends[i]; });
    seeds_.add(ends.size(),
               [&](std::size_t i) { return population_.seed_of(first + i, options_); });
    std::vector<double> values;
    for (std::size_t i = 0; i < ends.size(); ++i)
      drawn_.draw(population_.seed_of(first + i, options_), values);
    const std::size_t drawn = drawn_.names().size();
    for (std::size_t k = 0; k < drawn; ++k)
      all[2 + k].add(ends.size(), [&](std::size_t i) { return values[i * drawn + k]; });
    if (!population_.with_details) return;
    all.end()[-4].add(details.size(), [&](std::size_t i) { return details[i].width; });
    all.end()[-3].add(details.size(), [&](std::size_t i) { return details[i].color_index; });
    all.end()[-2].add(details.size(), [&](std::size_t i) { return details[i].depth; });
    all.end()[-1].add(details.size(), [&](std::size_t i) { return details[i].parent; });
  }

  std::deque<Column> all;

 private:
  const Options& options_;
  const Population& population_;
  DrawnValues drawn_;
  Column& offsets_ = all.emplace_back(Column{"segment_offset", "<i8"});
  Column& seeds_ = all.emplace_back(Column{"seed", "<u8"});
};

void check_npz(Job& job, const Output& output, Demand disk) {
  const Population population = output.population.value_or(Population{});
  disk.bytes_per_segment =
      (population.with_segments ? (job.features().is_3d ? 6.0 : 4.0) * real_bytes(output) : 0) +
      (population.with_details ? 17 : 0);
  guard_population(job, population, disk);
}

template <class Line>
void write_npz_as(Job& job, const Population& population, OutputFile& file) {
  const auto add_segments = [&](ZipDirectory& directory, const Checksum& body) {
    constexpr std::size_t kRealBytes = sizeof(kernels::RealOf<Line>);
    if (!population.with_segments) return std::string();
    return directory.add("segments.npy",
                         npy_header(fmt::format("<f{}", kRealBytes),
                                    fmt::format("{}, 2, {}", body.bytes / sizeof(Line),
                                                sizeof(Line) / kRealBytes / 2)),
                         body);
  };
  ZipDirectory blank;
  file.write_with_header(add_segments(blank, {}).size(), [&](const ByteSink& sink) {
    Columns columns(job, population);
    Checksum segments;
    stream_plants<Line>(
        job, population,
        [&](const PlantRows<Line>& rows) {
          columns.add(rows.details, rows.ends);
          if (!population.with_segments) return;
          segments.add(as_text(rows.lines));
          sink(as_text(rows.lines));
        },
        /*overlapped=*/true);
    ZipDirectory directory;
    std::string header = add_segments(directory, segments);
    for (Column& column : columns.all) {
      sink(directory.add(column.name + ".npy",
                         npy_header(column.type, fmt::format("{},", column.rows)),
                         column.bytes.checksum()));
      column.bytes.pour(sink);
    }
    sink(directory.ending());
    return header;
  });
}

void write_npz(Job& job, const Output& output, OutputFile& file) {
  with_line_type(job, output, [&]<class Line>(std::type_identity<Line>) {
    write_npz_as<Line>(job, output.population.value_or(Population{}), file);
  });
}

}  // namespace

const Format kNpzFormat{"npz", /*is_binary=*/true, Holds::population, check_npz, write_npz};

}  // namespace lsys
