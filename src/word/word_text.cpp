#include "word/word_text.hpp"

#include <algorithm>

#include "word/double_buffer.hpp"
#include "word/module_writer.hpp"
#include "word/text_pieces.hpp"
#include "word/word_stream.hpp"

namespace lsys {
namespace {

Pieces<char> spell_blocks(const Grammar& grammar, const Derivation& derivation) {
  Pieces<char> texts;
  ModuleWriter writer{grammar};
  std::vector<char> text(ModuleWriter::room_for(grammar));
  for (std::size_t token = 0; token < derivation.blocks.size(); ++token) {
    const std::span<const Symbol> block = derivation.blocks[token];
    texts.add();
    for (std::size_t i = 0; i < block.size(); ++i)
      texts.extend({text.data(), writer.write(text.data(), grammar.letters[block[i]],
                                              derivation.parameters_in(token, i))});
  }
  return texts;
}

void spell_modules(const Grammar& grammar, std::span<const Token> symbols,
                   std::span<const double> parameters, TextPieces& pieces) {
  const std::size_t stride = parameters.size() / symbols.size();
  pieces.add(symbols.size(), [&](kernels::Interval range, char* output) {
    ModuleWriter writer{grammar};
    for (std::size_t i = range.begin; i < range.end; ++i)
      output =
          writer.write(output, grammar.letters[symbols[i]], parameters.subspan(i * stride, stride));
    return output;
  });
}

}  // namespace

std::uint64_t spell(Engine& engine, Workers& workers, const Grammar& grammar,
                    const Derivation& derivation, TokenWindow window, const TextSink& sink) {
  kernels::Memory& memory = engine.memory();
  const DevicePieces<char> device_texts(memory, spell_blocks(grammar, derivation));
  Buffer<std::uint64_t> offsets(memory);
  std::array buffers{Buffer<char>(memory), Buffer<char>(memory)};
  std::array readers{kernels::HostReader<char>(memory), kernels::HostReader<char>(memory)};
  kernels::HostReader<Token> token_reader(memory);
  kernels::HostReader<double> parameter_reader(memory);
  DoubleBuffer double_buffer(engine, sink.overlapped);
  std::span<char> room = sink.room;
  const bool is_in_place = !room.empty() && memory.is_shared();
  kernels::PieceTable<char> table = device_texts.table();
  table.bypass_cache = is_in_place;
  const std::size_t chunk_bytes = engine.sizes().chunk_segments * (is_in_place ? 32 : 4);

  const bool has_loose_parameters = derivation.stride > 0 && grammar.arity() > 0;
  TextPieces pieces(workers, ModuleWriter::room_for(grammar), sink.take);
  WordStream word(engine, derivation);
  std::uint64_t derived = 0;
  while (derived < window.to) {
    const kernels::Modules chunk = word.next();
    const auto tokens = chunk.symbols;
    if (tokens.empty()) break;
    const std::uint64_t begin = std::max(window.from, derived) - derived;
    const std::uint64_t end = std::min<std::uint64_t>(window.to - derived, tokens.size());
    derived += tokens.size();
    if (begin >= end) continue;
    if (has_loose_parameters) {
      const auto parameters =
          chunk.parameters.slice(begin * chunk.stride, (end - begin) * chunk.stride);
      spell_modules(grammar, token_reader.read(tokens.slice(begin, end - begin)),
                    parameter_reader.read(parameters), pieces);
      continue;
    }

    const auto expansion =
        engine.rewrite().measure_pieces(tokens.slice(begin, end - begin), table.pieces, offsets);
    for (std::uint64_t from = 0; from < expansion.length; from += chunk_bytes) {
      const std::size_t size = std::min(chunk_bytes, expansion.length - from);
      if (is_in_place) {
        if (size > room.size()) throw Error("the array is too short for the word");
        engine.rewrite().write_pieces(expansion, table, from,
                                      DeviceSpan<char>::adopt(room.data(), size));
        sink.take({room.data(), size});
        room = room.subspan(size);
        continue;
      }
      const auto piece = buffers[double_buffer.free_set()].resize(size);
      engine.rewrite().write_pieces(expansion, table, from, piece);
      std::function<std::span<const char>()> arrival;
      engine.clock().during(Stage::transfer, [&] {
        arrival = readers[double_buffer.free_set()].start_reading(piece);
      });
      double_buffer.pass([&sink, arrival, size] { sink.take({arrival().data(), size}); });
    }
  }
  double_buffer.finish();
  return derived;
}

}  // namespace lsys
