// Reads inputs that a test writes out, from a folder of its own.

#ifndef EVENKEEL_TESTS_FORMATS_FIXTURE_H_
#define EVENKEEL_TESTS_FORMATS_FIXTURE_H_

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

#include "absl/strings/str_replace.h"
#include "formats/message_text.h"
#include "problems/input.h"
#include "problems/read_input.h"

namespace evenkeel::formats {

// An input, and a part of what reading it has to say.
struct Case {
  std::string text;
  std::string expected;
};

class FormatsTest : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::string Write(const std::string& name, const std::string& bytes) const {
    std::string path = folder_ + "/" + name;
    // Some file systems wait for the disk when a file is truncated.
    std::filesystem::remove(path);
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
  }

  // The scenario as YAML followed by the notes, or the error.
  std::string Read(const std::string& name, const std::string& bytes,
                   problems::Reading reading = problems::Reading::kCluster) const {
    const absl::StatusOr<problems::Input> input =
        problems::ReadInput(Write(name, bytes), reading, overrides_);
    EXPECT_TRUE(input.ok() || absl::IsInvalidArgument(input.status()));
    std::string text = "error: " + std::string(input.status().message());
    if (input.ok()) {
      text = ToYaml(input->scenario);
      for (const std::string& note : input->notes) text += "note: " + note + "\n";
    }
    return absl::StrReplaceAll(text, {{folder_ + "/", ""}});
  }

  void ExpectAll(const std::string& name, const std::vector<Case>& cases) const {
    for (const auto& [text, expected] : cases) {
      EXPECT_THAT(Read(name, text), testing::HasSubstr(expected)) << text.substr(0, 1000);
    }
  }

  std::string folder_ = testing::TempDir() + "evenkeel-XXXXXX";
  v1::Scenario overrides_;
};

}  // namespace evenkeel::formats

#endif  // EVENKEEL_TESTS_FORMATS_FIXTURE_H_
