// The readers between which ReadDataFile chooses. Each fills in a `file` whose schema starts as
// that of the options.

#ifndef EVENKEEL_FORMATS_DATA_READERS_H_
#define EVENKEEL_FORMATS_DATA_READERS_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "formats/data/byte_stream.h"
#include "formats/data/data_file.h"

namespace evenkeel::formats {

// `first` is the piece that has already been taken from the stream.
absl::Status ReadLibsvm(const std::string& path, std::string first, ByteStream& stream,
                        const DataOptions& options, scenario::FitData& file);

// `text` is the whole file, already decoded to UTF-8.
absl::Status ReadDataTable(const std::string& path, std::string_view text,
                           const DataOptions& options, scenario::FitData& file);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_READERS_H_
