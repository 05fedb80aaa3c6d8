// What happens when memory or the GPU gives out.
#pragma once

#include <functional>

#include "backends/engine.hpp"

namespace lsys {

/// Runs `work` with the options, and turns a want of memory into an error that says what to do. If
/// the GPU fails under `--backend auto`, it warns, and runs `work` again with options for the CPU.
void with_recovery(const Options& options, const std::function<void(const Options&)>& work);

/// For work within that whose output cannot be taken back: once it `has_begun`, a failure is final.
void unless_begun(const std::function<bool()>& has_begun, const std::function<void()>& work);

}  // namespace lsys
