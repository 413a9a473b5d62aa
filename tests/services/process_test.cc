#include "deploy/launch/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <string>
#include <thread>
#include <vector>

#include "absl/time/clock.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace evenkeel::net {
namespace {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;

constexpr absl::Duration kPatience = absl::Seconds(30);

std::unique_ptr<launch::Process> Shell(const std::string& script,
                                       launch::Process::LineHandler handler = nullptr) {
  return *launch::Process::Start({"sh", "-c", script}, std::move(handler));
}

TEST(Process, CapturesBothStreamsAndTheStatus) {
  std::vector<std::string> lines;
  const auto process = Shell("echo out; printf 'one\\ntwo' >&2; exit 3",
                             [&](const std::string& line) { lines.push_back(line); });
  EXPECT_EQ(process->Wait(), 3);
  EXPECT_EQ(process->output(), "out\n");
  EXPECT_EQ(process->errors(), "one\ntwo");
  EXPECT_THAT(lines, ElementsAre("one", "two"));
}

TEST(Process, KeepsTheEndOfAFlood) {
  const auto process = Shell("head -c 9000000 /dev/zero; echo end");
  EXPECT_EQ(process->Wait(), 0);
  EXPECT_LE(process->output().size(), 2 << 20);
  EXPECT_THAT(process->output(), EndsWith("end\n"));
}

TEST(Process, SaysWhyItCannotStart) {
  EXPECT_THAT(launch::Process::Start({"/no/such/program"}).status().ToString(),
              HasSubstr("No such file"));
}

TEST(Process, AwaitsALineOrExplains) {
  const auto process = Shell("echo port 7 >&2; exec sleep 60");
  EXPECT_EQ(*process->AwaitLine("port ", kPatience), "7");
  EXPECT_TRUE(absl::IsDeadlineExceeded(process->AwaitLine("x", absl::ZeroDuration()).status()));
  EXPECT_THAT(Shell("echo broken >&2; exit 2")->AwaitLine("port ", kPatience).status().ToString(),
              HasSubstr("status 2: broken"));
}

TEST(Process, StopsAPausedOrStubbornChild) {
  const auto paused = Shell("exec sleep 60");
  paused->Signal(SIGSTOP);
  EXPECT_EQ(paused->Stop(kPatience), 128 + SIGTERM);

  const auto stubborn = Shell("trap '' TERM; echo ready; exec sleep 60");
  ASSERT_TRUE(stubborn->AwaitLine("ready", kPatience).ok());
  EXPECT_EQ(stubborn->Stop(absl::Milliseconds(50)), 128 + SIGKILL);
}

TEST(Process, OutlivesTheThreadThatStartedIt) {
  std::unique_ptr<launch::Process> process;
  std::thread([&] { process = Shell("sleep 0.2"); }).join();
  EXPECT_EQ(process->Wait(), 0);
}

// Starts a child, hands it a pipe that closes only when it dies, and is killed.
void BeAKilledParent(const std::string& fifo) {
  const auto child = Shell("exec 3>" + fifo + "; echo ready; exec sleep 60");
  if (child->AwaitLine("ready", kPatience).ok()) static_cast<void>(raise(SIGKILL));
}

TEST(Process, DiesWithAKilledParent) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const std::string fifo = testing::TempDir() + "fifo" + std::to_string(getpgrp());
  mkfifo(fifo.c_str(), 0600);
  pollfd reader{open(fifo.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC), POLLIN};
  ASSERT_GE(reader.fd, 0);
  const absl::Time start = absl::Now();
  EXPECT_EXIT(BeAKilledParent(fifo), testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(poll(&reader, 1, static_cast<int>(absl::ToInt64Milliseconds(kPatience))), 1);
  EXPECT_LT(absl::Now() - start, absl::Seconds(60)) << "the child ended by itself";
  close(reader.fd);
  unlink(fifo.c_str());
}

}  // namespace
}  // namespace evenkeel::net
