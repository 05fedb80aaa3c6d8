// Grow a tree: in, its frontier; out, a node for each bud that fires, and the next frontier. A
// bud's index in the whole word, which its random numbers need, is a prefix sum over the frontier
// alone.
#pragma once

#include "kernels/base/scan.hpp"
#include "kernels/rewrite/select_rules.hpp"
#include "kernels/tree/frontier.hpp"

namespace lsys::kernels {

template <std::size_t kLanes>
struct ChooseFirings {
  TreeRound round;

  LSYS_DEVICE TreeGrowth operator()(Interval tile) const {
    const DeviceSpan<const Bud> buds = round.frontier.buds;
    const DeviceSpan<Token> tokens = round.tokens;
    bool is_undecided = false;
    for (std::size_t i = tile.begin; i < tile.end; ++i) {
      const Token symbol = buds[i].symbol;
      tokens[i] = symbol == 0 || (buds[i].asleep_in & round.sleep) != 0
                      ? symbol
                      : round.table.lookup.tokens[symbol];
      is_undecided |= tokens[i] == kUndecided;
    }
    if (is_undecided)
      TryRules<kLanes, Frontier>{{}, round.table, round.frontier, round.round, tokens}.in(tile);
    TreeGrowth growth;
    for (std::size_t i = tile.begin; i < tile.end; ++i) {
      if (tokens[i] == buds[i].symbol) {
        growth.buds += buds[i].last_phase >= round.phase ? 1 : 0;
      } else {
        const Template& successor = round.templates[tokens[i]];
        growth = growth + TreeGrowth{successor.buds.length, 1,
                                     successor.buds.length, successor.values,
                                     successor.branches,    successor.length};
      }
    }
    return growth;
  }
};

template <std::size_t kLanes>
LSYS_DEVICE inline void turns_of(const Numbers<kLanes>& degrees, Numbers<kLanes>& cosines,
                                 Numbers<kLanes>& sines) {
  set_lanes(cosines, [&](std::size_t lane) {
    const Vector2 turn = small_unit_vector(degrees[lane]);
    sines[lane] = turn.y;
    return turn.x;
  });
  const auto is_large = [&](std::size_t lane) { return std::abs(degrees[lane]) >= kSmallAngle; };
  for_each_lane<kLanes>(lanes_where<kLanes>(is_large), [&](std::size_t lane) {
    const Vector2 turn = unit_vector(degrees[lane]);
    cosines[lane] = turn.x;
    sines[lane] = turn.y;
  });
}

template <std::size_t kLanes>
struct FireBuds {
  static constexpr bool kMixesBits = true;

  Tiling tiling;
  TreeRound round;
  DeviceSpan<const TreeGrowth> before;  ///< By tile.
  NextFrontier next;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    const TreeGrowth& earlier = before[tile];
    Cursor cursor{static_cast<std::uint32_t>(earlier.buds),
                  static_cast<std::uint32_t>(next.sizes.nodes + earlier.nodes),
                  static_cast<std::uint32_t>(next.sizes.slots + earlier.slots),
                  static_cast<std::uint32_t>(next.sizes.values + earlier.values),
                  static_cast<std::uint32_t>(earlier.length - earlier.nodes)};
    in_batches<kLanes>(
        tiling[tile],
        [&](std::size_t i, std::uint32_t& values) { return place(i, cursor, values); },
        [&](const Batch<kLanes>& batch) { write_values(batch); });
  }

 private:
  struct Cursor {
    std::uint32_t bud, node, slot, values;
    std::uint32_t shift;  ///< Of an index. It wraps around where the word shrinks.
  };

  /// Returns its rule's token, if that has values to compute.
  LSYS_DEVICE std::uint32_t place(std::size_t i, Cursor& cursor, std::uint32_t& values) const {
    Bud bud = round.frontier.buds[i];
    const Token token = round.tokens[i];
    bud.index += cursor.shift;
    if (token == bud.symbol) {
      if (token == 0) next.starts[bud.plant] = bud.index;
      bud.asleep_in |= round.sleep;
      if (bud.last_phase >= round.phase) next.buds[cursor.bud++] = bud;
      return kNoKey;
    }
    const Template successor = round.templates[token];
    values = cursor.values;
    next.tree.nodes[cursor.node] = {successor.first_step,
                                    values,
                                    {cursor.slot, successor.buds.length},
                                    bud.slot,
                                    successor.records};
    next.tree.slots[bud.slot].node = cursor.node++;
    for (std::uint32_t k = 0; k < successor.buds.length; ++k) {
      const auto& [child, records] = round.bud_templates[successor.buds.first + k];
      // An only child takes its parent's place when it fires, so a walk meets no chain of them.
      next.buds[cursor.bud++] = {bud.index + child.index,
                                 values + child.values,
                                 successor.length == 1 ? bud.slot : cursor.slot,
                                 bud.plant,
                                 child.symbol,
                                 child.last_phase};
      next.tree.slots[cursor.slot++] = {kAbsent, records};
    }
    cursor.values += successor.values;
    cursor.shift += successor.length - 1;
    return key_if(successor.arguments.length > 0, token);
  }

  LSYS_DEVICE void write_values(const Batch<kLanes>& batch) const {
    const Frontier& frontier = round.frontier;
    const DeviceSpan<double> values = next.tree.values;
    std::array<std::uint32_t, kLanes> parameters;
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      parameters[lane] = frontier.buds[batch.positions[lane]].values;
    std::array<std::uint64_t, kLanes> streams{};
    if (!frontier.seeds.empty()) {
      std::array<std::uint64_t, kLanes> indices;
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        streams[lane] = frontier.seed_of(batch.positions[lane]);
        indices[lane] = frontier.index_of(batch.positions[lane], round.round);
      }
      frontier.round.for_each_mixing([&](const auto& mixing) {
        LSYS_SIMD_LOOP
        for (std::size_t lane = 0; lane < kLanes; ++lane) streams[lane] = mixing(streams[lane]);
      });
      LSYS_SIMD_LOOP
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        streams[lane] = split_mix(streams[lane], indices[lane]);
    }
    Numbers<kLanes> result{};
    Numbers<kLanes> zeros{};  // Unless a result is not finite.
    const auto store = [&](std::uint32_t target) {
      set_lanes(zeros, [&](std::size_t lane) { return zeros[lane] * result[lane]; });
      if (target == kAbsent) return;
      const std::uint32_t at = target & ~kWithTurn;
      for (std::size_t lane = 0; lane < batch.size; ++lane)
        values[batch.notes[lane] + at] = result[lane];
      if (at == target) return;
      Numbers<kLanes> cosines;
      Numbers<kLanes> sines;
      turns_of(result, cosines, sines);
      for (std::size_t lane = 0; lane < batch.size; ++lane) {
        values[batch.notes[lane] + at + 1] = cosines[lane];
        values[batch.notes[lane] + at + 2] = sines[lane];
      }
    };
    const Piece program = round.templates[batch.key].arguments;
    Slots<kLanes> spills;
    run_program(
        round.code.slice(program.first, program.length), result, spills,
        [&](std::size_t /*module*/, std::size_t index, std::size_t lane) {
          return values[parameters[lane] + index];
        },
        [&](const Instruction& step, std::size_t lane) {
          return share_of(split_mix(streams[lane], step.target));
        },
        [&](const Instruction& step, std::size_t lane) {
          return step.operand == Operand::of_plant
                     ? frontier.constant(batch.positions[lane], step.index)
                     : round.round.generation;
        },
        store);
    if (lanes_where<kLanes>([&](std::size_t lane) { return zeros[lane] != 0; }) != 0)
      atomic_max(round.table.fault[0], batch.key);
  }
};

struct SumRecords {
  static constexpr bool kIsPerTile = true;

  Tiling tiling;
  std::size_t first;
  Tree tree;

  LSYS_DEVICE void operator()(std::size_t tile) const {
    for (std::size_t i = first + tiling[tile].begin; i < first + tiling[tile].end; ++i) {
      const TreeNode& node = tree.nodes[i];
      std::uint32_t records = node.own_records;
      for (std::uint32_t k = 0; k < node.slots.length; ++k)
        records += tree.slots[node.slots.first + k].records;
      if (Slot& own = tree.slots[node.own_slot]; own.node == i) own.records = records;
    }
  }
};

/// Fills in the round's tokens. Entry t of the result is the growth from the tiles before t, and
/// the last that from all. The frontier must not be empty.
template <class Backend>
DeviceSpan<const TreeGrowth> choose_firings(Backend& backend, const TreeRound& round,
                                            Buffer<TreeGrowth>& storage) {
  return scan_tiles(backend, {round.tokens.size(), backend.sizes().read_tile},
                    ChooseFirings<kLanesOf<Backend>>{round}, storage);
}

template <class Backend>
void fire_buds(Backend& backend, const TreeRound& round, DeviceSpan<const TreeGrowth> before,
               const NextFrontier& next) {
  const Tiling tiling{round.tokens.size(), backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), 16 * tiling.size,
                   FireBuds<kLanesOf<Backend>>{tiling, round, before, next});
}

/// Counts the records of the nodes of one step, once those of later steps are known.
template <class Backend>
void sum_records(Backend& backend, const Tree& tree, Interval nodes) {
  const Tiling tiling{nodes.end - nodes.begin, backend.sizes().read_tile};
  backend.for_each(tiling.tiles(), 2 * tiling.size, SumRecords{tiling, nodes.begin, tree});
}

}  // namespace lsys::kernels
