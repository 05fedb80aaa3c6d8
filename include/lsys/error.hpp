#pragma once

#include <functional>
#include <stdexcept>
#include <string>

namespace lsys {

/// A failure at run time: the disk, the device or the display. Every lsys exception is one.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Bad input or a refused size. The message names the place and the cause, and may span lines.
class InputError : public Error {
 public:
  using Error::Error;
};

/// Receives warnings, on the calling thread. An empty function drops them.
using WarningSink = std::function<void(const std::string&)>;

}  // namespace lsys
