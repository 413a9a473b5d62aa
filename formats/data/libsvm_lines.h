// Parses lines of LIBSVM text: `label qid:n index:value ... # comment`.

#ifndef EVENKEEL_FORMATS_DATA_LIBSVM_LINES_H_
#define EVENKEEL_FORMATS_DATA_LIBSVM_LINES_H_

#include <cstdint>
#include <string>
#include <vector>

namespace evenkeel::formats {

// The rows in one piece of a file. Lines count from 1 within the piece.
struct LibsvmRows {
  struct Seen {
    double value;
    int line;
  };

  // The label of each row, or NaN for a row without one.
  std::vector<double> labels;
  // Where each row ends in `indices` and `values`, which leave zeros out.
  std::vector<uint32_t> ends;
  std::vector<int32_t> indices;
  std::vector<double> values;

  int lines = 0;
  // The first three different labels.
  std::vector<Seen> first_labels;
  // The first line that has no label, and the first that has the index 0. Each is 0 if there is
  // none.
  int unlabelled_line = 0;
  int zero_line = 0;
  Seen largest_index = {-1, 0};
  // What is wrong with line `lines`, where parsing ended early.
  std::string error;
};

// Replaces the contents of `rows`, and reuses its memory.
void ParseLibsvm(const std::string& text, LibsvmRows& rows);

}  // namespace evenkeel::formats

#endif  // EVENKEEL_FORMATS_DATA_LIBSVM_LINES_H_
