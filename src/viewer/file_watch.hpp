#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <set>
#include <string>
#include <thread>
#include <utility>

namespace lsys {

/// Notices when a file has been saved. It watches the folder, since many editors save by putting
/// another file in its place. It uses no CPU in between.
class FileWatch {
 public:
  /// `wake` is called from another thread. Throws an Error if the system refuses the watch.
  FileWatch(const std::filesystem::path& file, std::function<void()> wake);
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

  void listen();

  Descriptor events_;
  Descriptor quit_;
  std::set<std::pair<int, std::string>> names_;  // Each with its folder's watch.
  std::function<void()> wake_;
  std::atomic<bool> changed_ = false;
  std::thread thread_;
};

}  // namespace lsys
