#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "backends/cuda/runtime.hpp"
#include "backends/engine.hpp"

namespace lsys {

class CudaPool;
class CudaQueue;

class CudaMemory final : public kernels::Memory {
 public:
  explicit CudaMemory(const EngineSettings& settings);

  CudaStream passes() const { return passes_; }
  void* stream() const override { return passes_.handle; }
  std::size_t limit() override;

  void upload(void* to, const void* from, std::size_t bytes) override;
  void download(void* to, const void* from, std::size_t bytes) override;
  std::function<void()> start_download(void* to, const void* from, std::size_t bytes) override;
  void copy(void* to, const void* from, std::size_t bytes) override;
  void zero(void* to, std::size_t bytes) override;

 private:
  void* acquire(std::size_t bytes, kernels::Location location) override;
  void give_back(void* address, std::size_t bytes, kernels::Location location) noexcept override;

  std::shared_ptr<CudaQueue> queue_;
  CudaStream passes_;
  CudaPool& pool_;
  std::optional<std::size_t> limit_;  // The card is asked only if some work wants to know.
  std::optional<CudaEvent> last_download_;
};

}  // namespace lsys
