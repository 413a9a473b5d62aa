#include "formats/data/libsvm_lines.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "formats/data/data_file.h"
#include "solver/base/number.h"
#include "solver/base/unicode.h"

namespace evenkeel::formats {
namespace {

bool IsDigitByte(char byte) { return static_cast<unsigned char>(byte - '0') < 10; }
bool EndsWord(char byte) { return static_cast<unsigned char>(byte) <= ' ' || byte == '#'; }

// It relies on the zero byte after a string, in place of a check for the end at each byte.
class LibsvmParser {
 public:
  LibsvmParser(const std::string& text, LibsvmRows& rows)
      : at_(text.data()), end_(text.data() + text.size()), rows_(rows) {}

  void Run() {
    while (at_ < end_) {
      ++rows_.lines;
      if (Rest().starts_with("\uFEFF")) at_ += 3;
      if (AtWord() && !TakeRow()) return;
      if (*at_ == '#') {
        while (at_ < end_ && *at_ != '\n' && *at_ != '\r') ++at_;
      }
      // \r\r\n is what Windows makes of \r\n in text mode, and \x1A is the end mark of DOS.
      if (Rest().starts_with("\r\r\n")) ++at_;
      if (Rest().starts_with("\r\n")) ++at_;
      if (at_ < end_ && *at_ != '\n' && *at_ != '\r' && *at_ != '\f' && *at_ != '\x1A') {
        Fail("this is not text; the file is damaged, or is neither LIBSVM text nor CSV");
        return;
      }
      ++at_;
    }
  }

 private:
  std::string_view Rest() const { return {at_, static_cast<size_t>(end_ - at_)}; }

  bool AtWord() {
    while (*at_ == ' ' || *at_ == '\t') ++at_;
    return !EndsWord(*at_);
  }

  static std::string_view WordAt(const char* start) {
    const char* end = start;
    while (!EndsWord(*end)) ++end;
    return {start, static_cast<size_t>(end - start)};
  }

  bool Fail(std::string error) {
    rows_.error = std::move(error);
    return false;
  }

  // Most values are a few digits, perhaps with a point. Up to 15 digits are an exact double, and so
  // is the power of ten, so their quotient is rounded correctly.
  bool TakeShortDecimal(double& value) {
    static constexpr double kPowers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                         1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char* end = at_;
    uint64_t digits = 0;
    const auto take_digits = [&] {
      const char* const start = end;
      for (; IsDigitByte(*end); ++end) digits = digits * 10 + (*end - '0');
      return static_cast<size_t>(end - start);
    };
    const size_t whole = take_digits();
    size_t places = 0;
    if (*end == '.') {
      ++end;
      places = take_digits();
    }
    if (whole == 0 || whole + places >= std::size(kPowers) || !EndsWord(*end)) return false;
    value = static_cast<double>(static_cast<int64_t>(digits)) / kPowers[places];
    at_ = end;
    return true;
  }

  bool TakeNumber(double& value) { return TakeShortDecimal(value) || TakeAnyNumber(value); }

  [[gnu::noinline]] bool TakeAnyNumber(double& value) {
    const auto [end, error] = fast_float::from_chars(at_ + (*at_ == '+' ? 1 : 0), end_, value);
    if (error == std::errc() && EndsWord(*end) && (*at_ != '+' || at_[1] != '-')) {
      at_ = end;
    } else {
      const std::string_view word = WordAt(at_);
      value = ParseNumber(Trim(word)).value_or(NAN);
      at_ += word.size();
    }
    return std::abs(value) <= scenario::kLargestDatum;
  }

  bool TakeLabel() {
    const std::string_view word = WordAt(at_);
    double label = NAN;
    if (word.find(':') != std::string_view::npos) {
      if (rows_.unlabelled_line == 0) rows_.unlabelled_line = rows_.lines;
    } else if (!TakeNumber(label)) {
      return Fail(absl::StrCat("the label ", NotADatum(word),
                               word.find(',') == std::string_view::npos
                                   ? ""
                                   : "; a row has one label, and a number has a decimal point"));
    } else if (rows_.first_labels.size() < 3 &&
               std::ranges::count(rows_.first_labels, label, &LibsvmRows::Seen::value) == 0) {
      rows_.first_labels.push_back({label, rows_.lines});
    }
    rows_.labels.push_back(label);
    return true;
  }

  // Handles a word that is not index:value. Some such words mean nothing to a fit, and are skipped.
  bool SkipOther(const char* start) {
    const std::string_view word = WordAt(start);
    at_ = start + word.size();
    if (word.starts_with("qid:") || Trim(word).empty()) return true;
    const std::string_view index = word.substr(0, word.find(':'));
    if (index.size() == word.size() || !ParseNumber(index)) {
      return Fail("expected index:value, found " + Quoted(word));
    }
    return Fail(absl::StrCat("the feature index ", Quoted(index),
                             " must be a whole number from 0 to ", scenario::kMostFeatures));
  }

  bool TakeRow() {
    if (!TakeLabel()) return false;
    const size_t first = rows_.indices.size();
    int64_t largest = -1;
    bool rising = true;
    while (AtWord()) {
      const char* const start = at_;
      const char* digit = start;
      int64_t index = 0;
      for (; IsDigitByte(*digit) && index <= scenario::kMostFeatures; ++digit)
        index = index * 10 + *digit - '0';
      if (*digit != ':' || digit == start || index > scenario::kMostFeatures) {
        if (SkipOther(start)) continue;
        return false;
      }
      at_ = digit + 1;
      double value = 0;
      if (!TakeNumber(value)) {
        return Fail(absl::StrCat("feature ", index, ": the value ", NotADatum(WordAt(digit + 1))));
      }
      rising = rising && index > largest;
      largest = std::max(largest, index);
      if (index == 0 && rows_.zero_line == 0) rows_.zero_line = rows_.lines;
      if (value == 0) continue;
      rows_.indices.push_back(static_cast<int32_t>(index));
      rows_.values.push_back(value);
    }
    rows_.ends.push_back(rows_.indices.size());
    if (largest > rows_.largest_index.value) {
      rows_.largest_index = {static_cast<double>(largest), rows_.lines};
    }
    return rising || CheckDistinct(first);
  }

  bool CheckDistinct(size_t first) {
    std::vector<int32_t> sorted(rows_.indices.begin() + first, rows_.indices.end());
    std::ranges::sort(sorted);
    const auto twice = std::ranges::adjacent_find(sorted);
    return twice == sorted.end() || Fail(absl::StrCat("the index ", *twice, " is given twice"));
  }

  const char* at_;
  const char* end_;
  LibsvmRows& rows_;
};

}  // namespace

void ParseLibsvm(const std::string& text, LibsvmRows& rows) {
  LibsvmRows fresh = {.indices = std::move(rows.indices), .values = std::move(rows.values)};
  fresh.indices.clear();
  fresh.values.clear();
  LibsvmParser(text, fresh).Run();
  rows = std::move(fresh);
}

}  // namespace evenkeel::formats
