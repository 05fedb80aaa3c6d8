// The functions that leave their arrays on a GPU.
#include <fmt/format.h>
#include <map>

#include "export/population/plant_arrays.hpp"
#include "geometry/device_target.hpp"
#include "job/rounding.hpp"

namespace lsys {
namespace {

void check_device(const Options& options, int device) {
  if (options.backend != Backend::automatic && options.backend != Backend::cuda)
    throw InputError(fmt::format("segments cannot stay on a GPU with the back end '{}'",
                                 backend_name(options.backend)));
  const CudaStatus cuda = cuda_status(std::max(device, 0));
  if (!cuda.usable)
    throw Error("segments cannot stay on a GPU, since CUDA cannot run here: " + cuda.description);
  if (device < 0 || device >= cuda.devices)
    throw InputError(fmt::format("there is no GPU {}: they count from 0, and this machine has {}",
                                 device, cuda.devices));
}

}  // namespace

template <class Line>
void stream_device_segments(const System& system,
                            const std::function<void(const DeviceSegments<Line>&)>& sink,
                            const Options& options, const DeviceOptions& on) {
  check_device(options, on.device);
  Options on_gpu = options;
  on_gpu.backend = Backend::cuda;
  with_recovery(on_gpu, [&](const Options& attempt) {
    Job whole(system, attempt, Answer::output, {.device = [device = on.device] { return device; }});
    Job& job = whole.selection();
    job.guard().check_drawing();
    const mpz_class wanted = on.rows > 0 ? mpz_class(on.rows) : job.segments();
    // No allocation can be larger, and its size in bytes then cannot wrap around.
    const std::size_t rows = std::min(wanted, mpz_class(PTRDIFF_MAX / sizeof(Line))).get_ui();
    guard_rounding(job, kIsSingle<Line>);
    DeviceTarget<Line> target(job.engine().memory(), {on.device, rows}, [&](const auto& array) {
      job.range().check(DeviceSpan<const Line>::adopt(array.lines.get(), array.count));
      sink(array);
    });
    job.trace(target, {.ancestry = {on.plant_ends}});
    if (rows == 0) target.hand_over();
  });
}

void stream_device_arrays(const System& system, const Output& output, const RowsSink& on_host,
                          const std::function<void(const ArrayMember&, std::shared_ptr<DeviceArray>,
                                                   void* stream)>& on_gpu,
                          const Options& options, int device) {
  struct Filling {
    std::shared_ptr<LastingArray> array;
    std::size_t bytes = 0;

    char* next(std::size_t more) {
      return static_cast<char*>(array->address()) + std::exchange(bytes, bytes + more);
    }
  };
  check_device(options, device);
  Options with_cuda = options;
  with_cuda.backend = Backend::cuda;
  with_recovery(with_cuda, [&](const Options& attempt) {
    Job job(system, attempt, Answer::output, {.device = [device] { return device; }});
    guard_arrays(job, output, {});
    kernels::Memory& memory = job.engine().memory();
    const std::vector<PlantArray> arrays = arrays_of(job, output);
    const auto member = [&](std::string_view name) {
      return *std::ranges::find(arrays, name, &PlantArray::name);
    };
    std::map<std::string_view, Filling> kept;
    const auto from_host = [&](std::string_view name, std::string_view bytes) {
      if (!kept.contains(name)) return on_host(member(name), std::as_bytes(std::span(bytes)));
      memory.upload(kept[name].next(bytes.size()), bytes.data(), bytes.size());
    };
    const auto from_device = [&](std::string_view name, DeviceSpan<const char> bytes) {
      memory.copy(kept[name].next(bytes.size()), bytes.address(), bytes.size());
    };
    for (const PlantArray& array : arrays) {
      if (array.rows == &ArraySizes::figures && array.name != "intrinsics" &&
          array.name != "extrinsics") {
        kept[array.name] = {
            make_lasting_array(device, memory.stream(), array.bytes(known_sizes(job)))};
      } else {
        from_host(array.name, array.head);
      }
    }
    fill_arrays(job, output, {}, {from_host, from_device});
    for (const auto& one : kept) {
      one.second.array->mark_filled(one.second.bytes);
      run_on_device(device, [&] { on_gpu(member(one.first), one.second.array, memory.stream()); });
    }
  });
}

#define LSYS_INSTANTIATE_ON_DEVICE(Line)                                                        \
  template void stream_device_segments(const System&,                                           \
                                       const std::function<void(const DeviceSegments<Line>&)>&, \
                                       const Options&, const DeviceOptions&)

LSYS_INSTANTIATE_ON_DEVICE(Segment<float>);
LSYS_INSTANTIATE_ON_DEVICE(Segment<double>);
LSYS_INSTANTIATE_ON_DEVICE(Segment3<float>);
LSYS_INSTANTIATE_ON_DEVICE(Segment3<double>);

}  // namespace lsys
