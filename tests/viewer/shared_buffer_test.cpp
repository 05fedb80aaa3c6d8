#include "viewer/gl/shared_buffer.hpp"

#include <gmock/gmock.h>

#include <cstring>

#include "backends/engine.hpp"
#include "backends/host_memory.hpp"

namespace lsys {
namespace {

using testing::ElementsAre;

/// An OpenGL buffer and the CUDA runtime, which fail a test on any call out of order.
struct FakeGraphics {
  std::string calls;
  std::string failing;  // The call that fails.
  std::vector<std::byte> storage;
  unsigned name = 0;
  unsigned registered = 0;
  unsigned mapped = 0;

  void call(const std::string& what) {
    calls += (calls.empty() ? "" : " ") + what;
    if (what == failing) throw InteropError(what + " failed");
  }
};

struct FakeStore : BufferStore {
  FakeGraphics& graphics;

  explicit FakeStore(FakeGraphics& of) : graphics(of) {}
  unsigned name() const override { return graphics.name; }
  void allocate(std::size_t bytes) override {
    EXPECT_TRUE(graphics.registered == 0 || graphics.failing == "unregister");
    graphics.call("allocate");
    graphics.storage.assign(bytes, std::byte{0});
    ++graphics.name;
  }
  std::byte* map(std::size_t /*bytes*/) override {
    graphics.call("gl-map");
    return graphics.storage.data();
  }
  void unmap() override { graphics.call("gl-unmap"); }
};

struct FakeInterop : Interop {
  FakeGraphics& graphics;

  explicit FakeInterop(FakeGraphics& of) : graphics(of) {}
  Resource register_buffer(unsigned buffer) override {
    graphics.call("register");
    graphics.registered = buffer;
    return this;
  }
  void map(Resource /*resource*/, void* /*stream*/) override {
    EXPECT_EQ(graphics.registered, graphics.name);
    graphics.call("map");
    graphics.mapped = graphics.name;
  }
  std::span<std::byte> mapped_bytes(Resource /*resource*/) override {
    graphics.call("pointer");
    return graphics.storage;
  }
  void unmap(Resource /*resource*/, void* /*stream*/) override {
    graphics.call("unmap");
    graphics.mapped = 0;
  }
  void unregister(Resource /*resource*/) override {
    graphics.call("unregister");
    graphics.registered = 0;
  }
};

struct MemoryWithAStream : HostMemory {
  using HostMemory::HostMemory;
  void* stream() const override { return &queue; }
  mutable int queue = 0;
};

class SharedBufferTest : public testing::Test {
 protected:
  void fill_and_draw(std::size_t bytes, kernels::Memory& memory) {
    buffer->fill(memory, bytes, [&](DeviceSpan<std::byte> span) {
      graphics.call(span.address() == graphics.storage.data() ? "write" : "write-staged");
      std::memset(span.address(), 7, span.size());
    });
    graphics.call("draw");
    EXPECT_NE(graphics.mapped, buffer->name()) << "OpenGL may not read what CUDA has mapped";
    EXPECT_EQ(std::count(graphics.storage.begin(), graphics.storage.end(), std::byte{7}), bytes);
  }

  std::string calls_of_two_sizes(const std::string& failing) {
    graphics.failing = failing;
    fill_and_draw(8, device);
    fill_and_draw(64, device);
    buffer.reset();
    return graphics.calls;
  }

  FakeGraphics graphics;
  std::vector<std::string> warnings;
  Workers workers{1};
  MemoryWithAStream device{workers, 1 << 20, /*shared=*/false, /*poisoned=*/true};
  InteropLink link{std::make_unique<FakeInterop>(graphics),
                   [this](const std::string& text) { warnings.push_back(text); }};
  std::optional<SharedBuffer> buffer{std::in_place, link, std::make_unique<FakeStore>(graphics)};
  const std::string staged = "allocate write-staged gl-map gl-unmap draw";
};

TEST_F(SharedBufferTest, RegistersOnceAndUnregistersBeforeAResize) {
  fill_and_draw(8, device);
  EXPECT_EQ(calls_of_two_sizes(""),
            "allocate register map pointer write unmap draw map pointer write unmap draw "
            "unregister allocate register map pointer write unmap draw unregister");
  EXPECT_THAT(warnings, ElementsAre());
}

TEST_F(SharedBufferTest, FallsBackWhenRegisteringFails) {
  EXPECT_EQ(calls_of_two_sizes("register"),
            "allocate register write-staged gl-map gl-unmap draw " + staged);
  EXPECT_THAT(warnings, ElementsAre(testing::HasSubstr("register failed")));
}

TEST_F(SharedBufferTest, FallsBackWhenMappingFails) {
  EXPECT_EQ(calls_of_two_sizes("map"), "allocate register map unregister " + staged + " " + staged);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST_F(SharedBufferTest, FallsBackWhenThePointerFails) {
  EXPECT_EQ(calls_of_two_sizes("pointer"),
            "allocate register map pointer unmap unregister " + staged + " " + staged);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST_F(SharedBufferTest, WritesAgainWhenUnmappingFails) {
  EXPECT_EQ(calls_of_two_sizes("unmap"),
            "allocate register map pointer write unmap unregister " + staged + " " + staged);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST_F(SharedBufferTest, FallsBackWhenUnregisteringFails) {
  EXPECT_EQ(calls_of_two_sizes("unregister"),
            "allocate register map pointer write unmap draw unregister " + staged);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST_F(SharedBufferTest, UnmapsWhenTheWriteIsCancelled) {
  EXPECT_THROW(buffer->fill(device, 8, [](auto) { throw Stopped(); }), Stopped);
  EXPECT_EQ(graphics.calls, "allocate register map pointer unmap");
  EXPECT_TRUE(link.has_interop());
}

TEST_F(SharedBufferTest, TheCpuWritesStraightIntoTheMapping) {
  link.interop.reset();
  Workers workers(1);
  HostMemory host(workers, 1 << 20, /*shared=*/true, /*poisoned=*/false);
  fill_and_draw(8, host);
  EXPECT_EQ(graphics.calls, "allocate gl-map write gl-unmap draw");
}

}  // namespace
}  // namespace lsys
