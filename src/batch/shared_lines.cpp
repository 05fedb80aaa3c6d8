#include "batch/shared_lines.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <memory>
#include <system_error>
#include <tuple>
#include <utility>

#include "grammar/text.hpp"

namespace lsys {
namespace {

/// Calls `visit(line, offset)` without the spaces that lead it, unless nothing else is there.
template <class Visit>
void for_each_line(std::string_view text, const Visit& visit) {
  for (std::size_t at = 0; (at = text.find_first_not_of(" \n", at)) != std::string_view::npos;) {
    const std::string_view line = text.substr(at, text.find('\n', at) - at);
    visit(line, at);
    at += line.size();
  }
}

}  // namespace

SharedLines::SharedLines(std::string path, KeyOf key_of, WarningSink warn)
    : path_(std::move(path)), key_of_(std::move(key_of)), warn_(std::move(warn)) {
  locked([] {});
}

SharedLines::~SharedLines() { close(descriptor_); }

void SharedLines::fail() const {
  throw Error(
      fmt::format("cannot write {}: {}", in_quotes(path_), std::generic_category().message(errno)));
}

/// Locks the file that now has the name, and returns its size. The file may have been replaced
/// while this process waited.
std::uint64_t SharedLines::lock_latest() {
  for (;; close(std::exchange(descriptor_, -1))) {
    if (descriptor_ < 0) {
      std::error_code error;
      std::filesystem::create_directories(std::filesystem::path(path_).parent_path(), error);
      descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
      if (descriptor_ < 0) fail();
      end_ = 0;
    }
    if (flock(descriptor_, LOCK_EX) != 0 && warn_) {
      std::exchange(warn_, {})(
          fmt::format("cannot lock {}, so only one process at a time may write to its folder",
                      in_quotes(path_)));
    }
    struct stat own {};
    struct stat named {};
    if (fstat(descriptor_, &own) != 0) fail();
    if (!S_ISREG(own.st_mode)) throw Error(in_quotes(path_) + " is not a regular file");
    if (stat(path_.c_str(), &named) == 0 && named.st_ino == own.st_ino) return own.st_size;
  }
}

void SharedLines::catch_up(std::uint64_t size) {
  if (end_ == 0 || size < end_) {
    places_.clear();
    end_ = 0;
  }
  std::string text = read({end_, size - end_});
  if (const std::size_t last = text.rfind('\n') + 1; last < text.size()) {
    // An editor may leave out the last newline. Anything else there is a line that was cut short.
    if (key_of_(trim(text.substr(last))).empty()) {
      text.resize(last);
      if (ftruncate(descriptor_, static_cast<off_t>(end_ + last)) != 0) fail();
    } else {
      write(size, "\n");
      text += '\n';
    }
  }
  for_each_line(text, [&](std::string_view line, std::size_t offset) {
    places_[key_of_(line)].push_back({end_ + offset, line.size() + 1});
  });
  end_ += text.size();
}

void SharedLines::locked(const std::function<void()>& work) {
  const std::lock_guard among_threads(mutex_);
  const auto unlock = [](const int* descriptor) { flock(*descriptor, LOCK_UN); };
  const std::unique_ptr<int, decltype(unlock)> among_processes(&descriptor_, unlock);
  catch_up(lock_latest());
  work();
}

std::string SharedLines::read(Place place) const {
  std::string text(place.size, ' ');
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t got = pread(descriptor_, &text[done], text.size() - done,
                              static_cast<off_t>(place.offset + done));
    if (got < 0) fail();
    if (got == 0) break;
    done += got;
  }
  return text;
}

void SharedLines::write(std::uint64_t offset, std::string_view text) const {
  while (!text.empty()) {
    const ssize_t put = pwrite(descriptor_, text.data(), text.size(), static_cast<off_t>(offset));
    if (put < 0) fail();
    text.remove_prefix(put);
    offset += put;
  }
}

void SharedLines::append(std::string_view text) {
  try {
    write(end_, text);
  } catch (const Error&) {
    std::ignore = ftruncate(descriptor_, static_cast<off_t>(end_));
    throw;
  }
  end_ += text.size();
}

std::vector<std::string> SharedLines::lines_of(const std::string& key) {
  std::vector<std::string> lines;
  const auto found = places_.find(key);
  if (found == places_.end()) return lines;
  std::erase_if(found->second, [&](const Place& place) {
    const std::string text = read(place);
    const bool is_gone = text.starts_with(' ');
    if (!is_gone) lines.push_back(text.substr(0, text.size() - 1));
    return is_gone;
  });
  return lines;
}

void SharedLines::replace(const std::string& key, const std::vector<std::string>& lines) {
  std::string text;
  std::vector<Place> places;
  for (const std::string& line : lines) {
    places.push_back({end_ + text.size(), line.size() + 1});
    text.append(line) += '\n';
  }
  append(text);
  for (const Place& older : std::exchange(places_[key], places))
    write(older.offset, std::string(older.size, ' '));
}

void SharedLines::for_each(
    const std::function<void(std::string_view line, const std::string& key)>& visit) {
  const std::string text = read({0, end_});
  for_each_line(text, [&](std::string_view line, std::size_t offset) {
    const std::string key = key_of_(line);
    const bool is_half_erased = key.empty() && offset > 0 && text[offset - 1] == ' ';
    if (!is_half_erased) visit(line, key);
  });
}

}  // namespace lsys
