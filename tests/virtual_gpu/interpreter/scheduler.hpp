// Running the threads of a launch, in a seeded order.
#pragma once

#include <memory>
#include <random>
#include <vector>

#include "virtual_gpu/interpreter/program.hpp"

namespace lsys::vgpu {

class Scheduler {
 public:
  explicit Scheduler(std::uint64_t seed);
  ~Scheduler();

  void run(Launch& launch, unsigned blocks, unsigned threads);

 private:
  struct Block;

  std::mt19937_64 random_;
  std::vector<Block> resident_;
};

}  // namespace lsys::vgpu
