// Each rank emits one range of the segments or of the plants, and writes it at its place in one
// shared draft. Of a poster, each draws some rows of tiles.
#include "cli/commands/render.hpp"

#include <mpi.h>

#include <array>
#include <filesystem>
#include <numeric>
#include <optional>

#include "cli/mpi/world.hpp"
#include "export/population/npz.hpp"
#include "export/poster/poster.hpp"
#include "grammar/source_map.hpp"
#include "grammar/text.hpp"
#include "job/outputs.hpp"

namespace lsys::cli {
namespace {

Share share_of(const World& world) {
  return {static_cast<std::size_t>(world.rank()), static_cast<std::size_t>(world.size())};
}

class SharedFile {
 public:
  /// Moves the process into the draft's folder: ROMIO takes what comes before a colon in a path for
  /// the name of a driver, and the draft's own name has none.
  SharedFile(const std::filesystem::path& draft, std::string name) : name_(std::move(name)) {
    std::error_code error;  // Every rank must get to the opening, which then fails.
    std::filesystem::current_path(draft.parent_path(), error);
    check(MPI_File_open(MPI_COMM_WORLD, draft.filename().c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL,
                        &file_));
  }
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile() {
    if (file_ != MPI_FILE_NULL) MPI_File_close(&file_);
  }

  void write(std::uint64_t offset, std::string_view bytes) {
    if (bytes.empty()) return;
    MPI_Status status;
    int written = 0;
    check(MPI_File_write_at(file_, static_cast<MPI_Offset>(offset), bytes.data(),
                            static_cast<int>(bytes.size()), MPI_BYTE, &status));
    MPI_Get_count(&status, MPI_BYTE, &written);
    if (static_cast<std::size_t>(written) != bytes.size()) check(MPI_ERR_NO_SPACE);
  }

  void close() { check(MPI_File_close(&file_)); }

 private:
  void check(int code) const {
    if (code == MPI_SUCCESS) return;
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    throw Error("cannot write " + in_quotes(name_) + ": " + text.data());
  }

  std::string name_;
  MPI_File file_ = MPI_FILE_NULL;
};

void write_segments(const World& world, std::optional<Job>& job, const Output& output,
                    const WriteAt& write) {
  const Options options = job.value().options();
  world.together([&] {
    with_recovery(options, [&](const Options& attempt) {
      if (attempt.backend != options.backend) job.emplace(System(job.value().system()), attempt);
      Job& selection = job.value().selection();
      expect_numbers_of(output, selection);
      format_of(output).write_share(selection, output, share_of(world), write);
    });
  });
}

/// Each rank counts its plants' segments and organs first, so that all know where theirs go.
void write_plants(const World& world, const Job& whole, const Output& output,
                  const WriteAt& write) {
  const auto [first, end] = share_of(world).of(whole.options().population.size());
  Options options = whole.options();
  options.seed += first;
  options.population.count = end - first;
  const auto with_own_plants = [&](const std::function<void(Job&)>& work) {
    world.together([&] {
      if (options.population.count == 0) return;
      with_recovery(options, [&](const Options& attempt) {
        Job job(whole.system(), attempt, Answer::output, whole.tuning());
        work(job);
      });
    });
  };
  std::vector<ArraySizes> shares(1);
  with_own_plants([&](Job& job) { shares[0] = count_rows(job, output); });
  shares = world.gathered(shares);
  const auto sum_before = [&](int rank) {
    return std::accumulate(shares.begin(), shares.begin() + rank, ArraySizes{});
  };
  const SharedNpz archive(whole, output, sum_before(world.size()));
  const ArraySizes before = sum_before(world.rank());
  std::vector<Checksum> sums(archive.members());
  with_own_plants([&](Job& job) { sums = archive.write_share(job, before, write); });
  sums = world.gathered(sums);
  world.together([&] {
    if (world.is_first()) archive.write_frame(sums, write);
  });
}

/// Only the first rank has the file.
void draw_poster(const World& world, Job& job, const Output& output,
                 std::optional<OutputFile>& file) {
  std::optional<Poster> poster;
  world.together([&] {
    poster.emplace(job, output);
    if (file) poster->begin();
  });
  for (std::uint32_t level = poster.value().top_level() + 1; level-- > 0;)
    world.together([&] { poster->draw(level, share_of(world)); });
  if (!file) return;
  poster.value().finish(*file);
  file->commit();
}

void render_together(const World& world, const RenderArguments& given) {
  const Options options = world.options(given.request);
  std::optional<Job> job;
  std::optional<OutputFile> file;
  Output output;
  std::string draft;
  world.together([&] {
    output = given.output();
    const Format& format = format_of(output);
    if (format.write_share == nullptr && &format != &kNpzFormat && &format != &kDziFormat)
      throw InputError("lsys-mpi render writes .npy, .npz, .ply or .dzi; lsys writes the rest");
    if (options.population.scatter && &format == &kNpzFormat)
      throw InputError("the ranks share an .npz of plants that are not scattered; lsys takes both");
    check_plants(options, format);
    check_variations({&output, 1});
    if (output.joined)
      throw InputError("the ranks cannot share a path's vertices; lsys takes --joined");
    if (given.request.file == "-")
      throw InputError("standard input reaches one rank only; name a file");
    job.emplace(given.request.system(), options, Answer::output, world.tuning());
    if (!world.is_first()) return;
    file.emplace(output.path, inputs_of(job->system()));
    format.check(source_for(format, *job), output, {.free_bytes = file->free_bytes()});
    if (&format != &kDziFormat) draft = file->open_for_sharing();
  });
  if (&format_of(output) == &kDziFormat) return draw_poster(world, job.value(), output, file);
  draft = World::shared(draft);

  std::optional<SharedFile> shared;
  world.together([&] { shared.emplace(draft, output.path); });
  const WriteAt write = [&](std::uint64_t offset, std::string_view bytes) {
    shared->write(offset, bytes);
  };
  &format_of(output) == &kNpzFormat ? write_plants(world, job.value(), output, write)
                                    : write_segments(world, job, output, write);
  world.together([&] { shared->close(); });
  if (file) file->commit();
}

}  // namespace

Run declare_mpi_render(const World& world, const Flags& flags) {
  const auto given = std::make_shared<RenderArguments>();
  given->declare(flags);
  return [given, &world](const auto& /*arguments*/) {
    render_together(world, *given);
    return 0;
  };
}

}  // namespace lsys::cli
