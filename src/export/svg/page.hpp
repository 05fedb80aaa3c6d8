// What every SVG starts with.
#pragma once

#include <array>
#include <string>

#include "export/output_file.hpp"
#include "scene/frame.hpp"

namespace lsys {

/// The page's width and height in pixels. They are not rounded, so that a paper's sides keep their
/// exact ratio.
std::array<double, 2> page_size(const Frame& frame, const View& view);

/// The root element's opening tag, and the title. `attributes` holds at least the viewBox.
std::string open_svg(const System& system, const Frame& frame, const View& view,
                     const std::string& attributes);

/// Writes elements, each of which ends its line, with a long run of spaces every few megabytes.
/// libxml2 drops what it has read only where its buffer runs low between two elements, and gives
/// up once it holds 10 MB.
class ElementWriter {
 public:
  explicit ElementWriter(OutputFile& file) : file_(file) {}

  void write(std::string_view text);

 private:
  OutputFile& file_;
  std::size_t since_gap_ = 0;
};

}  // namespace lsys
