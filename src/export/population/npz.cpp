#include "export/population/npz.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "export/npy.hpp"

#include "export/population/zip_writer.hpp"

namespace lsys {
namespace {

/// Lists an array, and returns all that goes before the bytes of its first plant.
std::string add_to(ZipDirectory& directory, const PlantArray& array, const Checksum& body) {
  const std::string shape =
      fmt::format("{},{}{}", (array.head.size() + body.bytes) / array.row_bytes(),
                  array.row_shape.empty() ? "" : " ", fmt::join(array.row_shape, ", "));
  return directory.add(array.name + ".npy", npy_header(array.type, shape) + array.head, body);
}

std::size_t index_of(const std::vector<PlantArray>& arrays, std::string_view name) {
  return std::ranges::find(arrays, name, &PlantArray::name) - arrays.begin();
}

/// The first array goes straight to the file, and the others wait.
void write_npz(Scene& scene, const Output& output, OutputFile& file) {
  const std::vector<PlantArray> arrays = arrays_of(scene, output);
  ZipDirectory blank;
  file.write_with_header(add_to(blank, arrays[0], {}).size(), [&](const ByteSink& sink) {
    Checksum first;
    std::vector<Spool> spools(arrays.size());
    fill_arrays(scene, output, {}, {[&](std::string_view name, std::string_view bytes) {
                  if (name != arrays[0].name) return spools[index_of(arrays, name)].add(bytes);
                  first.add(bytes);
                  sink(bytes);
                }});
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

SharedNpz::SharedNpz(const Scene& scene, const Output& output, ArraySizes whole)
    : output_(output), whole_(whole), arrays_(arrays_of(scene, output)) {
  ZipDirectory blank;
  std::uint64_t end = 0;
  for (const PlantArray& array : arrays_) {
    const std::uint64_t bytes = array.bytes(whole);
    starts_.push_back(end + add_to(blank, array, {bytes}).size());
    end = starts_.back() + bytes;
  }
}

std::vector<Checksum> SharedNpz::write_share(Scene& share, ArraySizes before,
                                             const WriteAt& write) const {
  std::vector<Checksum> sums(members());
  fill_arrays(share, output_, before, {[&](std::string_view name, std::string_view bytes) {
                const std::size_t i = index_of(arrays_, name);
                write(starts_[i] + arrays_[i].bytes(before) + sums[i].bytes, bytes);
                sums[i].add(bytes);
              }});
  return sums;
}

void SharedNpz::write_frame(std::span<const Checksum> of_shares, const WriteAt& write) const {
  ZipDirectory directory;
  std::uint64_t end = 0;
  for (std::size_t i = 0; i < members(); ++i) {
    Checksum body;
    for (std::size_t k = i; k < of_shares.size(); k += members()) body.append(of_shares[k]);
    if (body.bytes != arrays_[i].bytes(whole_))
      throw Error("the plants have not grown as they did when they were counted");
    write(end, add_to(directory, arrays_[i], body));
    end = starts_[i] + body.bytes;
  }
  write(end, directory.ending());
}

const Format kNpzFormat{"npz", /*is_binary=*/true, Holds::population, guard_arrays, write_npz};

}  // namespace lsys
