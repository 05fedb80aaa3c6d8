#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lsys {

struct Checksum {
  std::uint64_t bytes = 0;
  std::uint32_t crc = 0;  ///< CRC-32, as in zip and PNG.

  void add(std::string_view more);
  void append(const Checksum& more);
};

using ByteSink = std::function<void(std::string_view bytes)>;

/// Where bytes go. A regular file appears whole, at `commit`, or not at all, and an older one stays
/// until the new one is on the disk. Standard output ("-"), pipes and devices are written in place.
/// Nothing is created before the first write.
class OutputFile {
 public:
  /// Throws an InputError if `path` is a folder, or is one of the `inputs`.
  OutputFile(const std::string& path, const std::vector<std::filesystem::path>& inputs,
             bool keeps_checksum = false);
  /// No file at all: the bytes are handed to `sink`, as to a pipe.
  explicit OutputFile(ByteSink sink)
      : in_place_(true), keeps_checksum_(false), sink_(std::move(sink)) {}
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// Unset unless the bytes go to a disk.
  std::optional<std::uint64_t> free_bytes() const;
  bool is_terminal() const;
  /// Whether bytes have gone where they cannot be taken back.
  bool has_sent_bytes() const { return in_place_ && written_ > 0; }
  std::uint64_t bytes_written() const { return written_; }
  const Checksum& checksum() const { return checksum_; }

  /// Creates what is needed, so that a bad path fails before a long job and not after it.
  void open();
  /// Opens a draft that other processes can write too, and returns its path.
  std::string open_for_sharing();
  /// Opens a draft for another program, which may seek in what it writes through `descriptor`.
  void open_for_seeking();
  int descriptor() const { return descriptor_; }
  void write(std::string_view bytes);
  /// For a format whose header tells of what follows it. `write_body(sink)` returns the header, of
  /// exactly `header_bytes`. It runs once where the file's start can be written again, and else
  /// twice, so it must make the same bytes each time.
  void write_with_header(std::size_t header_bytes,
                         const std::function<std::string(const ByteSink& sink)>& write_body);
  void commit();

 private:
  [[noreturn]] void fail(int error) const;
  void open_draft(bool needs_name);
  bool owns_draft() const;
  void claim_draft_name();
  void publish();

  std::string name_;  // As the user wrote it.
  std::filesystem::path path_;
  std::filesystem::path draft_;  // Set while a draft has a name on the disk.
  bool in_place_ = false;
  std::uint64_t written_ = 0;
  bool keeps_checksum_;
  Checksum checksum_;
  int descriptor_ = -1;
  ByteSink sink_;
};

}  // namespace lsys
