#include "job/recovery.hpp"

#include <fmt/format.h>

#include <set>
#include <system_error>

#include "plan/size_guard.hpp"

namespace lsys {
namespace {

bool lacks_thread(const std::exception& error) {
  if (const auto* const standard = dynamic_cast<const std::system_error*>(&error))
    return standard->code() == std::errc::resource_unavailable_try_again;
  return std::string_view(error.what()).starts_with("pthread_create");  // TBB has no type for it.
}

void explaining_limits(const Options& options, const std::function<void()>& work) {
  const std::string budget = format_bytes(static_cast<double>(options.memory));
  try {
    work();
  } catch (const kernels::OverBudget& over) {
    throw InputError(
        fmt::format("this needs more than {} of working memory, for {}; raise --memory", budget,
                    over.purpose != nullptr
                        ? over.purpose
                        : "its open branches, its picture or, with contexts, its whole word"));
  } catch (const std::bad_alloc&) {
    throw Error(fmt::format("out of memory; lower --memory, which is {}", budget));
  } catch (const std::runtime_error& error) {
    if (lacks_thread(error)) throw Error(cause_of(error));
    throw;
  }
}

}  // namespace

std::string cause_of(const std::exception& error) {
  if (!lacks_thread(error)) return error.what();
  return "cannot start a thread: the limit on processes (ulimit -u) or on address space (ulimit "
         "-v) is reached. Raise it, or add --threads 1";
}

void with_recovery(const Options& options, const std::function<void(const Options&)>& work) {
  if (options.backend != Backend::automatic)
    return explaining_limits(options, [&] { work(options); });
  Options attempt = options;
  // Shared, since a job may keep its options beyond this call.
  const auto said = std::make_shared<std::set<std::string>>();
  attempt.warn = [said, warn = options.warn](const std::string& message) {
    if (warn && said->insert(message).second) warn(message);
  };
  try {
    explaining_limits(options, [&] { work(attempt); });
  } catch (const DeviceError& error) {
    attempt.warn(error.cause() + "; going on with the CPU");
    attempt.backend = Backend::cpu;
    explaining_limits(options, [&] { work(attempt); });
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
