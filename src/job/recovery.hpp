// What happens when memory, threads or the GPU give out.
#pragma once

#include <exception>
#include <functional>
#include <string>

#include "backends/engine.hpp"

namespace lsys {

/// Its message, or a better one where that names no cause.
std::string cause_of(const std::exception& error);

/// Runs `work` with the options, and turns a want of memory or threads into an error that says what
/// to do. If the GPU fails under `--backend auto`, it warns, and runs `work` again with options for
/// the CPU.
void with_recovery(const Options& options, const std::function<void(const Options&)>& work);

/// For work within that whose output cannot be taken back: once it `has_begun`, a failure is final.
void unless_begun(const std::function<bool()>& has_begun, const std::function<void()>& work);

}  // namespace lsys
