#include "plan/calibration.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>

namespace lsys {
namespace {

/// Reads a break-even size, where null stands for never. Unset if the value is neither null nor a
/// positive number.
std::optional<double> size_in(const nlohmann::json& sizes, const char* key) {
  const nlohmann::json& size = sizes.at(key);
  if (size.is_null()) return HUGE_VAL;
  return size.is_number() && size > 0 ? std::optional(size.get<double>()) : std::nullopt;
}

}  // namespace

std::string_view name_of(JobKind kind) {
  return std::ranges::find(kJobKinds, kind, &std::pair<JobKind, std::string_view>::first)->second;
}

std::string Calibration::as_json() const {
  nlohmann::json record{{"version", version}, {"gpu", gpu}};
  for (const auto& [kind, sizes] : kinds) {  // An infinity is written as null.
    record["gpu_wins_from_symbols"][std::string(name_of(kind))] = {{"with_start", sizes.with_start},
                                                                   {"running", sizes.running}};
  }
  return record.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
}

std::optional<Calibration> Calibration::from_json(std::string_view text) {
  try {
    const auto record = nlohmann::json::parse(text);
    Calibration read{record.at("version"), record.at("gpu"), {}};
    for (const auto& [kind, name] : kJobKinds) {
      const nlohmann::json& kinds = record.at("gpu_wins_from_symbols");
      read.kinds[kind] = {};
      if (kind == JobKind::deep_solid && !kinds.contains(std::string(name))) continue;
      const nlohmann::json& sizes = kinds.at(std::string(name));
      const auto with_start = size_in(sizes, "with_start");
      const auto running = size_in(sizes, "running");
      if (!with_start || !running) return std::nullopt;
      read.kinds[kind] = {*with_start, *running};
    }
    return read;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

std::filesystem::path calibration_path() {
  const auto variable = [](const char* name) {
    const char* const value = std::getenv(name);
    return std::filesystem::path(value != nullptr ? value : "");
  };
  if (auto given = variable("LSYS_CALIBRATION"); !given.empty()) return given;
  std::filesystem::path cache = variable("XDG_CACHE_HOME");
  if (!cache.is_absolute()) cache = variable("HOME") / ".cache";
  return cache.is_absolute() ? cache / "lsys/calibration.json" : "";
}

StoredCalibration read_calibration() {
  constexpr std::size_t kLongestRecord = 1 << 14;
  const std::filesystem::path path = calibration_path();
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) return {};  // A pipe would never end.
  std::string text(kLongestRecord, '\0');
  text.resize(std::ifstream(path).read(text.data(), kLongestRecord).gcount());
  return {true, Calibration::from_json(text)};
}

}  // namespace lsys
