// Writes learning data so that ReadDataFile gives the same numbers back.

#ifndef EVENKEEL_FORMATS_DATA_DATA_WRITER_H_
#define EVENKEEL_FORMATS_DATA_DATA_WRITER_H_

#include <string>

#include "formats/data/data_file.h"

namespace evenkeel::formats {

// The text of the file: CSV if the data came from a table, and otherwise LIBSVM text.
std::string DataText(const scenario::FitData& file);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_DATA_WRITER_H_
