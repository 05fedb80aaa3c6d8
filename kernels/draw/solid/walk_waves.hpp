// The walk of a scene on a GPU. The instances that wait are a word, which is expanded as any other
// is streamed: a wave takes the top of a stack, draws what is small, counts the children of the
// rest, and writes them back at the offsets of a prefix sum. Each node is opened once.
//
// A wave is written back with its nearest tiles on top. So a figure too large for one wave is drawn
// from near to far, and the floors of what has been drawn hide much of the rest. No step depends on
// the order of threads, and the stack's height stays on the device, so the host seldom waits.
#pragma once

#include <algorithm>

#include "kernels/draw/solid/shape_queue.hpp"
#include "kernels/draw/solid/start_view.hpp"

namespace lsys::kernels {

/// One thread's work in a wave: a child of an opened node, or a piece of its shape if that is
/// large.
struct alignas(16) Ticket {
  static constexpr std::uint32_t kItself = ~0U;

  Instance3<float> parent;
  std::uint32_t start;
  std::uint32_t child;  ///< Among the parts that draw, or kItself.
  Piece units;          ///< Of its QueuedShape. If empty, all of them.
};

/// What the tickets of one tile of a wave leave on the stack.
struct TileYield {
  std::uint32_t tickets;
  std::uint32_t nearness;  ///< The high bits of that of the nearest.
};

struct Waves {
  /// A shape with more units is cut into pieces, so that no CTA holds up its wave.
  static constexpr std::uint32_t kMostUnits = 96;
  /// Enough for any shape of a Start to be cut down to that.
  static constexpr std::uint32_t kMostCuts = 8;

  DeviceSpan<Ticket> stack;
  DeviceSpan<std::uint32_t> heights;  ///< Waves read and write these two by turns.
  std::uint32_t turn;
  /// Up to this height there is room to finish the stack one ticket at a time.
  std::uint32_t safe_height;

  // From one pass of a wave to the next: for each ticket, the model of those that it leaves, and
  // their places among its tile's.
  DeviceSpan<Ticket> models;
  DeviceSpan<Piece> places;
  DeviceSpan<TileYield> yields;

  /// The tickets of this wave. It leaves room for later ones, even if each has the most children.
  LSYS_DEVICE Piece tickets() const {
    const std::uint32_t height = heights[turn];
    const std::uint32_t room = height < safe_height ? safe_height - height : 0;
    const std::uint32_t count =
        std::min(std::min(height, static_cast<std::uint32_t>(models.size())),
                 std::max(room / (2 * kMostParts), 1U));
    return {height - count, count};
  }
};

/// The farthest start goes to the bottom of the stack.
struct StackStarts {
  DeviceSpan<const Start> starts;
  Waves waves;

  LSYS_DEVICE void operator()(std::size_t i) const {
    const auto start = static_cast<std::uint32_t>(starts.size() - 1 - i);
    write_wide(waves.stack[i], Ticket{starts[start].instance, start, Ticket::kItself, {}});
    if (i == 0) waves.heights[waves.turn] = static_cast<std::uint32_t>(starts.size());
  }
};

/// The first pass of a wave.
struct DrawAndCount {
  static constexpr bool kIsCooperative = true;

  struct Tally {
    std::uint32_t units, tickets, work, nearness;

    LSYS_DEVICE Tally operator+(const Tally& other) const {
      return {units + other.units, tickets + other.tickets, work + other.work,
              std::max(nearness, other.nearness)};
    }
  };

  SceneWalk scene;
  GBuffer buffer;
  FloorPyramid floors;
  Waves waves;

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t tile) const {
    LSYS_SHARED SharedArray<QueuedShape, kCtaThreads> shapes;
    LSYS_SHARED SharedArray<std::uint32_t, kCtaThreads> first_units;
    const Piece wave = waves.tickets();
    const auto first = static_cast<std::uint32_t>(tile * kCtaThreads);
    if (first >= wave.length) return;

    PerThread<Tally> before;
    PerThread<std::uint32_t> tickets;
    cta.each([&](unsigned thread) {
      const std::uint32_t i = first + thread;
      before[thread] = i < wave.length ? take(read_wide(waves.stack[wave.first + i]),
                                              shapes[thread], waves.models[i])
                                       : Tally{};
      tickets[thread] = before[thread].tickets;
    });
    const Tally total = cta.exclusive_sum(before);
    cta.each([&](unsigned thread) {
      first_units[thread] = before[thread].units;
      if (first + thread < wave.length)
        waves.places[first + thread] = {before[thread].tickets, tickets[thread]};
      if (thread != 0) return;
      waves.yields[tile] = {total.tickets, total.nearness};
      if (total.work > 0) atomic_add(scene.work[0], std::uint64_t{total.work});
    });
    cta.each([&](unsigned thread) {
      for (std::uint32_t unit = thread; unit < total.units; unit += kCtaThreads) {
        unsigned owner = 0;
        for (unsigned step = kCtaThreads / 2; step > 0; step /= 2)
          owner += first_units[owner + step] <= unit ? step : 0;
        shapes[owner].fill(buffer, unit - first_units[owner]);
      }
    });
  }

  LSYS_DEVICE Tally take(Ticket ticket, QueuedShape& shape, Ticket& model) const {
    const Start& start = scene.starts[ticket.start];
    QueueCanvas canvas(buffer, start.window, floors, shape);
    StartView view(scene, buffer, start, canvas);
    const Instance3<float> instance =
        ticket.child == Ticket::kItself
            ? ticket.parent
            : child_of(ticket.parent, scene.parts.address(), scene.nodes[ticket.parent.node],
                       scene.steering, ticket.child);
    PlacedNode placed;
    if (!instance.is_node()) {
      view.draw_primitive(instance, ticket.parent.frame.heading.length());
    } else if (view.place(instance, placed) && view.draw_or_open(placed)) {
      write_wide(model, Ticket{placed.instance, ticket.start, 0, {}});
      return {0, scene.nodes[instance.node].children, canvas.work, high_bits(placed.ceiling)};
    }
    const bool is_piece = ticket.units.length > 0;
    const std::uint32_t work = is_piece ? 0 : canvas.work;
    if (!is_piece || canvas.units == 0) ticket.units.length = canvas.units;
    shape.first_unit = ticket.units.first;
    if (ticket.units.length <= Waves::kMostUnits) return {ticket.units.length, 0, work, 0};
    write_wide(model, ticket);
    return {0, std::min(ticket.units.length / (Waves::kMostUnits / 2), std::uint32_t{kMostParts}),
            work, high_bits(buffer.ceiling(shape.anchor.nearness))};
  }

  LSYS_DEVICE static std::uint32_t high_bits(Sample ceiling) {
    return static_cast<std::uint32_t>(ceiling >> (kSurfaceBits - 32));
  }
};

/// The second pass of a wave. Each CTA sums the yields of the tiles that go under its own.
struct WriteTickets {
  static constexpr bool kIsCooperative = true;

  Waves waves;

  LSYS_DEVICE void operator()(const Cta& cta, std::size_t tile) const {
    const Piece wave = waves.tickets();
    const auto tiles = static_cast<std::uint32_t>(Tiling{wave.length, kCtaThreads}.tiles());
    // One more CTA counts as the nearest of all, so that its sum is the whole.
    if (tile > tiles) return;
    const TileYield own = tile < tiles ? waves.yields[tile] : TileYield{1, ~0U};
    if (own.tickets == 0) return;
    PerThread<std::uint32_t> under;
    cta.each([&](unsigned thread) {
      under[thread] = 0;
      for (std::uint32_t i = thread; i < tiles; i += kCtaThreads) {
        const TileYield other = waves.yields[i];
        const bool is_under =
            (other.nearness < own.nearness) | ((other.nearness == own.nearness) & (i < tile));
        under[thread] += is_under ? other.tickets : 0;
      }
    });
    const std::uint32_t base = wave.first + cta.exclusive_sum(under);
    cta.each([&](unsigned thread) {
      const std::size_t i = tile * kCtaThreads + thread;
      if (tile == tiles && thread == 0) waves.heights[1 - waves.turn] = base;
      if (i >= wave.length) return;
      const Piece place = waves.places[i];
      if (place.length > 0)
        write(read_wide(waves.models[i]), waves.stack.slice(base + place.first, place.length));
    });
  }

  LSYS_DEVICE static void write(Ticket ticket, DeviceSpan<Ticket> all) {
    const auto count = static_cast<std::uint32_t>(all.size());
    const Piece units = ticket.units;
    const std::uint32_t each = units.length / count;
    for (std::uint32_t i = 0; i < count; ++i) {
      if (units.length == 0) ticket.child = i;
      ticket.units = {units.first + i * each, i + 1 < count ? each : units.length - i * each};
      write_wide(all[i], ticket);
    }
  }
};

template <class Backend>
void walk_waves(Backend& backend, const SceneWalk& scene, const GBuffer& buffer) {
  constexpr std::size_t kWidestWave = 1 << 17;
  constexpr std::size_t kNarrowestWave = 1 << 10;
  constexpr std::size_t kSamplesForATicket = 4;
  constexpr std::size_t kWavesOnTheStack = 32;
  constexpr std::size_t kSamplesReadForATicket = 32;
  Memory& memory = backend.memory();
  const std::size_t wanted =
      std::clamp(buffer.size() / kSamplesForATicket, kNarrowestWave, kWidestWave);
  const std::size_t width = std::clamp<std::size_t>(
      memory.available() / 2 / sizeof(Ticket) / (kWavesOnTheStack + 2), 1, wanted);
  const std::size_t tiles = Tiling{width, kCtaThreads}.tiles();
  const std::size_t safe_height = scene.starts.size() + kWavesOnTheStack * width;

  Buffer<Ticket> stack(memory), models(memory);
  Buffer<std::uint32_t> heights(memory);
  Buffer<Piece> places(memory);
  Buffer<TileYield> yields(memory);
  Waves waves{stack.resize(safe_height + scene.most_waiting + Waves::kMostCuts * kMostParts),
              heights.resize(2),
              0,
              static_cast<std::uint32_t>(safe_height),
              models.resize(width),
              places.resize(width),
              yields.resize(tiles)};
  const std::int32_t columns = FloorPyramid::squares_in(buffer.width);
  const std::size_t squares =
      std::size_t{1} * columns * FloorPyramid::squares_in(buffer.end_row - buffer.first_row);
  Buffer<Sample> floors(memory);
  const FloorPyramid pyramid{floors.resize(squares * FloorPyramid::kInCoarse), columns};
  const std::size_t between_pyramids = buffer.size() / kSamplesReadForATicket / width + 1;

  backend.for_each(scene.starts.size(), 1, StackStarts{scene.starts, waves});
  constexpr std::size_t kFirstBurst = 16, kLongestBurst = 128;
  for (std::size_t wave = 0, end = kFirstBurst;; end += std::min(end, kLongestBurst)) {
    for (; wave < end; ++wave, waves.turn = 1 - waves.turn) {
      if (wave % between_pyramids == 0)
        backend.for_each(squares, 4096, BuildPyramid{buffer, pyramid});
      backend.for_each(tiles, 1 << 16, DrawAndCount{scene, buffer, pyramid, waves});
      backend.for_each(tiles + 1, 1 << 12, WriteTickets{waves});
    }
    if (memory.read(waves.heights, waves.turn) == 0) return;
  }
}

}  // namespace lsys::kernels
