// The one seam between the back ends and everything else: the passes of kernels/, as virtual calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "backends/stage_clock.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/base/tiles.hpp"
#include "kernels/base/token.hpp"
#include "lsys/derive.hpp"

namespace lsys {

using kernels::Box;
using kernels::Buffer;
using kernels::DeviceSpan;
using kernels::Token;

class Growth;

/// Settings for tests, benchmarks, batches and the viewer. None changes the word.
struct Tuning {
  std::optional<kernels::TileSizes> sizes{};
  /// Seeds the emulated back end's shuffling of work items and scan groups.
  std::optional<std::uint64_t> shuffle{};
  std::size_t block_symbols = 16384;  ///< The longest cached block: it should stay in cache.
  bool timed = false;                 ///< Whether the times of stages are wanted.
  /// Which GPU, modulo their number. It is asked only once one is wanted, since the answer may
  /// start the CUDA runtime.
  std::function<int()> device = [] { return 0; };
  /// The estimate of a job that differed only in its seed. It spares a small job its own.
  std::shared_ptr<const Growth> growth{};
};

/// What Options::poll throws to stop a job.
class Stopped : public std::exception {};

/// The GPU has failed. The CPU may still do the job.
class DeviceError : public Error {
 public:
  explicit DeviceError(const std::string& cause,
                       std::string_view way_out = "--backend cpu does without the GPU")
      : Error(cause + "; " + std::string(way_out)), cause_(cause) {}

  const std::string& cause() const { return cause_; }

 private:
  std::string cause_;
};

class Workers;

struct EngineSettings {
  std::size_t memory;
  Workers& workers;
  Tuning tuning;
  /// The job's scratch space, as a multiple of what a plain plane figure takes.
  std::size_t bulk = 1;
  /// Whether to set the whole budget aside at once, so that no later work waits for memory.
  bool reserves = false;
  std::function<void()> poll{};  ///< Called before each pass.
  /// Whether a card's Memory::limit is most of its free memory, rather than `memory`.
  bool follows_free_memory = false;
};

class RewritePasses;
class PlaneTurtlePasses;
class SpaceTurtlePasses;
class TreePasses;
class DrawPasses;
class SolidPasses;

/// Each pass's contract is in its file in kernels/. An engine serves one thread at a time.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual kernels::Memory& memory() = 0;
  virtual const kernels::TileSizes& sizes() const = 0;
  virtual StageClock& clock() = 0;
  virtual const EngineSettings& settings() const = 0;
  /// The host's threads.
  Workers& workers() const { return settings().workers; }

  virtual RewritePasses& rewrite() = 0;
  virtual PlaneTurtlePasses& plane_turtle() = 0;
  virtual SpaceTurtlePasses& space_turtle() = 0;
  virtual TreePasses& tree() = 0;
  virtual DrawPasses& draw() = 0;
  virtual SolidPasses& solids() = 0;
};

/// As `--backend` spells it.
inline std::string_view backend_name(Backend backend) {
  constexpr std::array<std::string_view, 4> kNames{"auto", "cuda", "cpu", "emulated"};
  return kNames.at(static_cast<std::size_t>(backend));
}

struct CudaStatus {
  bool usable;
  std::string description;  ///< The device, or why there is none.
  /// Unless empty, a warning that the driver has to compile the passes for this card.
  std::string notice{};
  std::vector<std::pair<std::string_view, int>> facts{};  ///< For a report of its speed.
  int devices = 0;
};

/// Starts the CUDA runtime, which takes a while where there is a driver. It opens no device.
CudaStatus cuda_status(int device = 0);

std::unique_ptr<Engine> make_cpu_engine(const EngineSettings& settings);
std::unique_ptr<Engine> make_emulated_engine(const EngineSettings& settings);
std::unique_ptr<Engine> make_cuda_engine(const EngineSettings& settings);

}  // namespace lsys
