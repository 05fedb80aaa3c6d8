#include "backends/host_backend.hpp"

#define THRUST_DEVICE_SYSTEM THRUST_DEVICE_SYSTEM_TBB
#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/system/tbb/execution_policy.h>

namespace lsys {

void HostBackend::for_each(std::size_t count, std::size_t weight,
                           const std::function<void(std::size_t)>& work) {
  poll();
  const thrust::counting_iterator<std::size_t> first(0);
  if (count > 1 && workers_.pays_for(count * weight)) {
    workers_.run(
        [&] { thrust::for_each(thrust::tbb::par, first, first + count, std::cref(work)); });
  } else {
    thrust::for_each(thrust::seq, first, first + count, std::cref(work));
  }
}

}  // namespace lsys
