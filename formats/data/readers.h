// The formats of ReadDataFile. Each fills a file whose schema starts as the options' own.

#ifndef EVENKEEL_FORMATS_DATA_READERS_H_
#define EVENKEEL_FORMATS_DATA_READERS_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "formats/data/byte_stream.h"
#include "formats/data/data_file.h"

namespace evenkeel::formats {

// `first` is the piece that has been taken from the stream.
absl::Status ReadLibsvm(const std::string& path, std::string first, ByteStream& stream,
                        const DataOptions& options, scenario::FitData& file);

// `text` is decoded.
absl::Status ReadDataTable(const std::string& path, std::string_view text,
                           const DataOptions& options, scenario::FitData& file);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_READERS_H_
