#include "batch/manifest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <unordered_set>

#include "grammar/text.hpp"
#include "readers/json_writer.hpp"

namespace lsys {
namespace {

/// Two runs of a job share a line if they agree on these.
constexpr std::array kFacts{"name", "iterations", "angle", "seed",    "camera",
                            "sun",  "constants",  "range", "symbols", "segments"};

constexpr const char* kStoppedWhileReplacing = "stopped while replacing its outputs";

/// Some file systems take no notice of letter case.
std::string key_of_line(std::string_view line) {
  return ascii_lower(unquoted(Record::parse(line).value_or(Record())["job"]));
}

Record line_for(const Claim& claim, const Record& facts, bool has_outputs) {
  Record line;
  line.set("job", json_string(claim.job)).set("input", json_string(claim.origin));
  for (const std::string_view key : kFacts) {
    if (key == "symbols" && has_outputs) line.set("outputs", "[]");
    if (!facts[key].empty()) line.set(key, std::string(facts[key]));
  }
  return line.set("source", json_string(claim.source));
}

Record error_line(const Claim& claim, const Record& facts, const std::string& error) {
  return line_for(claim, facts, false).set("status", R"("error")").set("error", json_string(error));
}

Record description_of(const Claim& claim, const PlannedFile& file, const Checksum& checksum) {
  return Record()
      .set("system", json_string(claim.system))
      .set("settings", json_string(file.settings))
      .set("bytes", std::to_string(checksum.bytes))
      .set("crc32", fmt::format(R"("{:08x}")", checksum.crc));
}

Checksum checksum_of(const std::filesystem::path& path) {
  Checksum checksum;
  std::ifstream file(path, std::ios::binary);
  std::string buffer(1 << 16, '\0');
  while (file.read(buffer.data(), std::ssize(buffer)), file.gcount() > 0)
    checksum.add({buffer.data(), static_cast<std::size_t>(file.gcount())});
  return checksum;
}

bool has_listed_size(const std::filesystem::path& path, const Record& description) {
  std::error_code error;
  return description["bytes"] == std::to_string(std::filesystem::file_size(path, error));
}

bool is_same_input(const Record& record, const Claim& claim) {
  if (record["source"].empty()) {  // Such a line does not say where its path starts.
    std::error_code error;
    return record["input"] == json_string(claim.origin) ||
           std::filesystem::equivalent(unquoted(record["input"]), claim.origin, error);
  }
  // Where the input or the folder has been moved, the digest of the system still shows that it is
  // the same input.
  return record["source"] == json_string(claim.source) ||
         std::ranges::any_of(record.outputs(), [&](const auto& output) {
           return unquoted(output.second["system"]) == claim.system;
         });
}

Manifest::Holder holder_among(const std::vector<Record>& records, const Claim& claim) {
  auto holder = Manifest::Holder::nobody;
  for (const Record& record : records) {
    if (record["outputs"].empty()) continue;
    if (is_same_input(record, claim)) return Manifest::Holder::same_input;
    holder = Manifest::Holder::other_input;
  }
  return holder;
}

/// Removes the outputs that `is_taken` picks, and returns how many. A line that has none left is
/// removed too.
template <class IsTaken>
std::size_t take_outputs(std::vector<Record>& records, const IsTaken& is_taken) {
  std::size_t taken = 0;
  for (Record& record : records) {
    Record::Outputs outputs = record.outputs();
    const std::size_t count = std::erase_if(outputs, is_taken);
    if (count > 0) record.set_outputs(outputs);
    taken += count;
  }
  std::erase_if(records, [](const Record& record) { return record["outputs"] == "[]"; });
  return taken;
}

std::size_t take_outputs_of(const Record::Outputs& newer, std::vector<Record>& records) {
  return take_outputs(records, [&](const auto& output) {
    return std::ranges::count(newer, output.first, &Record::Outputs::value_type::first) > 0;
  });
}

std::size_t take_errors(const Claim& claim, std::vector<Record>& records) {
  return std::erase_if(records, [&](const Record& record) {
    return record["outputs"].empty() && is_same_input(record, claim);
  });
}

}  // namespace

Manifest::Manifest(const std::string& folder, const WarningSink& warn)
    : folder_(folder),
      path_(folder_ / "manifest.jsonl"),
      warn_(warn),
      lines_(path_, key_of_line, warn) {}

/// After a kill, a line may stand beside the one that was to replace it.
std::vector<Record> Manifest::records_of(const std::string& job) {
  std::vector<Record> records;
  for (const std::string& line : lines_.lines_of(ascii_lower(job))) {
    const std::optional<Record> record = Record::parse(line);
    if (!record) continue;
    take_outputs_of(record->outputs(), records);
    std::erase_if(records, [&](const Record& older) {
      return older["outputs"].empty() && older["source"] == (*record)["source"] &&
             (*record)["outputs"].empty();
    });
    records.push_back(*record);
  }
  return records;
}

void Manifest::replace(const std::string& job, const std::vector<Record>& records) {
  std::vector<std::string> lines(records.size());
  std::ranges::transform(records, lines.begin(), &Record::text);
  lines_.replace(ascii_lower(job), lines);
}

Manifest::Holder Manifest::holder(const Claim& claim) {
  Holder found{};
  lines_.locked([&] { found = holder_among(records_of(claim.job), claim); });
  return found;
}

bool Manifest::mentions(const std::string& job) {
  bool found = false;
  lines_.locked([&] { found = !lines_.lines_of(ascii_lower(job)).empty(); });
  return found;
}

bool Manifest::is_up_to_date(const Claim& claim, const PlannedFile& file) {
  std::vector<Record> records;
  lines_.locked([&] { records = records_of(claim.job); });
  for (const Record& record : records) {
    for (const auto& [name, listed] : record.outputs()) {
      if (name != file.name) continue;
      return unquoted(listed["system"]) == claim.system &&
             unquoted(listed["settings"]) == file.settings &&
             has_listed_size(folder_ / name, listed) &&
             listed["crc32"] == description_of(claim, file, checksum_of(folder_ / name))["crc32"];
    }
  }
  return false;
}

// A job that was killed may have left its file without a line, but that has the same bytes.
bool Manifest::is_a_strangers(const std::string& name, const Checksum& ours,
                              const std::vector<Record>& records) const {
  std::error_code error;
  if (!std::filesystem::exists(folder_ / name, error)) return false;
  for (const Record& record : records) {
    if (unquoted(record["error"]) == kStoppedWhileReplacing ||
        std::ranges::count(record.outputs(), name, &Record::Outputs::value_type::first) > 0)
      return false;
  }
  return std::filesystem::file_size(folder_ / name, error) != ours.bytes ||
         checksum_of(folder_ / name).crc != ours.crc;
}

Manifest::Added Manifest::add_outputs(const Claim& claim, const Record& facts,
                                      const std::vector<PlannedFile>& planned,
                                      std::deque<OutputFile>& files, bool spares_strangers) {
  Added added = Added::name_is_taken;
  lines_.locked([&] {
    std::vector<Record> records = records_of(claim.job);
    if (holder_among(records, claim) == Holder::other_input) return;
    Record::Outputs outputs;
    std::vector<OutputFile*> wanted;
    for (std::size_t i = 0; i < files.size(); ++i) {
      if (!spares_strangers || !is_a_strangers(planned[i].name, files[i].checksum(), records)) {
        outputs.emplace_back(planned[i].name,
                             description_of(claim, planned[i], files[i].checksum()));
        wanted.push_back(&files[i]);
      } else if (warn_) {
        warn_(fmt::format(
            "{} stays as it is, since the manifest does not list it. To have it made, remove it",
            in_quotes((folder_ / planned[i].name).string())));
      }
    }
    added = wanted.empty() ? Added::none : Added::some;
    if (wanted.empty()) return;
    take_errors(claim, records);
    if (take_outputs_of(outputs, records) > 0) {
      std::vector<Record> meanwhile = records;
      meanwhile.push_back(error_line(claim, facts, kStoppedWhileReplacing));
      replace(claim.job, meanwhile);
    }
    for (OutputFile* const file : wanted) file->commit();

    std::erase_if(records, [&](const Record& older) {
      const bool agrees =
          std::ranges::all_of(kFacts, [&](const char* key) { return older[key] == facts[key]; });
      const Record::Outputs kept = agrees ? older.outputs() : Record::Outputs();
      outputs.insert(outputs.begin(), kept.begin(), kept.end());
      return !kept.empty();
    });
    Record& line = records.emplace_back(line_for(claim, facts, true));
    line.set_outputs(outputs);
    line.set("status", R"("ok")");
    replace(claim.job, records);
  });
  return added;
}

void Manifest::add_error(const Claim& claim, const Record& facts, const std::string& error) {
  lines_.locked([&] {
    std::vector<Record> records = records_of(claim.job);
    take_errors(claim, records);
    records.push_back(error_line(claim, facts, error));
    replace(claim.job, records);
  });
}

void Manifest::forget_errors(const Claim& claim) {
  lines_.locked([&] {
    std::vector<Record> records = records_of(claim.job);
    if (take_errors(claim, records) > 0 && !records.empty()) replace(claim.job, records);
  });
}

void Manifest::tidy(const std::vector<std::string>& jobs, const std::vector<std::string>& sources) {
  std::unordered_set<std::string> read_again;
  for (const std::string& source : sources) read_again.insert(json_string(source));
  lines_.locked([&] {
    OutputFile file(path_, {});
    std::string text;
    const auto add = [&](const std::string& job, bool is_ours) {
      std::vector<Record> records = records_of(job);
      // An input that could not be read had no sweep in its job's name.
      std::erase_if(records, [&](const Record& record) {
        return !is_ours && record["name"].empty() &&
               read_again.contains(std::string(record["source"]));
      });
      take_outputs(records, [&](const auto& output) {
        const auto& [name, listed] = output;
        return !listed["bytes"].empty() && !has_listed_size(folder_ / name, listed);
      });
      for (const Record& record : records) text.append(record.text()) += '\n';
      if (text.size() > 1 << 20) file.write(std::exchange(text, {}));
    };
    std::unordered_set<std::string> ours;
    for (const std::string& job : jobs) ours.insert(ascii_lower(job));
    std::unordered_set<std::string> others;
    lines_.for_each([&](std::string_view line, const std::string& key) {
      if (key.empty()) text.append(line) += '\n';
      if (!key.empty() && !ours.contains(key) && others.insert(key).second) add(key, false);
    });
    for (const std::string& job : jobs) {
      if (ours.erase(ascii_lower(job)) > 0) add(job, true);
    }
    file.write(text);
    file.commit();
  });
}

}  // namespace lsys
