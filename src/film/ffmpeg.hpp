// Films, by the program ffmpeg.
#pragma once

#include <optional>

#include "export/output_file.hpp"
#include "film/child_process.hpp"
#include "lsys/system.hpp"

namespace lsys {

enum class Container { mp4, webm, gif };

struct FilmFormat {
  Container container;
  std::uint32_t width;
  std::uint32_t height;
  double fps;
  Color background;  ///< With none, frames are RGBA, and else RGB.
};

/// It throws an Error, with ffmpeg's own messages, where that is missing or fails.
class FilmEncoder {
 public:
  /// It encodes a blank frame at once, so that most failures show before anything is drawn. The
  /// file must be open, and outlive it.
  FilmEncoder(const FilmFormat& format, OutputFile& file);

  /// Adds a frame, given as rows from the top.
  void add(std::span<const std::uint8_t> frame);
  /// The file is then whole, and ready to be committed.
  void finish();

 private:
  void start(const std::string& work);
  void wait();
  std::string encoding() const;

  FilmFormat format_;
  OutputFile& file_;
  Descriptor palette_ = Descriptor::in_memory();
  std::optional<Descriptor> spool_;  // A GIF's frames.
  std::optional<ChildProcess> ffmpeg_;
};

}  // namespace lsys
