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

FileWatch::FileWatch(const std::filesystem::path& file, std::function<void()> wake)
    : events_{inotify_init1(IN_CLOEXEC)}, quit_{eventfd(0, EFD_CLOEXEC)}, wake_(std::move(wake)) {
  // An editor may replace a link, or write to the file behind it.
  for (const auto& path : {file, std::filesystem::weakly_canonical(file)}) {
    const int watch =
        inotify_add_watch(events_.number, path.parent_path().c_str(), IN_CLOSE_WRITE | IN_MOVED_TO);
    if (watch < 0 || quit_.number < 0) {
      throw Error("cannot watch the file for changes: " + std::generic_category().message(errno));
    }
    names_.emplace(watch, path.filename());
  }
  thread_ = std::thread([this] { listen(); });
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
      if (event->len > 0 && names_.contains({event->wd, event->name})) {
        changed_ = true;
        wake_();
      }
      at += static_cast<ssize_t>(sizeof(inotify_event) + event->len);
    }
  }
}

}  // namespace lsys
