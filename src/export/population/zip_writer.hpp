// A ZIP64 archive whose members are stored as they are.
#pragma once

#include <cstdio>
#include <memory>

#include "export/output_file.hpp"

namespace lsys {

/// The bytes of a member that must wait its turn. Most of them wait in a temporary file.
class Spool {
 public:
  void add(std::string_view bytes);
  const Checksum& checksum() const { return checksum_; }
  void pour(const ByteSink& sink);

 private:
  std::string latest_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> earlier_{nullptr, std::fclose};
  Checksum checksum_;
};

class ZipDirectory {
 public:
  /// Lists a member whose bytes are `head` and then `body`, and returns all that goes before
  /// `body`. The size of that depends only on those of `name` and `head`.
  std::string add(std::string_view name, std::string_view head, const Checksum& body);
  /// What follows the last member.
  std::string ending() const;

 private:
  std::string entries_;
  std::uint64_t members_ = 0;
  std::uint64_t offset_ = 0;
};

}  // namespace lsys
