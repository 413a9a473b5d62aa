// A 64-bit hash that tells whether an input has changed. It is the same in every process, and
// stores hold it, so the mixing must not change. It is not cryptographic.

#ifndef EVENKEEL_PROBLEMS_TEAM_FINGERPRINT_H_
#define EVENKEEL_PROBLEMS_TEAM_FINGERPRINT_H_

#include <bit>
#include <cstdint>
#include <ranges>
#include <string>

#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"
#include "google/protobuf/message_lite.h"
#include "solver/random.h"

namespace evenkeel::problems {

class Fingerprint {
 public:
  // Adds a range of numbers or characters. Give a message to AddMessage, and not its serialised
  // bytes to this.
  template <std::ranges::sized_range Range>
  Fingerprint& Add(const Range& range) {
    Mix(std::ranges::size(range));
    for (const auto item : range) Mix(std::bit_cast<uint64_t>(static_cast<double>(item)));
    return *this;
  }

  // Adds the message's bytes with the entries of each map in the order of their keys. A plain
  // serialisation lists them in an order that differs from process to process. Where no map has
  // several entries, the bytes are those of SerializeAsString.
  Fingerprint& AddMessage(const google::protobuf::MessageLite& message) {
    std::string bytes;
    {
      // The string is complete only once the streams are destroyed.
      google::protobuf::io::StringOutputStream sink(&bytes);
      google::protobuf::io::CodedOutputStream stream(&sink);
      stream.SetSerializationDeterministic(true);
      message.SerializeToCodedStream(&stream);
    }
    return Add(bytes);
  }

  uint64_t value() const { return value_; }

 private:
  void Mix(uint64_t word) { value_ = math::Random(value_ ^ word).Bits(); }

  uint64_t value_ = 0;
};

}  // namespace evenkeel::problems

#endif  // EVENKEEL_PROBLEMS_TEAM_FINGERPRINT_H_
