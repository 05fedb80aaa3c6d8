// FOLDER/manifest.jsonl. A line appears just after its files, and stops listing a file just before
// that is replaced, so that what it says holds whenever a batch is killed.
#pragma once

#include <deque>
#include <filesystem>
#include <string>
#include <vector>

#include "batch/record.hpp"
#include "batch/shared_lines.hpp"
#include "export/output_file.hpp"

namespace lsys {

/// A job, and whose it is.
struct Claim {
  std::string job;
  std::string origin;    ///< Of its input.
  std::string source;    ///< See source_of.
  std::string system{};  ///< Its digest.
};

struct PlannedFile {
  std::string name;
  std::string settings;  ///< Their digest.
};

/// Any thread may call it, and other processes may have their own on the same folder.
class Manifest {
 public:
  /// Fails at once if the folder cannot be written.
  Manifest(const std::string& folder, const WarningSink& warn);

  /// Whose outputs go by a job's name.
  enum class Holder { nobody, same_input, other_input };
  Holder holder(const Claim& claim);
  bool mentions(const std::string& job);

  /// Whether the file was made from that system and those settings, and has not changed since.
  bool is_up_to_date(const Claim& claim, const PlannedFile& file);

  // In these, `facts` holds the job's fields from `name` on.

  enum class Added { some, none, name_is_taken };
  /// Commits the files, and lists them. If it `spares_strangers`, a different file of the same name
  /// that it does not list stays, with a warning.
  Added add_outputs(const Claim& claim, const Record& facts,
                    const std::vector<PlannedFile>& planned, std::deque<OutputFile>& files,
                    bool spares_strangers);
  void add_error(const Claim& claim, const Record& facts, const std::string& error);
  void forget_errors(const Claim& claim);

  /// Puts these jobs last, in this order, and drops the outputs that have since been removed.
  /// `sources` are those of the jobs' inputs.
  void tidy(const std::vector<std::string>& jobs, const std::vector<std::string>& sources);

 private:
  std::vector<Record> records_of(const std::string& job);
  bool is_a_strangers(const std::string& name, const Checksum& ours,
                      const std::vector<Record>& records) const;
  void replace(const std::string& job, const std::vector<Record>& records);

  std::filesystem::path folder_;
  std::string path_;
  WarningSink warn_;
  SharedLines lines_;
};

}  // namespace lsys
