#include <glad/gl.h>

#include <cuda_gl_interop.h>
#include <gmock/gmock.h>

#include "viewer/window/window.hpp"
#include "virtual_gpu/device/device.hpp"

namespace lsys::vgpu {
namespace {

constexpr std::size_t kBytes = 64;

class Mapping {
 public:
  Mapping() {
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer_);
    glBufferData(GL_COPY_WRITE_BUFFER, kBytes, nullptr, GL_STREAM_DRAW);
    cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking);
    cudaGraphicsGLRegisterBuffer(&resource_, buffer_, cudaGraphicsRegisterFlagsWriteDiscard);
    cudaGraphicsMapResources(1, &resource_, stream_);
    std::size_t size = 0;
    cudaGraphicsResourceGetMappedPointer(&address_, &size, resource_);
  }

  void fill(int value) const { cudaMemsetAsync(address_, value, kBytes / 2, stream_); }
  void unmap() { cudaGraphicsUnmapResources(1, &resource_, stream_); }
  void wait() const { cudaStreamSynchronize(stream_); }

  static std::array<std::uint8_t, kBytes> read_with_opengl() {
    std::array<std::uint8_t, kBytes> bytes{};
    glGetBufferSubData(GL_COPY_WRITE_BUFFER, 0, kBytes, bytes.data());
    return bytes;
  }

 private:
  Window window_{64, 64, /*visible=*/false};
  gl::Buffer buffer_ = gl::generate<gl::Buffer>(glGenBuffers);
  cudaStream_t stream_ = nullptr;
  cudaGraphicsResource_t resource_ = nullptr;
  void* address_ = nullptr;
};

TEST(Interop, OpenGlReadsWhatTheDeviceWroteOnlyAfterTheUnmapping) {
  Mapping mapping;
  mapping.fill(7);
  Mapping::read_with_opengl();
  EXPECT_EQ(glGetError(), static_cast<GLenum>(GL_INVALID_OPERATION));
  mapping.unmap();
  const auto bytes = Mapping::read_with_opengl();
  EXPECT_EQ(std::pair(int{bytes.front()}, int{bytes.back()}), std::pair(7, kPoison));
}

TEST(PlantedFaultDeathTest, AWriteToAnUnmappedBuffer) {
  const auto write_too_late = [] {
    Mapping mapping;
    mapping.unmap();
    mapping.fill(7);
    mapping.wait();
  };
  EXPECT_DEATH(write_too_late(), "out of bounds");
}

}  // namespace

}  // namespace lsys::vgpu
