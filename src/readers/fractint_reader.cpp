#include "readers/fractint_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "grammar/text.hpp"
#include "readers/rule_syntax.hpp"

namespace lsys {
namespace {

constexpr std::size_t kMostEntries = 100'000;
constexpr std::size_t kMostMalformedEntries = 1000;

char fractint_upper(char byte) {
  return byte >= 'a' && byte <= 'z' ? static_cast<char>(byte - 'a' + 'A') : byte;
}

/// The first generation with enough segments to fill a picture, or the one before if it has far
/// more.
std::uint32_t filling_iterations(const System& system) {
  constexpr double kEnough = 3000;
  constexpr double kTooMany = 60'000;
  constexpr double kTooLong = 2e6;
  constexpr std::uint32_t kDeepest = 24;
  using Counts = std::array<double, 256>;
  const auto add = [](Counts& counts, const std::string& word, double times) {
    for (const char byte : word) counts[static_cast<unsigned char>(fractint_upper(byte))] += times;
  };
  Counts counts{};
  add(counts, system.axiom, 1);
  for (std::uint32_t generation = 0; generation < kDeepest; ++generation) {
    const double segments = counts['F'] + counts['D'];
    double symbols = 0;
    for (const double count : counts) symbols += count;
    if (segments > kTooMany || symbols > kTooLong) return std::max(generation, 2U) - 1;
    if (segments >= kEnough) return generation;
    Counts next = counts;
    for (const Production& rule : system.productions) {
      const auto symbol = static_cast<unsigned char>(rule.predecessor[0]);
      next[symbol] -= counts[symbol];
      add(next, rule.successor, counts[symbol]);
    }
    counts = next;
  }
  return kDeepest;
}

class EntryReader {
 public:
  EntryReader(std::shared_ptr<const Document> document, Passage name)
      : document_(std::move(document)), name_(name) {
    system_.name = printable(name.text);
  }

  void read_line(Passage line) {
    if (line.text.empty() || !error_.empty()) return;
    try {
      document_->locating(line.offset, [&] { read_statement(line); });
    } catch (const InputError& error) {
      error_ = error.what();
    }
  }

  LibraryEntry finish(bool is_closed) {
    const char* const lack = !is_closed              ? "closing '}'"
                             : !has_angle_           ? "Angle"
                             : system_.axiom.empty() ? "Axiom"
                                                     : nullptr;
    if (error_.empty() && lack != nullptr) {
      error_ = document_->point_at(name_.offset,
                                   "the entry " + in_quotes(name_.text) + " has no " + lack);
    }
    if (!error_.empty()) return {system_.name, std::nullopt, error_};
    for (std::size_t i = 0; i < starts_.size(); ++i) {
      const Production& rule = system_.productions[i];
      source_.add(rule.predecessor, rule.successor, document_, starts_[i]);
    }
    system_.iterations = filling_iterations(system_);
    return {system_.name, system_, ""};
  }

 private:
  void read_statement(Passage line) {
    const std::string lower = ascii_lower(line.text.substr(0, 5));
    if (lower == "angle" || lower == "axiom") {
      Passage value = trimmed(line, 5);
      if (value.text.starts_with('=')) value = trimmed(value, 1);
      value = unquoted(value);
      if (lower == "axiom") {
        system_.axiom = value.text;
        source_.add("", system_.axiom, document_, value.offset);
        return;
      }
      const double directions = parse_number(value.text).value_or(0);
      if (directions < 1 || directions != std::floor(directions)) {
        throw TextFault(value.offset,
                        "Angle takes the number of directions, such as 6 for 60 degrees");
      }
      system_.angle = 360 / directions;
      has_angle_ = true;
      return;
    }
    const Passage rest = trimmed(line, 1);
    if (!rest.text.starts_with('='))
      throw InputError("expected Angle, Axiom, or a rule such as F=F+F");
    const std::string symbol(1, fractint_upper(line.text[0]));
    if (is_one_of(static_cast<unsigned char>(symbol[0]), U"+-/\\@|!C<>[]")) {
      throw InputError(in_quotes(symbol) + " is a command, and cannot have a rule");
    }
    auto& rules = system_.productions;
    auto rule = std::find_if(rules.begin(), rules.end(),
                             [&](const Production& one) { return one.predecessor == symbol; });
    const Passage successor = unquoted(trimmed(rest, 1));
    if (rule == rules.end()) {
      rule = rules.insert(rule, {.predecessor = symbol, .weighted = false});
      starts_.push_back(successor.offset);
    }
    rule->successor += successor.text;
  }

  std::shared_ptr<const Document> document_;
  Passage name_;
  System system_{.turtle = Turtle::fractint, .heading = 0};
  SourceMap& source_ = edit_source(system_);
  std::vector<std::size_t> starts_;  // By production.
  bool has_angle_ = false;
  std::string error_;
};

}  // namespace

std::vector<LibraryEntry> read_fractint(const std::shared_ptr<const Document>& document) {
  std::vector<LibraryEntry> entries;
  std::unique_ptr<EntryReader> entry;
  bool is_in_comment = false;
  std::size_t malformed = 0;
  const auto close = [&](bool is_closed) {
    if (entry && !entries.emplace_back(entry->finish(is_closed)).system &&
        ++malformed > kMostMalformedEntries) {
      throw InputError(fmt::format("more than {} entries are malformed; the last: {}",
                                   kMostMalformedEntries, entries.back().error));
    }
    if (entries.size() > kMostEntries) {
      throw InputError(
          fmt::format("{} has more than {} entries", in_quotes(document->name), kMostEntries));
    }
    entry.reset();
    is_in_comment = false;
  };
  for (const Passage whole : lines_of(document->text)) {
    Passage line = trimmed(whole, 0, whole.text.find(';'));
    const std::size_t open = line.text.find('{');
    const Passage name = trimmed(line, 0, open);
    // Within an entry, only "Name {" can be the start of the next, which shows a missing '}'.
    const bool may_open =
        !is_in_comment && (!entry || name.text.find_first_of("= \t") == std::string_view::npos);
    if (open != std::string_view::npos && may_open) {
      close(false);
      is_in_comment = name.text.empty() || ascii_lower(name.text) == "comment";
      if (!is_in_comment) entry = std::make_unique<EntryReader>(document, name);
      line = trimmed(line, open + 1);
    }
    const std::size_t end = line.text.find('}');
    if (entry) entry->read_line(trimmed(line, 0, end));
    if (end != std::string_view::npos) close(true);
  }
  close(false);
  return entries;
}

}  // namespace lsys
