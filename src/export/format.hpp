// The one interface behind which every output format stands.
#pragma once

#include <string>
#include <string_view>

#include "engine/job.hpp"
#include "export/output_file.hpp"
#include "lsys/render.hpp"

namespace lsys {

struct Format {
  std::string_view name;  ///< Also its extension.
  bool is_binary;
  bool draws;
  /// Refuses what the format cannot do, or what is too large, without deriving anything.
  /// `disk` holds the free space.
  void (*check)(Job& job, const Output& output, Demand disk);
  void (*write)(Job& job, const Output& output, OutputFile& file);
};

extern const Format kNpyFormat;
extern const Format kPngFormat;
extern const Format kSvgFormat;
extern const Format kTxtFormat;

/// The format that `output` names, or else that of its path's extension.
const Format& format_of(const Output& output);

}  // namespace lsys
