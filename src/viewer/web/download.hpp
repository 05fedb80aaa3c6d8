#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <string>
#include <thread>

#include "lsys/render.hpp"

namespace lsys {

/// A system or an export on its way to a browser. It is made as fast as it is taken, and touches no
/// file.
class Download {
 public:
  /// `output` is as for `save`.
  Download(const System& system, const Options& options, const Output& output);
  Download(const Download&) = delete;
  Download& operator=(const Download&) = delete;
  ~Download();

  const std::string& name() const { return name_; }
  /// Waits for the first bytes, or throws what kept them from coming.
  void await_start();
  /// The next bytes, or none at the end. Throws what ended the work early.
  std::string take();
  void cancel();

 private:
  void put(std::string_view bytes);
  std::unique_lock<std::mutex> await_bytes();

  std::string name_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::string waiting_;
  bool has_ended_ = false;
  std::exception_ptr failure_;
  std::atomic<bool> is_cancelled_ = false;
  std::thread thread_;
};

}  // namespace lsys
