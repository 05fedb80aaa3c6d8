// Running the library for Python: without the GIL, but in reach of Ctrl-C and of callbacks.
#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "lsys/settings.hpp"

namespace lsys::python {

namespace nb = nanobind;

using Named = std::vector<std::pair<std::string, std::string>>;

inline Settings settings_from(const Named& named) {
  Settings settings;
  for (const auto& [name, value] : named) settings.set(name, value);
  return settings;
}

/// From a thread that does not hold the GIL.
template <class... Values>
void call_back(nb::handle function, const Values&... values) {
  const nb::gil_scoped_acquire held;
  function(values...);
}

/// Taking the GIL can mean waiting for another thread, so it is done only now and then.
class Throttle {
 public:
  bool is_due() {
    const std::lock_guard lock(mutex_);
    const auto now = std::chrono::steady_clock::now();
    if (now < next_) return false;
    next_ = now + std::chrono::milliseconds(50);
    return true;
  }

 private:
  std::mutex mutex_;
  std::chrono::steady_clock::time_point next_;
};

/// One call on one system. Python's signals are handled before each `poll()`.
class Call {
 public:
  Call(System given, const Named& named, nb::callable warn, nb::callable progress,
       nb::callable poll)
      : system(std::move(given)),
        warn_(std::move(warn)),
        progress_(std::move(progress)),
        poll_(std::move(poll)) {
    const Settings settings = settings_from(named);
    settings.apply_to(system);
    output = settings.output();
    options = settings.options();
    options.warn = [this](const std::string& message) { call_back(warn_, message); };
    options.progress = [this](const Progress& now) {
      const bool is_done = now.done >= now.total * (1 - 1e-9);
      const bool has_turned = std::exchange(was_done_, is_done) != is_done;
      if (reports_.is_due() || has_turned)
        call_back(progress_, now.activity, now.unit, now.done, now.total);
    };
    options.poll = [this] {
      if (!polls_.is_due()) return;
      const nb::gil_scoped_acquire held;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      poll_();
    };
  }

  System system;
  Options options;
  Output output;

 private:
  nb::callable warn_;
  nb::callable progress_;
  nb::callable poll_;
  Throttle reports_;
  Throttle polls_;
  bool was_done_ = false;
};

}  // namespace lsys::python
