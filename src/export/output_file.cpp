#include "export/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include <cerrno>
#include <functional>
#include <system_error>
#include <tuple>
#include <utility>

#include "grammar/text.hpp"
#include "lsys/error.hpp"

namespace lsys {
namespace {

namespace fs = std::filesystem;

bool is_null_device(int descriptor) {
  struct stat own {};
  struct stat null {};
  return fstat(descriptor, &own) == 0 && stat("/dev/null", &null) == 0 && S_ISCHR(own.st_mode) &&
         own.st_rdev == null.st_rdev;
}

constexpr std::string_view kStandardOutput = "-";

/// Whether it names a descriptor that is open already. The link of a pipe leads to no path.
bool names_stream(const fs::path& path) {
  const std::string text = path.lexically_normal();
  return text == "/dev/stdout" || text == "/dev/stderr" || text.starts_with("/dev/fd/") ||
         text.starts_with("/proc/self/fd/");
}

/// The file that a write to `path` would reach, even if it does not exist yet.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && !names_stream(path) && fs::is_symlink(path, error); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

/// Never takes the number of a closed standard stream, whose messages would land in the file.
int open_apart(const fs::path& path, int flags) {
  const int descriptor = ::open(path.c_str(), flags | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0 || descriptor > STDERR_FILENO) return descriptor;
  const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  close(descriptor);
  return moved;
}

/// The name of the hidden draft. It is the same in each run, so that the next run finds what a
/// killed one left.
fs::path draft_name(const fs::path& path) {
  const std::size_t hash = std::hash<std::string>{}(path.filename().string());
  return path.parent_path() / fmt::format(".lsys-{:016x}.part", hash);
}

}  // namespace

void Checksum::add(std::string_view more) {
  bytes += more.size();
  if (!more.empty()) crc = crc32_z(crc, reinterpret_cast<const Bytef*>(more.data()), more.size());
}

void Checksum::append(const Checksum& more) {
  bytes += more.bytes;
  crc = static_cast<std::uint32_t>(crc32_combine(crc, more.crc, static_cast<z_off_t>(more.bytes)));
}

OutputFile::OutputFile(const std::string& path, const std::vector<fs::path>& inputs,
                       bool keeps_checksum)
    : name_(path), keeps_checksum_(keeps_checksum) {
  if (path.empty()) throw InputError("the output's path is empty");
  path_ = path == kStandardOutput ? "/dev/stdout" : follow_links(fs::absolute(path));
  const bool is_stream = names_stream(path_);
  std::error_code error;
  // "new/../input.json" does not exist yet, but will once its folders are made.
  const fs::path eventual = is_stream ? path_ : fs::weakly_canonical(path_, error);
  const fs::file_status status = fs::status(error ? path_ : eventual, error);
  if (!is_stream && (fs::is_directory(status) || !path_.has_filename())) {
    throw InputError(in_quotes(path) + " is a folder; name a file to write");
  }
  for (const fs::path& input : inputs) {
    if (fs::is_regular_file(status) && fs::equivalent(eventual, input, error))
      throw InputError(in_quotes(path) + " is an input file; name another file to write");
  }
  in_place_ = is_stream || (fs::exists(status) && !fs::is_regular_file(status));
}

OutputFile::~OutputFile() {
  if (!draft_.empty() && owns_draft()) unlink(draft_.c_str());
  if (descriptor_ >= 0) close(descriptor_);
}

bool OutputFile::owns_draft() const {
  struct stat named {};
  struct stat own {};
  return stat(draft_.c_str(), &named) == 0 && fstat(descriptor_, &own) == 0 &&
         named.st_ino == own.st_ino;
}

void OutputFile::fail(int error) const {
  throw Error(fmt::format("cannot write {}: {}",
                          name_ == kStandardOutput ? "to standard output" : in_quotes(name_),
                          std::generic_category().message(error)));
}

std::optional<std::uint64_t> OutputFile::free_bytes() const {
  std::error_code error;
  if (sink_ || (in_place_ && !fs::is_regular_file(path_, error))) return std::nullopt;
  fs::path existing = path_;
  while (!fs::exists(existing, error) && existing.has_relative_path()) {
    existing = existing.parent_path();
  }
  struct statvfs disk {};
  if (statvfs(existing.c_str(), &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
  return std::uint64_t{disk.f_bavail} * disk.f_frsize;
}

bool OutputFile::is_terminal() const {
  return name_ == kStandardOutput && isatty(STDOUT_FILENO) != 0;
}

void OutputFile::open() {
  if (descriptor_ >= 0 || sink_) return;
  if (name_ == kStandardOutput) {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
  } else if (in_place_) {
    descriptor_ = open_apart(path_, O_APPEND | O_NOCTTY);
  } else {
    open_draft(/*needs_name=*/false);
  }
  if (descriptor_ < 0) fail(errno);
}

std::string OutputFile::open_for_sharing() {
  if (in_place_)
    throw InputError(in_quotes(name_) + " is not a regular file, which ranks could share");
  open_draft(/*needs_name=*/true);
  return draft_;
}

void OutputFile::open_for_seeking() {
  if (in_place_) throw InputError(in_quotes(name_) + " is not a regular file, which a film needs");
  open();
}

void OutputFile::open_draft(bool needs_name) {
  std::error_code error;
  fs::create_directories(path_.parent_path(), error);
  if (error) fail(error.value());
  struct stat older {};
  const bool replaces = stat(path_.c_str(), &older) == 0;
  if (replaces ? access(path_.c_str(), W_OK) != 0 : errno != ENOENT) fail(errno);

  // A file without a name vanishes however the process ends. Linking it later needs /proc.
  if (!needs_name && access("/proc/self/fd", X_OK) == 0) {
    descriptor_ = open_apart(path_.parent_path(), O_TMPFILE);
  }
  if (descriptor_ < 0) {
    claim_draft_name();
    descriptor_ = open_apart(draft_name(path_), O_CREAT | O_EXCL);
    if (descriptor_ < 0) fail(errno);
    draft_ = draft_name(path_);
  }
  // The lock marks the draft as alive. A shared one has none: on NFS it would block MPI's own
  // locks.
  if (!needs_name) flock(descriptor_, LOCK_EX | LOCK_NB);
  if (!replaces) return;
  // Only root can give a file away, but a member of its group can keep that.
  if (fchown(descriptor_, older.st_uid, older.st_gid) != 0)
    std::ignore = fchown(descriptor_, static_cast<uid_t>(-1), older.st_gid);
  fchmod(descriptor_, older.st_mode & 0777);
}

/// Removes a draft that a killed run left behind. One that is still being written holds a lock.
void OutputFile::claim_draft_name() {
  const fs::path draft = draft_name(path_);
  const int leftover = ::open(draft.c_str(), O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (leftover < 0) return;
  const bool is_alive = flock(leftover, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (!is_alive) unlink(draft.c_str());
  close(leftover);
  if (is_alive) throw Error("another lsys is writing " + in_quotes(name_));
}

void OutputFile::write(std::string_view bytes) {
  open();
  written_ += bytes.size();
  if (keeps_checksum_) checksum_.add(bytes);
  if (sink_) return sink_(bytes);
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::write_with_header(std::size_t header_bytes,
                                   const std::function<std::string(const ByteSink&)>& write_body) {
  const ByteSink append = [this](std::string_view bytes) { write(bytes); };
  open();
  if (in_place_ && !is_null_device(descriptor_)) {
    write(write_body([](std::string_view /*bytes*/) {}));
    write_body(append);
    return;
  }
  write(std::string(header_bytes, '\0'));
  checksum_ = {};
  const std::string header = write_body(append);
  for (std::size_t done = 0; done < header.size();) {
    const ssize_t written =
        pwrite(descriptor_, &header[done], header.size() - done, static_cast<off_t>(done));
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) done += static_cast<std::size_t>(written);
  }
  if (!keeps_checksum_) return;
  const Checksum body = std::exchange(checksum_, {});
  checksum_.add(header);
  checksum_ = {checksum_.bytes + body.bytes,
               static_cast<std::uint32_t>(
                   crc32_combine(checksum_.crc, body.crc, static_cast<z_off_t>(body.bytes)))};
}

void OutputFile::commit() {
  if (sink_) return;
  open();
  // Network file systems report a full disk only at a close.
  if (close(dup(descriptor_)) != 0) fail(errno);
  if (!in_place_) publish();
  close(std::exchange(descriptor_, -1));
}

void OutputFile::publish() {
  if (draft_.empty()) {
    claim_draft_name();
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    const auto link_as = [&](const fs::path& name) {
      return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
    };
    if (link_as(path_)) return;
    if (errno != EEXIST || !link_as(draft_name(path_))) fail(errno);
    draft_ = draft_name(path_);
  }
  // Else the new name could reach the disk before the bytes, and a power cut would lose both files.
  if (access(path_.c_str(), F_OK) == 0 && fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  if (!owns_draft()) throw Error("another lsys has started to write " + in_quotes(name_));
  if (rename(draft_.c_str(), path_.c_str()) != 0) fail(errno);
  draft_.clear();
}

}  // namespace lsys
