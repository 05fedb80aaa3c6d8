#include "job/recovery.hpp"

#include <fmt/core.h>

#include <set>

#include "job/size_guard.hpp"

namespace lsys {
namespace {

void explaining_memory(const Options& options, const std::function<void()>& work) {
  const std::string budget = format_bytes(static_cast<double>(options.memory));
  try {
    work();
  } catch (const kernels::OverBudget&) {
    throw InputError(fmt::format(
        "this needs more than {} of working memory, for its open branches, its picture or, with "
        "contexts, its whole word; raise --memory",
        budget));
  } catch (const std::bad_alloc&) {
    throw Error(fmt::format("out of memory; lower --memory, which is {}", budget));
  }
}

}  // namespace

void with_recovery(const Options& options, const std::function<void(const Options&)>& work) {
  if (options.backend != Backend::automatic)
    return explaining_memory(options, [&] { work(options); });
  Options attempt = options;
  // Shared, since a job may keep its options beyond this call.
  const auto said = std::make_shared<std::set<std::string>>();
  attempt.warn = [said, warn = options.warn](const std::string& message) {
    if (warn && said->insert(message).second) warn(message);
  };
  try {
    explaining_memory(options, [&] { work(attempt); });
  } catch (const DeviceError& error) {
    attempt.warn(error.cause() + "; going on with the CPU");
    attempt.backend = Backend::cpu;
    explaining_memory(options, [&] { work(attempt); });
  }
}

void unless_begun(const std::function<bool()>& has_begun, const std::function<void()>& work) {
  try {
    work();
  } catch (const DeviceError& error) {
    if (has_begun()) throw Error(error.what());
    throw;
  }
}

}  // namespace lsys
