// A file of lines that several processes change, each under its lock. Whenever one is killed, any
// reader finds whole lines. A new line is appended, and an old one is overwritten with spaces,
// newline and all, so that a change costs the same however long the file is.
#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lsys/error.hpp"

namespace lsys {

class SharedLines {
 public:
  /// Empty for a line that is not one of ours.
  using KeyOf = std::function<std::string(std::string_view line)>;

  /// Makes the file if need be. Throws an Error if it cannot be written.
  SharedLines(std::string path, KeyOf key_of, WarningSink warn);
  SharedLines(const SharedLines&) = delete;
  SharedLines& operator=(const SharedLines&) = delete;
  ~SharedLines();

  /// Runs `work` while no other thread or process does. The calls below are for within it.
  void locked(const std::function<void()>& work);

  /// Oldest first.
  std::vector<std::string> lines_of(const std::string& key);
  /// There must be at least one. A kill can leave the old ones standing before the new.
  void replace(const std::string& key, const std::vector<std::string>& lines);

  /// Calls `visit` for each line of the file, with its key.
  void for_each(const std::function<void(std::string_view line, const std::string& key)>& visit);

 private:
  struct Place {
    std::uint64_t offset;
    std::size_t size;  ///< With the newline.
  };

  [[noreturn]] void fail() const;
  std::uint64_t lock_latest();
  void catch_up(std::uint64_t size);
  std::string read(Place place) const;
  void write(std::uint64_t offset, std::string_view text) const;
  void append(std::string_view text);

  std::string path_;
  KeyOf key_of_;
  WarningSink warn_;
  std::mutex mutex_;
  int descriptor_ = -1;
  std::uint64_t end_ = 0;  // Of what has been indexed.
  std::unordered_map<std::string, std::vector<Place>> places_;
};

}  // namespace lsys
