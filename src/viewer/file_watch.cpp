#include "viewer/file_watch.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "lsys/error.hpp"

namespace lsys {

FileWatch::Descriptor::~Descriptor() {
  if (number >= 0) close(number);
}

FileWatch::FileWatch(std::filesystem::path file, std::function<void()> wake)
    : file_(std::move(file)),
      behind_links_(std::filesystem::weakly_canonical(file_)),
      events_{inotify_init1(IN_CLOEXEC)},
      quit_{eventfd(0, EFD_CLOEXEC)},
      wake_(std::move(wake)) {
  if (quit_.number < 0 || !watch_folders())
    throw Error("cannot watch the file for changes: " + std::generic_category().message(errno));
  thread_ = std::thread([this] { listen(); });
}

bool FileWatch::watch_folders() {
  files_.clear();
  folders_.clear();
  bool is_watched = true;
  // An editor may replace a link, or write to the file behind it.
  for (const auto& path : {std::filesystem::absolute(file_), behind_links_}) {
    // From the top, so that a folder which appears meanwhile is either found or reported.
    std::filesystem::path folder = path.root_path();
    for (const auto& name : path.parent_path().relative_path()) {
      folders_.emplace(
          inotify_add_watch(events_.number, folder.c_str(), IN_MASK_ADD | IN_CREATE | IN_MOVED_TO),
          name);
      folder /= name;
    }
    const int watch = inotify_add_watch(events_.number, folder.c_str(),
                                        IN_MASK_ADD | IN_CLOSE_WRITE | IN_MOVED_TO);
    files_.emplace(watch, path.filename());
    is_watched &= watch >= 0;
  }
  return is_watched;
}

FileWatch::~FileWatch() {
  eventfd_write(quit_.number, 1);
  thread_.join();
}

void FileWatch::listen() {
  std::array<pollfd, 2> sources{{{events_.number, POLLIN, 0}, {quit_.number, POLLIN, 0}}};
  alignas(inotify_event) std::array<char, 8192> bytes{};
  while (sources[1].revents == 0) {
    if (poll(sources.data(), sources.size(), -1) <= 0 || sources[0].revents == 0) continue;
    const ssize_t size = read(events_.number, bytes.data(), bytes.size());
    for (ssize_t at = 0; at < size;) {
      const auto* const event = reinterpret_cast<const inotify_event*>(&bytes[at]);
      const std::pair<int, std::string> name{event->wd, event->len > 0 ? event->name : ""};
      std::error_code error;
      const bool is_saved = folders_.contains(name)
                                ? watch_folders() && std::filesystem::exists(file_, error)
                                : files_.contains(name) && (event->mask & IN_CREATE) == 0;
      if (is_saved) {
        changed_ = true;
        wake_();
      }
      at += static_cast<ssize_t>(sizeof(inotify_event) + event->len);
    }
  }
}

}  // namespace lsys
