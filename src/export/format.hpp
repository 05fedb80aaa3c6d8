// The one interface behind which every output format stands.
#pragma once

#include <string>
#include <string_view>

#include "export/output_file.hpp"
#include "lsys/render.hpp"
#include "scene/scene.hpp"

namespace lsys {

/// One of `count` equal shares of a figure's segments.
struct Share {
  std::size_t index = 0;
  std::size_t count = 1;

  kernels::Interval of(std::uint64_t segments) const {
    const auto boundary = [&](std::size_t i) {
      return segments / count * i + std::min(i, segments % count);
    };
    return {boundary(index), boundary(index + 1)};
  }
};

using WriteAt = std::function<void(std::uint64_t offset, std::string_view bytes)>;
using WriteShare = void (*)(Scene& scene, const Output& output, Share part, const WriteAt& write);

enum class Holds { word, picture, geometry, population };

struct Format {
  std::string_view name;  ///< Also its extension.
  bool is_binary;
  Holds holds;
  /// Refuses what the format cannot do, or what is too large, without deriving anything.
  /// `disk` holds the free space.
  void (*check)(Scene& scene, const Output& output, Demand disk);
  void (*write)(Scene& scene, const Output& output, OutputFile& file);
  /// For a format of fixed-size records, which several processes can write at once. With a single
  /// part, the offsets run straight on.
  WriteShare write_share = nullptr;
  /// The flag that makes it write otherwise, if any.
  bool Output::*variation = nullptr;
};

template <WriteShare kWriteShare>
void write_whole(Scene& scene, const Output& output, OutputFile& file) {
  kWriteShare(scene, output, {},
              [&](std::uint64_t /*offset*/, std::string_view bytes) { file.write(bytes); });
}

template <class Record>
std::string_view as_text(std::span<const Record> records) {
  return {reinterpret_cast<const char*>(records.data()), records.size_bytes()};
}

/// Calls `work` with the type of the output's rows.
template <class Work>
void with_line_type(const Scene& scene, const Output& output, const Work& work) {
  const bool is_single = output.precision == Precision::float32;
  if (scene.features().is_3d)
    return is_single ? work(std::type_identity<Segment3<float>>())
                     : work(std::type_identity<Segment3<double>>());
  is_single ? work(std::type_identity<Segment<float>>())
            : work(std::type_identity<Segment<double>>());
}

inline unsigned real_bytes(const Output& output) {
  return output.precision == Precision::float32 ? 4 : 8;
}

inline TextSink text_sink(Scene& scene, OutputFile& file) {
  return {[&file](std::string_view text) { file.write(text); }, scene.workers().count() > 1};
}

/// Throws an InputError for `--shade density`. Formats that have no pixels call it.
void refuse_density(const Scene& scene);

extern const Format kDziFormat;
extern const Format kGlbFormat;
extern const Format kNpyFormat;
extern const Format kNpzFormat;
extern const Format kObjFormat;
extern const Format kPlyFormat;
extern const Format kPngFormat;
extern const Format kSvgFormat;
extern const Format kTxtFormat;

/// The names of all formats, as in "svg, png".
std::string format_names();

/// Throws an InputError where several plants would stand in one place.
void check_plants(const Options& options, const Format& format);
/// Throws an InputError for a flag such as --plot that none of the outputs' formats takes.
void check_variations(std::span<const Output> outputs);
/// A copy of `output` without the flags that its own format does not take.
Output without_other_variations(Output output);

/// Null if there is none of that name.
const Format* find_format(std::string_view name);
/// The format that `output` names, or else that of its path's extension.
const Format& format_of(const Output& output);

}  // namespace lsys
