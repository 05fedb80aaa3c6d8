// From what size the GPU wins on this machine, as `lsys bench --calibrate` has measured it.
#pragma once

#include <array>
#include <cmath>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace lsys {

/// Jobs whose time goes into the same passes.
enum class JobKind {
  word,
  contexts,
  parameters,
  plane,
  space,
  steered,
  blocks,
  deep_picture,
  deep_solid
};

inline constexpr std::array<std::pair<JobKind, std::string_view>, 9> kJobKinds{{
    {JobKind::word, "word"},
    {JobKind::contexts, "contexts"},
    {JobKind::parameters, "parameters"},
    {JobKind::plane, "plane"},
    {JobKind::space, "space"},
    {JobKind::steered, "steered"},
    {JobKind::blocks, "blocks"},
    {JobKind::deep_picture, "deep_picture"},
    {JobKind::deep_solid, "deep_solid"},
}};

std::string_view name_of(JobKind kind);

/// Whether the time of such a job hardly depends on the length of its word.
inline bool is_deep(JobKind kind) {
  return kind == JobKind::deep_picture || kind == JobKind::deep_solid;
}

/// The sizes, in symbols, from which the GPU is faster. They are infinite where it never is.
struct BreakEven {
  double with_start = HUGE_VAL;  ///< For a job that has to start CUDA.
  double running = HUGE_VAL;     ///< For a window, which starts it only once.
};

struct Calibration {
  std::string version;  ///< Of lsys.
  std::string gpu;      ///< As CudaStatus describes it.
  std::map<JobKind, BreakEven> kinds;

  std::string as_json() const;
  /// Unset unless it is whole: every kind, with sizes that are positive. It may lack
  /// `deep_solid`, which the GPU then never wins.
  static std::optional<Calibration> from_json(std::string_view text);
};

/// $LSYS_CALIBRATION, or else lsys/calibration.json in the user's cache. Empty without a home.
std::filesystem::path calibration_path();

/// What that file holds.
struct StoredCalibration {
  bool exists = false;
  std::optional<Calibration> calibration{};  ///< Unset if it is broken.
};

StoredCalibration read_calibration();

}  // namespace lsys
