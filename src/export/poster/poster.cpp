#include "export/poster/poster.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <fstream>

#include "export/digest.hpp"
#include "export/poster/tile.hpp"
#include "grammar/text.hpp"

namespace lsys {
namespace {

using Path = std::filesystem::path;

constexpr const char* kDigestFile = "settings";
constexpr std::uint32_t kSmallestTile = 32;

Path folder_of(const std::string& dzi) { return Path(dzi).replace_extension() += "_files"; }
Path draft_of(const Path& folder) { return Path(folder) += ".part"; }

/// Whether a folder holds nothing but what a poster has, so that it may be replaced.
bool holds_only_tiles(const Path& folder) {
  if (!exists(symlink_status(folder))) return true;
  const auto is_of_a_poster = [](const std::filesystem::directory_entry& entry) {
    const std::string name = entry.path().filename();
    const std::string_view rest =
        std::string_view(name).substr(std::min(name.find_first_not_of("0123456789_"), name.size()));
    if (entry.is_directory()) return rest.empty();
    return (rest == ".png" && rest != name) || name == kDigestFile || name.starts_with(".lsys-");
  };
  return is_directory(symlink_status(folder)) &&
         std::all_of(std::filesystem::recursive_directory_iterator(folder), {}, is_of_a_poster);
}

/// Turns the errors of the file system into ours.
void with_folders(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(fmt::format("cannot write {}: {}", in_quotes(error.path1().string()),
                            error.code().message()));
  }
}

void check_poster(Scene& scene, const Output& output, Demand disk) {
  if (!disk.free_bytes || !ascii_lower(output.path).ends_with(".dzi"))
    throw InputError(
        "a poster is a folder of tiles beside NAME.dzi, so it needs such a name on a disk");
  with_folders([&] {
    for (const Path& folder : {folder_of(output.path), draft_of(folder_of(output.path))}) {
      if (!holds_only_tiles(folder))
        throw InputError(in_quotes(folder.string()) +
                         " holds more than a poster's tiles; name another file to write");
    }
  });
  scene.guard_picture();
}

void write_poster(Scene& scene, const Output& output, OutputFile& file) {
  const Poster poster(scene, output);
  poster.begin();
  for (std::uint32_t level = poster.top_level() + 1; level-- > 0;) poster.draw(level, {});
  poster.finish(file);
}

/// Each pixel counts by its alpha.
void mix_four(const std::array<const std::uint8_t*, 4>& pixels, std::size_t channels,
              std::uint8_t* mean) {
  if (channels == 3) {
    for (std::size_t c = 0; c < 3; ++c)
      mean[c] = (pixels[0][c] + pixels[1][c] + pixels[2][c] + pixels[3][c] + 2) / 4;
    return;
  }
  std::array<unsigned, 4> sums{};
  for (const std::uint8_t* const pixel : pixels) {
    for (std::size_t c = 0; c < 4; ++c) sums[c] += pixel[3] * (c < 3 ? pixel[c] : 1U);
  }
  for (std::size_t c = 0; c < 3; ++c)
    mean[c] = sums[3] > 0 ? (sums[c] + sums[3] / 2) / sums[3] : pixels[0][c];
  mean[3] = (sums[3] + 2) / 4;
}

}  // namespace

Poster::Poster(Scene& scene, const Output& output)
    : scene_(scene),
      shot_(scene.shot(output.view, Medium::pixels)),
      top_level_(std::bit_width(std::max(shot_.frame.width, shot_.frame.height) - 1)),
      folder_(folder_of(output.path)),
      draft_(draft_of(folder_)) {
  const Options& options = scene.options();
  const std::size_t row_bytes = std::size_t{shot_.frame.width} * shot_.frame.channels();
  while (tile_ > kSmallestTile && tile_ * row_bytes > options.memory / 3) tile_ /= 2;
  Output named = output;
  named.format = kDziFormat.name;
  const Population& plants = options.population;
  digest_ = digest_of(fmt::format("{} {} {} {}:{} {} {} {} {}", digest_of(scene.system()),
                                  digest_of(named, options), tile_, options.segments.from,
                                  options.segments.to, plants.count, plants.seeds,
                                  plants.scatter.value_or(std::array{-1.0, -1.0}), plants.drawn));
}

ImageSize Poster::size_at(std::uint32_t level) const {
  const auto side = [&](std::uint32_t full) { return ((full - 1) >> (top_level_ - level)) + 1; };
  return {side(shot_.frame.width), side(shot_.frame.height), shot_.frame.channels()};
}

ImageSize Poster::size_of_tile(std::uint32_t level, std::size_t column, std::size_t row) const {
  const ImageSize whole = size_at(level);
  return {std::min<std::uint32_t>(tile_, whole.width - column * tile_),
          std::min<std::uint32_t>(tile_, whole.height - row * tile_), whole.channels};
}

Path Poster::path_of(std::uint32_t level, std::size_t column, std::size_t row) const {
  return draft_ / fmt::format("{}/{}_{}.png", level, column, row);
}

void Poster::begin() const {
  std::string found;
  std::ifstream(draft_ / kDigestFile) >> found;
  if (found == digest_) return;
  with_folders([&] { remove_all(draft_); });
  OutputFile file(draft_ / kDigestFile, {});
  file.write(digest_);
  file.commit();
}

std::vector<std::size_t> Poster::missing_rows(std::uint32_t level, Share share) const {
  // Each process gets several runs of rows, since the ink is seldom even.
  constexpr std::size_t kRunsEach = 4;
  const ImageSize size = size_at(level);
  const std::size_t run = tiles_in(size.height) / (kRunsEach * share.count) + 1;
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < tiles_in(size.height); ++row) {
    if (row / run % share.count != share.index) continue;
    std::size_t column = 0;
    while (column < tiles_in(size.width) && is_whole_tile(path_of(level, column, row))) ++column;
    if (column < tiles_in(size.width)) rows.push_back(row);
  }
  return rows;
}

void Poster::draw(std::uint32_t level, Share share) const {
  const std::vector<std::size_t> rows = missing_rows(level, share);
  if (rows.empty()) return;
  if (level == top_level_) return paint(rows);
  const auto report = scene_.reporter("shrinking", "rows", std::log10(rows.size()));
  for (const std::size_t row : rows) {
    scene_.poll();
    scene_.workers().for_each(tiles_in(size_at(level).width),
                              [&](std::size_t column) { halve(level, column, row); });
    report(1);
  }
}

void Poster::paint(const std::vector<std::size_t>& rows) const {
  const ImageSize size = size_at(top_level_);
  std::vector<kernels::Interval> runs;
  for (const std::size_t row : rows) {
    if (runs.empty() || runs.back().end != row * tile_) runs.push_back({row * tile_, 0});
    runs.back().end = std::min<std::size_t>((row + 1) * tile_, size.height);
  }
  const std::size_t row_bytes = std::size_t{size.width} * size.channels;
  std::vector<std::uint8_t> strip(std::min(tile_, size.height) * row_bytes);
  auto row = rows.begin();
  std::size_t held = 0;
  const auto write = [&](std::size_t column) {
    const ImageSize tile = size_of_tile(top_level_, column, *row);
    const Path path = path_of(top_level_, column, *row);
    if (is_whole_tile(path)) return;
    write_tile(path, tile, [&](std::size_t y, std::uint8_t* bytes) {
      std::copy_n(&strip[y * row_bytes + column * tile_ * size.channels],
                  tile.width * size.channels, bytes);
    });
  };
  const auto take = [&](std::size_t count, const RowSource& source) {
    for (std::size_t first = 0; first < count;) {
      const std::size_t wanted = size_of_tile(top_level_, 0, *row).height;
      const std::size_t taken = std::min(count - first, wanted - held);
      scene_.workers().for_each(
          taken, [&](std::size_t y) { source(first + y, &strip[(held + y) * row_bytes]); });
      first += taken;
      if ((held += taken) < wanted) return;
      scene_.workers().for_each(tiles_in(size.width), write);
      held = 0;
      ++row;
    }
  };
  paint_rows(shot_, take, runs);
}

void Poster::halve(std::uint32_t level, std::size_t column, std::size_t row) const {
  const Path path = path_of(level, column, row);
  if (is_whole_tile(path)) return;
  const ImageSize size = size_of_tile(level, column, row);
  const ImageSize above = size_at(level + 1);
  const std::size_t channels = size.channels;
  std::vector<std::uint8_t> pixels(std::size_t{size.width} * size.height * channels);
  for (std::size_t quarter = 0; quarter < 4; ++quarter) {
    const std::size_t its_column = 2 * column + quarter % 2;
    const std::size_t its_row = 2 * row + quarter / 2;
    if (its_column >= tiles_in(above.width) || its_row >= tiles_in(above.height)) continue;
    const ImageSize its = size_of_tile(level + 1, its_column, its_row);
    const std::vector<std::uint8_t> large = read_tile(path_of(level + 1, its_column, its_row), its);
    // An odd last row or column counts twice.
    const auto at = [&](std::uint32_t x, std::uint32_t y) {
      return &large[(std::size_t{std::min(y, its.height - 1)} * its.width +
                     std::min(x, its.width - 1)) *
                    channels];
    };
    for (std::uint32_t y = 0; y < its.height; y += 2) {
      std::uint8_t* mean =
          &pixels[((quarter / 2 * tile_ + y) / 2 * size.width + quarter % 2 * tile_ / 2) *
                  channels];
      for (std::uint32_t x = 0; x < its.width; x += 2, mean += channels)
        mix_four({at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)}, channels, mean);
    }
  }
  write_tile(path, size, [&](std::size_t y, std::uint8_t* bytes) {
    std::copy_n(&pixels[y * size.width * channels], size.width * channels, bytes);
  });
}

void Poster::finish(OutputFile& file) const {
  file.write(fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<Image xmlns="http://schemas.microsoft.com/deepzoom/2008" Format="png" Overlap="0" TileSize="{}">
  <Size Width="{}" Height="{}"/>
</Image>
)",
                         tile_, shot_.frame.width, shot_.frame.height));
  with_folders([&] {
    // The older tiles go within the draft, so that a kill leaves nothing that the next run
    // overlooks.
    const Path older = draft_ / "_";
    remove_all(older);
    if (exists(folder_)) rename(folder_, older);
    rename(draft_, folder_);
    remove_all(folder_ / "_");
    remove(folder_ / kDigestFile);
  });
}

const Format kDziFormat{"dzi", /*is_binary=*/false, Holds::picture, check_poster, write_poster};

}  // namespace lsys
