// A derivation tree. Each firing of a rule is a node, which keeps just the parameters that it
// computed. The rest of its successor is a template, which all firings of that rule share.
#pragma once

#include <cstdint>

#include "kernels/base/device_span.hpp"
#include "kernels/base/geometry.hpp"
#include "kernels/base/token.hpp"
#include "kernels/turtle/command.hpp"

namespace lsys::kernels {

inline constexpr std::uint32_t kAbsent = 0xFFFF'FFFF;

/// A module that a rule may yet match. The buds, in the word's order, are the frontier. Each plant
/// starts with a marker, whose symbol is 0, and which never fires.
struct Bud {
  std::uint32_t index;   ///< In the word of all plants.
  std::uint32_t values;  ///< Where its parameters start.
  std::uint32_t slot;
  std::uint32_t plant;
  Token symbol;
  std::uint8_t last_phase;     ///< That has a rule for it.
  std::uint8_t asleep_in = 0;  ///< A bit for each phase whose rules it has failed for good.
};

/// The place of a bud in its parent's successor. A *record* is a segment or a corner of the output.
struct Slot {
  std::uint32_t node;     ///< kAbsent until the bud fires.
  std::uint32_t records;  ///< Of all that has grown from it.
};

struct alignas(16) TreeNode {
  std::uint32_t first_step;
  std::uint32_t values;
  Piece slots;
  std::uint32_t own_slot;
  std::uint32_t own_records;
  // Where a walk goes on after it.
  std::uint32_t caller = 0;
  std::uint32_t resume = 0;
};

/// What the turtle does at one place of a template.
struct alignas(16) TreeStep {
  enum class Kind : std::uint8_t {
    draw,  ///< Only where it leaves one record, and nothing bends it.
    move,  ///< Only where it leaves none.
    turn,
    pitch,
    roll,
    command,  ///< Any other.
    branch,
    bud,      ///< Up to `after` follows what it does if it never fires.
    leave,    ///< Ends a successor.
    save,     ///< A '[' of a root that is closed in a later tree.
    restore,  ///< A ']' of a root that was opened in an earlier tree.
    stop,     ///< Ends a root.
  };

  Kind kind;
  std::uint8_t corners = 0;  ///< A bit for each Corner that it leaves a record of.
  /// Where the node has its parameter, which multiplies the amount. A turn's cosine and sine follow
  /// it.
  std::uint32_t value = kAbsent;
  std::uint32_t after = 0;    ///< The step after a branch or a bud.
  std::uint32_t records = 0;  ///< Of a branch, without those of its buds.
  Piece slots{};              ///< Among the node's.
  Vector2 turn{};
  Command command{};
};

/// What a template leaves on the frontier.
struct BudTemplate {
  Bud bud;  ///< Its index and values count from the node's.
  std::uint32_t records;
};

struct Template {
  std::uint32_t first_step;
  std::uint32_t length;
  Piece buds;
  Piece arguments{};  ///< A program whose targets are places among the node's values.
  std::uint32_t values = 0;
  std::uint32_t records = 0;
  std::uint32_t branches = 0;
};

/// In the target of an argument: its cosine and sine are to be stored after it.
inline constexpr std::uint32_t kWithTurn = 1U << 31;

struct Tree {
  DeviceSpan<TreeNode> nodes;  ///< Each comes after its parent.
  DeviceSpan<Slot> slots;
  DeviceSpan<double> values;
};

/// What some buds add to a tree in one step.
struct TreeGrowth {
  std::uint64_t buds = 0;  ///< Of the next frontier.
  std::uint64_t nodes = 0;
  std::uint64_t slots = 0;
  std::uint64_t values = 0;
  std::uint64_t branches = 0;
  std::uint64_t length = 0;  ///< Of the successors.

  LSYS_HOST_DEVICE TreeGrowth operator+(const TreeGrowth& more) const {
    return {buds + more.buds,     nodes + more.nodes,       slots + more.slots,
            values + more.values, branches + more.branches, length + more.length};
  }
};

}  // namespace lsys::kernels
