// Writes learning data so that ReadDataFile gives the same numbers back.

#ifndef EVENKEEL_FORMATS_DATA_DATA_WRITER_H_
#define EVENKEEL_FORMATS_DATA_DATA_WRITER_H_

#include <string>

#include "formats/data/data_file.h"

namespace evenkeel::formats {

// Whether it comes from CSV, and not from LIBSVM text.
inline bool IsTable(const v1::Schema& schema) { return !schema.has_first_index(); }

// CSV for a table, and else LIBSVM text.
std::string DataText(const DataFile& file);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_DATA_WRITER_H_
