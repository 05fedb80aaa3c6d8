#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <thread>
#include <utility>
#include <vector>

namespace lsys {

/// Notices when a file has been saved. It watches the folders on the way to it, since many editors
/// save by putting another file in its place, and a folder may be removed and made again.
class FileWatch {
 public:
  /// `wake` is called from another thread. Throws an Error if the system refuses the watch.
  FileWatch(std::filesystem::path file, std::function<void()> wake);
  FileWatch(const FileWatch&) = delete;
  FileWatch& operator=(const FileWatch&) = delete;
  ~FileWatch();

  /// Whether it was saved since the last call.
  bool take_change() { return changed_.exchange(false); }

 private:
  struct Descriptor {
    int number;
    ~Descriptor();
  };
  using Names = std::set<std::pair<int, std::string>>;  // Each with its folder's watch.

  /// Returns whether the file's own folder is watched.
  bool watch_folders();
  void listen();

  std::filesystem::path file_;
  std::filesystem::path behind_links_;
  Descriptor events_;
  Descriptor quit_;
  Names files_;
  Names folders_;
  std::function<void()> wake_;
  std::atomic<bool> changed_ = false;
  std::thread thread_;
};

}  // namespace lsys
