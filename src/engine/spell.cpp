#include "engine/spell.hpp"

#include <algorithm>

#include "engine/relay.hpp"
#include "engine/word_stream.hpp"

namespace lsys {

std::uint64_t spell(Engine& engine, const Grammar& grammar, const Derivation& derivation,
                    TokenWindow window, const TextSink& sink) {
  Pieces<char> texts;
  for (std::size_t token = 0; token < derivation.blocks.size(); ++token) {
    texts.add();
    for (const Symbol symbol : derivation.blocks[token]) {
      texts.extend(grammar.letters[symbol].spelling);
    }
  }
  kernels::Memory& memory = engine.memory();
  const DevicePieces<char> device_texts(memory, texts);
  Buffer<std::uint64_t> offsets(memory);
  std::array buffers{Buffer<char>(memory), Buffer<char>(memory)};
  std::array readers{kernels::HostReader<char>(memory), kernels::HostReader<char>(memory)};
  Relay relay(engine.clock(), sink.overlapped);
  const std::size_t chunk_bytes = engine.grain().chunk_segments * 4;

  WordStream word(engine, derivation);
  std::uint64_t derived = 0;
  while (derived < window.to) {
    const auto tokens = word.next();
    if (tokens.empty()) break;
    const std::uint64_t begin = std::max(window.from, derived) - derived;
    const std::uint64_t end = std::min<std::uint64_t>(window.to - derived, tokens.size());
    derived += tokens.size();
    if (begin >= end) continue;

    const auto expansion =
        engine.measure(tokens.slice(begin, end - begin), device_texts.table().pieces, offsets);
    for (std::uint64_t from = 0; from < expansion.length; from += chunk_bytes) {
      const auto piece =
          buffers[relay.lane()].resize(std::min(chunk_bytes, expansion.length - from));
      engine.write(expansion, device_texts.table(), from, piece);
      std::span<const char> bytes;
      engine.clock().during(Stage::transfer, [&] { bytes = readers[relay.lane()].read(piece); });
      relay.pass([&sink, bytes] { sink.take({bytes.data(), bytes.size()}); });
    }
  }
  relay.finish();
  return derived;
}

}  // namespace lsys
