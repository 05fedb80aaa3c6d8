#include "readers/read_file.hpp"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <memory>
#include <system_error>

#include "grammar/text.hpp"
#include "readers/reading.hpp"

namespace lsys {
namespace {

[[noreturn]] void fail_to_read(const std::string& name) {
  throw InputError(
      fmt::format("cannot read {}: {}", in_quotes(name), std::generic_category().message(errno)));
}

struct CloseFile {
  void operator()(std::FILE* stream) const { static_cast<void>(std::fclose(stream)); }
};

}  // namespace

std::string read_stream(std::FILE* stream, const std::string& name) {
  std::string bytes;
  std::array<char, 16384> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > kMaxFileMebibytes << 20) {
      throw InputError(fmt::format("{} is over {} MiB, the limit for a system's file",
                                   in_quotes(name), kMaxFileMebibytes));
    }
  }
  if (std::ferror(stream) != 0) fail_to_read(name);
  return bytes;
}

std::string read_file(const std::filesystem::path& path, const std::string& name) {
  const std::unique_ptr<std::FILE, CloseFile> stream(std::fopen(path.c_str(), "rb"));
  if (!stream) fail_to_read(name);
  return read_stream(stream.get(), name);
}

}  // namespace lsys
