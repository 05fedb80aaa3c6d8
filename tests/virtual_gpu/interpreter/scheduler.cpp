#include "virtual_gpu/interpreter/scheduler.hpp"

#include <algorithm>
#include <numeric>

#include "virtual_gpu/fault.hpp"

namespace lsys::vgpu {
namespace {

// A card's watchdog would have ended it long before.
constexpr std::uint64_t kMostThreadInstructions = std::uint64_t{1} << 32;
constexpr std::size_t kResidentBlocks = 3;
constexpr std::uint64_t kLongestTurn = 4000;

}  // namespace

/// Of the lanes that have parted, those at the earliest instruction go first, so that they join
/// the others as soon as they can.
class WarpRunner {
 public:
  void prepare(Launch& launch) {
    const Program& program = launch.program;
    warp_.launch = &launch;
    if (warp_.registers.size() < program.registers) warp_.registers.resize(program.registers);
    warp_.local.assign(program.local_bytes * kWarpSize, std::byte{kPoison});
    for (const auto& [id, values] : program.constants) warp_.registers[id] = values;
  }

  void start(unsigned block, unsigned blocks, unsigned first_thread, unsigned threads,
             SharedMemory& shared) {
    std::iota(warp_.registers[kThreadId].begin(), warp_.registers[kThreadId].end(), first_thread);
    warp_.registers[kBlockId].fill(block);
    warp_.registers[kBlockSize].fill(threads);
    warp_.registers[kGridSize].fill(blocks);
    warp_.shared = &shared;
    warp_.block_barriers = 1;
    alive_ = started_ = kAllLanes >> (kWarpSize - std::min(threads - first_thread, kWarpSize));
    paths_ = {{warp_.launch->program.entry, alive_}};
    executed_ = {};
    at_barrier_ = false;
  }

  bool is_finished() const { return alive_ == 0; }
  bool can_run() const { return alive_ != 0 && !at_barrier_; }

  /// The barrier that all of its threads wait at, or null.
  const Instruction* barrier() const {
    return at_barrier_ && alive_ == started_ ? &warp_.launch->program.code[paths_[0].place]
                                             : nullptr;
  }

  bool is_set_in_any(RegisterId predicate) const {
    bool any = false;
    for_each_lane(alive_,
                  [&](unsigned lane) { any |= (warp_.registers[predicate][lane] & 1) != 0; });
    return any;
  }

  void pass_barrier(bool vote) {
    if (barrier()->base != kUnused) warp_.operand(*barrier(), 0).fill(vote ? 1 : 0);
    at_barrier_ = false;
    ++paths_[0].place;
    ++warp_.block_barriers;
  }

  /// For about that many instructions.
  void run(std::uint64_t turn) {
    for (std::uint64_t done = 0; done < turn && can_run();) {
      const auto path = std::find_if(paths_.begin(), paths_.end(),
                                     [&](const Path& one) { return !must_wait(one); });
      if (path == paths_.end())
        fault("only some threads of {} reach a barrier, or another meeting of their warp",
              warp_.launch->program.name);
      const Path taken = *path;
      const auto next = paths_.erase(path);
      done += follow(taken, next == paths_.end() ? 0 : next->place);
    }
    if (!is_finished()) return;
    std::uint64_t& longest = warp_.launch->counters.longest_thread;
    longest = std::max(longest, *std::max_element(executed_.begin(), executed_.end()));
  }

 private:
  struct Path {
    std::uint32_t place;
    Lanes lanes;
  };

  bool must_wait(const Path& path) const {
    const Instruction& next = warp_.launch->program.code[path.place];
    if (next.flow == Flow::barrier) return path.lanes != alive_;
    if (next.flow != Flow::warp_sync) return false;
    return (warp_.registers[next.base][std::countr_zero(path.lanes)] & alive_ & ~path.lanes) != 0;
  }

  void add_path(std::uint64_t place, Lanes lanes) {
    if (lanes == 0) return;
    const auto later = std::find_if(paths_.begin(), paths_.end(),
                                    [&](const Path& path) { return path.place >= place; });
    if (later != paths_.end() && later->place == place) {
      later->lanes |= lanes;
    } else {
      paths_.insert(later, {static_cast<std::uint32_t>(place), lanes});
    }
  }

  Lanes passing_guard(const Instruction& instruction, Lanes lanes) const {
    if (instruction.guard == kUnused) return lanes;
    const Register& guard = warp_.registers[instruction.guard];
    std::uint64_t set = 0;
    for (std::uint64_t lane = 0; lane < kWarpSize; ++lane) set |= (guard[lane] & 1) << lane;
    return lanes & static_cast<Lanes>(instruction.runs_if ? set : ~set);
  }

  /// Up to a jump, a meeting of threads, or the place of the next path. Returns how many
  /// instructions that was.
  std::uint64_t follow(Path path, std::uint32_t next_path) {
    const Instruction* const code = warp_.launch->program.code.data();
    const auto [start, lanes] = path;
    std::uint32_t place = start;
    std::uint64_t fp64 = 0;
    for (;;) {
      const Instruction& instruction = code[place++];
      const Lanes active = passing_guard(instruction, lanes);
      fp64 += instruction.is_fp64 ? 1 : 0;
      if (instruction.run == nullptr || instruction.flow == Flow::barrier) {
        if (active == 0 && place != next_path && code[place].flow == Flow::onward) continue;
        add_path(place, lanes & ~active);
        jump(instruction, place - 1, active);
        break;
      }
      if (active != 0) instruction.run(instruction, warp_, active);
      if (place == next_path || code[place].flow >= Flow::warp_sync) {
        add_path(place, lanes);
        break;
      }
    }
    count(lanes, place - start, fp64);
    return place - start;
  }

  void jump(const Instruction& instruction, std::uint32_t place, Lanes lanes) {
    if (lanes == 0) return;
    if (instruction.flow == Flow::branch) return add_path(instruction.offset, lanes);
    if (instruction.flow == Flow::indirect)
      return for_each_lane(
          lanes, [&](unsigned lane) { add_path(warp_.operand(instruction, 0)[lane], 1U << lane); });
    if (instruction.flow == Flow::exit) {
      alive_ &= ~lanes;
      return;
    }
    at_barrier_ = true;
    add_path(place, lanes);
  }

  void count(Lanes lanes, std::uint64_t instructions, std::uint64_t fp64) {
    Counters& counters = warp_.launch->counters;
    counters.warp_instructions += instructions;
    counters.instructions += instructions * std::popcount(lanes);
    counters.fp64_instructions += fp64 * std::popcount(lanes);
    for (std::uint64_t lane = 0; lane < kWarpSize; ++lane)
      executed_[lane] += instructions & -(std::uint64_t{lanes} >> lane & 1);
    if (executed_[std::countr_zero(lanes)] > kMostThreadInstructions)
      fault("a thread of {} does not end", warp_.launch->program.name);
  }

  Warp warp_;
  std::vector<Path> paths_;  // By place.
  Lanes started_ = 0;
  Lanes alive_ = 0;
  bool at_barrier_ = false;
  std::array<std::uint64_t, kWarpSize> executed_{};
};

struct Scheduler::Block {
  std::vector<WarpRunner> pool;  // Kept from launch to launch, with their registers.
  std::span<WarpRunner> warps;
  SharedMemory shared;

  bool is_finished() const {
    return std::all_of(warps.begin(), warps.end(),
                       [](const WarpRunner& warp) { return warp.is_finished(); });
  }

  void take_turn(const Program& program, std::mt19937_64& random) {
    const std::size_t first = random();
    for (std::size_t i = 0; i < warps.size(); ++i) {
      WarpRunner& warp = warps[(first + i) % warps.size()];
      if (warp.can_run()) return warp.run(1 + random() % kLongestTurn);
    }
    const Instruction* const barrier = warps[0].barrier();
    bool vote = false;
    for (const WarpRunner& warp : warps) {
      if (barrier == nullptr || warp.barrier() != barrier)
        fault("only some threads of {} reach a barrier", program.name);
      vote |= barrier->base != kUnused && warp.is_set_in_any(barrier->base);
    }
    for (WarpRunner& warp : warps) warp.pass_barrier(vote);
  }
};

Scheduler::Scheduler(std::uint64_t seed) : random_(seed), resident_(kResidentBlocks) {}

Scheduler::~Scheduler() = default;

void Scheduler::run(Launch& launch, unsigned blocks, unsigned threads) {
  std::vector<unsigned> order(blocks);
  std::iota(order.begin(), order.end(), 0);
  // A scan's block waits for those before it, so these start in order, and several take turns.
  const bool may_wait = launch.program.has_barriers && launch.program.polls_memory;
  if (!may_wait) std::shuffle(order.begin(), order.end(), random_);
  const std::span<Block> resident(resident_.data(),
                                  std::min<std::size_t>(may_wait ? kResidentBlocks : 1, blocks));
  for (Block& block : resident) {
    const std::size_t warps = (threads + kWarpSize - 1) / kWarpSize;
    block.pool.resize(std::max(block.pool.size(), warps));
    block.warps = std::span(block.pool).first(warps);
    for (WarpRunner& warp : block.warps) warp.prepare(launch);
  }

  for (std::size_t started = 0, finished = 0; finished < blocks;) {
    Block& block = resident[random_() % resident.size()];
    if (block.is_finished()) {
      if (started == blocks) continue;
      block.shared.reset(launch.program.shared_bytes);
      for (unsigned first = 0; first < threads; first += kWarpSize)
        block.warps[first / kWarpSize].start(order[started], blocks, first, threads, block.shared);
      ++started;
    }
    block.take_turn(launch.program, random_);
    if (block.is_finished()) ++finished;
  }
}

}  // namespace lsys::vgpu
