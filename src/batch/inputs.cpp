#include "batch/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "export/digest.hpp"
#include "export/file_name.hpp"
#include "grammar/text.hpp"
#include "kernels/base/random.hpp"
#include "readers/load.hpp"

namespace lsys {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> systems_under(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string extension = ascii_lower(entry->path().extension().string());
    std::error_code ignored;
    if (entry->path().filename().string().starts_with('.')) {
      entry.disable_recursion_pending();
    } else if ((extension == ".json" || extension == ".lsys" || extension == ".l") &&
               !entry->is_directory(ignored) && !entry->is_other(ignored)) {
      paths.push_back(entry->path());
    }
  }
  if (error)
    throw InputError(fmt::format("cannot search {}: {}", in_quotes(folder), error.message()));
  if (paths.empty()) throw InputError(in_quotes(folder) + " holds no .json, .lsys or .l file");
  std::sort(paths.begin(), paths.end());
  return paths;
}

/// Inputs of one name are told apart by a hash of their paths, which the order of the arguments
/// does not change.
void separate_stems(std::vector<BatchInput>& inputs) {
  std::map<std::string, int> uses;
  for (const BatchInput& input : inputs) ++uses[ascii_lower(input.stem)];
  for (BatchInput& input : inputs) {
    if (uses[ascii_lower(input.stem)] == 1) continue;
    std::uint64_t hash = hash_of_text(fs::path(input.origin).lexically_normal().string());
    const std::string plain = input.stem;
    do {
      input.stem = with_hash(plain, hash++);
    } while (!uses.emplace(ascii_lower(input.stem), 1).second);
  }
}

}  // namespace

std::string with_hash(const std::string& stem, std::uint64_t hash) {
  return fmt::format("{}-{:06x}", stem, hash & 0xFFFFFF);
}

std::vector<BatchInput> gather_inputs(const std::vector<std::string>& arguments,
                                      const std::string& entry, const WarningSink& warn,
                                      const Presets& presets) {
  std::vector<BatchInput> inputs;
  std::set<fs::path> seen;
  const auto attempt = [&](const std::string& origin, const auto& work) {
    const std::string stem = safe_file_name(fs::path(origin).stem().string());
    try {
      work(stem);
    } catch (const InputError& error) {
      inputs.push_back({origin, stem, std::nullopt, error.what()});
    }
  };
  const auto add_file = [&](const std::string& path) {
    if (!seen.insert(fs::absolute(path).lexically_normal()).second) return;
    attempt(path, [&](const std::string& stem) {
      if (!entry.empty())
        return inputs.push_back({path, stem + '-' + safe_file_name(ascii_lower(entry)),
                                 load_entry(path, warn, entry, presets), ""});
      Library library = load_library(path, warn, presets);
      for (auto& [name, system, error, warnings] : library.entries) {
        if (warn) std::ranges::for_each(warnings, warn);
        inputs.push_back({path,
                          library.has_named_entries ? stem + '-' + safe_file_name(name) : stem,
                          std::move(system), error});
      }
    });
  };
  for (const std::string& argument : arguments) {
    std::error_code error;
    if (argument.empty()) throw InputError("an input's path is empty");
    if (!fs::is_directory(argument, error)) {
      add_file(argument);
      continue;
    }
    attempt(argument, [&](const std::string& /*stem*/) {
      for (const std::string& path : systems_under(argument)) add_file(path);
    });
  }
  separate_stems(inputs);
  return inputs;
}

std::string source_of(const BatchInput& input, const std::string& folder) {
  std::error_code error;
  if (input.origin != "-" && std::filesystem::is_regular_file(input.origin, error))
    return std::filesystem::proximate(input.origin, std::filesystem::absolute(folder), error);
  if (!input.system) return input.origin;
  const auto& source = input.system->source;
  if (source && !source->bundled.empty()) return "bundled:" + source->bundled;
  return "text:" + digest_of(*input.system);
}

}  // namespace lsys
