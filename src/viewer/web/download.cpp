#include "viewer/web/download.hpp"

#include <utility>

#include "backends/engine.hpp"
#include "viewer/saving.hpp"

namespace lsys {

Download::Download(const System& system, const Options& options, const Output& output)
    : name_(saved_stem_of(system) + "." + output.format), thread_([=, this] {
        std::exception_ptr failure;
        try {
          const ByteSink sink = [this](std::string_view bytes) { put(bytes); };
          save(
              system, options, output, [&](auto& files) { files.emplace_back(sink); },
              is_cancelled_);
        } catch (const std::exception&) {
          failure = std::current_exception();
        }
        const std::lock_guard lock(mutex_);
        failure_ = failure;
        has_ended_ = true;
        changed_.notify_all();
      }) {}

Download::~Download() {
  cancel();
  thread_.join();
}

void Download::cancel() {
  const std::lock_guard lock(mutex_);
  is_cancelled_ = true;
  changed_.notify_all();
}

void Download::put(std::string_view bytes) {
  constexpr std::size_t kMostWaiting = 1 << 20;
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return waiting_.size() < kMostWaiting || is_cancelled_; });
  if (is_cancelled_) throw Stopped();
  waiting_ += bytes;
  changed_.notify_all();
}

std::unique_lock<std::mutex> Download::await_bytes() {
  // A header alone says little, since a refusal may yet follow it.
  constexpr std::size_t kLeastPiece = 1 << 12;
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return waiting_.size() >= kLeastPiece || has_ended_; });
  if (failure_) std::rethrow_exception(failure_);
  return lock;
}

void Download::await_start() { await_bytes().unlock(); }

std::string Download::take() {
  const auto lock = await_bytes();
  changed_.notify_all();
  return std::exchange(waiting_, {});
}

}  // namespace lsys
