#pragma once

#include <functional>
#include <memory>

#include "backends/cuda/runtime.hpp"
#include "backends/engine.hpp"

namespace lsys {

class CudaQueue;

class CudaMemory final : public kernels::Memory {
 public:
  explicit CudaMemory(const EngineSettings& settings);

  void* stream() const override { return stream_; }
  std::shared_ptr<void> allocate_lasting(std::size_t bytes) override;
  std::function<void(void*)> mark_progress() override;
  cudaStream_t queue() const { return stream_; }

  void upload(void* to, const void* from, std::size_t bytes) override;
  void download(void* to, const void* from, std::size_t bytes) override;
  std::function<void()> start_download(void* to, const void* from, std::size_t bytes) override;
  void copy(void* to, const void* from, std::size_t bytes) override;
  void zero(void* to, std::size_t bytes) override;

 private:
  void* acquire(std::size_t bytes, kernels::Location location) override;
  void give_back(void* address, std::size_t bytes, kernels::Location location) noexcept override;

  std::shared_ptr<CudaQueue> queue_;
  cudaStream_t stream_;
  cudaStream_t downloads_;
  CudaEvent last_download_;
};

}  // namespace lsys
