#include "formats/data/data_file.h"

#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "formats/data/readers.h"
#include "formats/table/rows.h"
#include "formats/text/decode.h"
#include "formats/text/file.h"
#include "solver/base/errors.h"
#include "solver/base/number.h"
#include "solver/base/status_macros.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

absl::Status RefuseOtherPackers(const std::string& path, std::string_view start) {
  constexpr auto kPackers =
      std::to_array<std::pair<std::string_view, const char*>>({{"BZh9", "bzip2"},
                                                               {"\xFD"
                                                                "7zXZ",
                                                                "xz"},
                                                               {"\x28\xB5\x2F\xFD", "zstd"}});
  for (const auto& [mark, packer] : kPackers) {
    if (!start.starts_with(mark)) continue;
    return ErrorAt(
        path, 0,
        absl::StrCat("the file is packed with ", packer, "; unpack it, or pack it with gzip"));
  }
  return absl::OkStatus();
}

// Judges by the first line that is no comment. In LIBSVM text that is a label alone, or has an
// index and a colon in its first two words.
bool LooksLikeLibsvm(std::string_view text) {
  if (text.starts_with("\uFEFF")) text.remove_prefix(3);
  while (!text.empty()) {
    std::string_view line = TakeLine(text);
    line = Trim(line.substr(0, line.find_first_of("#\r")));
    if (line.empty()) continue;
    const size_t colon = line.find(':');
    if (colon == std::string_view::npos) return ParseNumber(line).has_value();
    const std::string_view before = line.substr(0, colon);
    const std::string_view index = before.substr(before.find_last_of(" \t") + 1);
    return index == "qid" || ParseNumber(index);
  }
  return true;
}

}  // namespace

std::string NotADatum(std::string_view text) {
  if (text.empty()) return "is missing";
  if (!std::isfinite(ParseNumber(text).value_or(NAN)))
    return Quoted(text) + " is not a finite number";
  return absl::StrCat(Quoted(text), " is larger than ", NumberText(scenario::kLargestDatum));
}

absl::StatusOr<scenario::FitData> ReadDataFile(const std::string& path,
                                               const DataOptions& options) {
  EK_ASSIGN_OR_RETURN(ByteStream stream, ByteStream::Open(path));
  std::string text;
  EK_RETURN_IF_ERROR(stream.Next(text));
  EK_RETURN_IF_ERROR(RefuseOtherPackers(path, text));
  const std::string extension =
      Extension(Extension(path) == ".gz" ? path.substr(0, path.size() - 3) : path);
  const bool table = extension == ".csv" || extension == ".tsv";
  scenario::FitData file = {.schema = options.schema};
  file.schema.set_loss(options.schema.loss());
  // Plain LIBSVM text is parsed as it comes. UTF-16 has zero bytes.
  const bool plain = std::string_view(text).substr(0, 4096).find('\0') == std::string_view::npos;
  if (table || !plain || !LooksLikeLibsvm(text)) {
    EK_RETURN_IF_ERROR(stream.AppendRest(text));
    EK_ASSIGN_OR_RETURN(text, DecodeText(std::move(text), path, &file.notes));
  }
  EK_RETURN_IF_ERROR(!table && LooksLikeLibsvm(text)
                         ? ReadLibsvm(path, std::move(text), stream, options, file)
                         : ReadDataTable(path, text, options, file));
  return file;
}

}  // namespace evenkeel::formats
