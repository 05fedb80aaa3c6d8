#include "word/schedule.hpp"

#include "kernels/base/random.hpp"

namespace lsys {

ScheduledStep Schedule::operator[](std::size_t step) const {
  if (step < end_of_generations()) {
    const auto generation = static_cast<std::uint32_t>(step / period());
    const std::size_t round = step % period();
    const std::uint64_t key = kernels::generation_key(seed_, generation);
    if (round == 0) return {Phase::production, generation, key, step + 1};
    return {Phase::decomposition, generation + 1, kernels::split_mix(~key, round),
            step - round + period()};
  }
  // These keys do not depend on n, so that with variants a part looks the same as the plant grows.
  const std::size_t round = step - end_of_generations();
  const std::uint32_t rounds = grammar_.rounds_of(Phase::homomorphism);
  const std::uint32_t last = grammar_.system.iterations;
  if (round == rounds)
    return {Phase::turtle, last, kernels::split_mix(~key_of_axiom(), 0), step + 1};
  return {Phase::homomorphism, last, kernels::split_mix(~key_of_axiom(), round + 1),
          end_of_generations() + rounds};
}

std::uint64_t Schedule::key_of_axiom() const { return kernels::split_mix(seed_, 2); }

}  // namespace lsys
