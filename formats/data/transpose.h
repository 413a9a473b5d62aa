// Turns the rows of a LIBSVM file into columns.

#ifndef EVENKEEL_FORMATS_DATA_TRANSPOSE_H_
#define EVENKEEL_FORMATS_DATA_TRANSPOSE_H_

#include <vector>

#include "formats/data/libsvm_lines.h"
#include "solver/fit/sparse.h"
#include "solver/fit/thread_pool.h"

namespace evenkeel::formats {

// The matrix of the `count` features from the index `base` on. Entries of others are left out.
math::SparseMatrix TransposePieces(std::vector<LibsvmRows> pieces, int base, int count,
                                   math::ThreadPool& thread_pool);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_TRANSPOSE_H_
