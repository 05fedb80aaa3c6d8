// The function of lsys/device.hpp.
#include <fmt/format.h>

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

#define LSYS_INSTANTIATE_ON_DEVICE(Line)                                                        \
  template void stream_device_segments(const System&,                                           \
                                       const std::function<void(const DeviceSegments<Line>&)>&, \
                                       const Options&, const DeviceOptions&)

LSYS_INSTANTIATE_ON_DEVICE(Segment<float>);
LSYS_INSTANTIATE_ON_DEVICE(Segment<double>);
LSYS_INSTANTIATE_ON_DEVICE(Segment3<float>);
LSYS_INSTANTIATE_ON_DEVICE(Segment3<double>);

}  // namespace lsys
