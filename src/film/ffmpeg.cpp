#include "film/ffmpeg.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <system_error>

#include "grammar/color.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

// ffmpeg gets these as open files, so no name of the user's reaches its command line.
constexpr std::string_view kFilm = "file:/dev/fd/3";
constexpr std::string_view kPalette = "file:/dev/fd/4";
constexpr std::string_view kSpool = "file:/dev/fd/5";
constexpr std::string_view kAsPalette = "-f rawvideo -pixel_format bgra -video_size 16x16";

std::vector<std::string> words_of(const std::string& line) {
  const std::vector<std::string_view> words = split(line, ' ');
  return {words.begin(), words.end()};
}

/// It has no name, and is gone once it is closed.
int temporary_file() {
  std::string path = std::filesystem::temp_directory_path() / "lsys-XXXXXX";
  const int number = mkostemp(path.data(), O_CLOEXEC);
  if (number >= 0) unlink(path.c_str());
  return number;
}

[[noreturn]] void fail(const std::string& cause) {
  throw Error("ffmpeg could not make the film: " + cause);
}

}  // namespace

FilmEncoder::FilmEncoder(const FilmFormat& format, OutputFile& file)
    : format_(format), file_(file) {
  if (format.container == Container::gif) spool_.emplace(temporary_file());
  const std::vector<std::uint8_t> blank(std::size_t{format.width} * format.height *
                                        (format.background.alpha == 0 ? 4 : 3));
  add(blank);
  finish();
}

std::string FilmEncoder::encoding() const {
  // Browsers want colours at half the resolution, which needs even sides, and they read the colour
  // space from these tags. Since version 9, ffmpeg takes them from the frames alone.
  const bool is_clear = format_.background.alpha == 0;
  const std::string video = fmt::format(
      "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color={}@{},"
      "scale=out_color_matrix=bt709:flags=area+accurate_rnd,"
      "setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 -pix_fmt {} "
      "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1",
      to_hex(format_.background), is_clear ? 0 : 1, is_clear ? "yuva420p" : "yuv420p");
  switch (format_.container) {
    case Container::mp4:
      return fmt::format("{} -c:v libx264 -preset veryfast -crf 17 -movflags +faststart -f mp4 {}",
                         video, kFilm);
    case Container::webm:
      return fmt::format(
          "{} -c:v libvpx-vp9 -b:v 0 -crf 26 -deadline good -cpu-used 5 -row-mt 1 -f webm {}",
          video, kFilm);
    default:  // A GIF's one palette needs all frames, so they wait in a file, packed without loss.
      return fmt::format("-vf palettegen -pix_fmt bgra -f rawvideo {} -c:v qtrle -f mov {}",
                         kPalette, kSpool);
  }
}

void FilmEncoder::start(const std::string& work) {
  std::vector<std::string> arguments =
      words_of("ffmpeg -nostdin -y -loglevel error -xerror " + work);
  std::vector files{file_.descriptor(), palette_.number()};
  if (spool_) files.push_back(spool_->number());
  try {
    ffmpeg_.emplace(std::move(arguments), files);
  } catch (const std::system_error& error) {
    throw Error(
        fmt::format("a film needs the program ffmpeg, which cannot be run: {}. Install it (apt "
                    "install ffmpeg), "
                    "or write numbered frames, as in -o frames/%04d.png",
                    error.code().message()));
  }
}

void FilmEncoder::add(std::span<const std::uint8_t> frame) {
  if (!ffmpeg_)
    start(fmt::format("-f rawvideo -pixel_format {} -video_size {}x{} -framerate {} -i pipe:0 {}",
                      format_.background.alpha == 0 ? "rgba" : "rgb24", format_.width,
                      format_.height, format_.fps, encoding()));
  if (!ffmpeg_.value().write(frame))
    fail(ffmpeg_.value().finish().value_or("it stopped reading the frames"));
}

void FilmEncoder::wait() {
  const std::optional<std::string> failure = ffmpeg_.value().finish();
  ffmpeg_.reset();
  if (failure) fail(*failure);
}

void FilmEncoder::finish() {
  wait();
  if (spool_) {
    // A dither that spreads errors would shimmer from frame to frame.
    start(
        fmt::format("-r {} -f mov -i {} {} -i {} -lavfi "
                    "paletteuse=dither=bayer:bayer_scale=5:diff_mode=rectangle -f gif {}",
                    format_.fps, kSpool, kAsPalette, kPalette, kFilm));
    wait();
  }
  if (struct stat written{}; fstat(file_.descriptor(), &written) != 0 || written.st_size == 0)
    fail("it wrote nothing");
}

}  // namespace lsys
