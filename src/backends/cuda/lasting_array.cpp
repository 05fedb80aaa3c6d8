// Device memory for the library's caller, who may keep it long after the engine has ended.
#include <optional>
#include <string>

#include "backends/cuda/pool.hpp"
#include "backends/lasting_array.hpp"

namespace lsys {
namespace {

class CudaArray final : public LastingArray {
 public:
  CudaArray(CudaStream stream, std::size_t bytes)
      : stream_(stream),
        pool_(CudaPool::of(stream.device)),
        capacity_(bytes),
        address_(bytes > 0 ? pool_.allocate(bytes, stream.handle) : nullptr) {
    if (bytes > 0 && address_ == nullptr)
      throw Error("the GPU has no room for an array of " + std::to_string(bytes) +
                  " bytes; take the segments in smaller chunks, and let go of each");
  }

  // The caller does not say which streams still read the array.
  ~CudaArray() override {
    if (address_ != nullptr) pool_.retire(address_, capacity_);
  }

  void* address() const override { return address_; }

  void mark_filled(std::size_t bytes) override {
    size_ = bytes;
    filled_.emplace(stream_);
  }

  void order_before(void* stream) const override {
    if (filled_) filled_->order_before(static_cast<cudaStream_t>(stream));
  }

  void wait() const override {
    if (filled_) filled_->wait();
  }

  std::shared_ptr<DeviceArray> copy(void* stream) const override {
    const CudaStream copying{stream_.device, static_cast<cudaStream_t>(stream)};
    order_before(stream);
    auto other = std::make_shared<CudaArray>(copying, size_);
    if (size_ > 0) copying.copy(other->address_, address_, size_, cudaMemcpyDeviceToDevice);
    other->mark_filled(size_);
    other->stream_ = stream_;  // The caller's may not last.
    return other;
  }

  void download(void* host) const override {
    order_before(stream_.handle);
    if (size_ > 0) stream_.copy(host, address_, size_, cudaMemcpyDeviceToHost);
    stream_.finish();
  }

 private:
  CudaStream stream_;
  CudaPool& pool_;
  std::size_t capacity_;
  void* address_;
  std::size_t size_ = 0;
  std::optional<CudaEvent> filled_;
};

}  // namespace

std::shared_ptr<LastingArray> make_lasting_array(int device, void* stream, std::size_t bytes) {
  return std::make_shared<CudaArray>(CudaStream{device, static_cast<cudaStream_t>(stream)}, bytes);
}

void run_on_device(int device, const std::function<void()>& work) {
  const OnDevice current(device);
  work();
}

}  // namespace lsys
