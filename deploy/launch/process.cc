#include "deploy/launch/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <filesystem>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "solver/base/check.h"

namespace evenkeel::launch {
namespace {

constexpr size_t kKeptBytes = size_t{1} << 20;
constexpr size_t kQuotedBytes = 2000;
// How soon the child's end is noticed if a grandchild keeps the pipes open.
constexpr int kPollMs = 500;

class Pipe {
 public:
  Pipe() { ok_ = pipe2(ends_.data(), O_CLOEXEC) == 0; }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    for (const int end : ends_) {
      if (end >= 0) close(end);
    }
  }

  bool ok() const { return ok_; }
  int reader() const { return ends_[0]; }
  int writer() const { return ends_[1]; }
  void CloseWriter() { close(std::exchange(ends_[1], -1)); }

 private:
  std::array<int, 2> ends_ = {-1, -1};
  bool ok_;
};

// Runs between fork and exec. Another thread may have held any lock at the fork, so it must not
// allocate.
[[noreturn]] void BecomeChild(char* const* arguments, pid_t parent, int output, int errors,
                              int failure) {
  // The parent is checked afterwards, since it may have died before the request took effect.
  if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent) {
    setpgid(0, 0);
    dup2(output, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    for (int number = 1; number < NSIG; ++number) static_cast<void>(std::signal(number, SIG_DFL));
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, nullptr);
    execvp(arguments[0], arguments);
  }
  const int error = errno;
  [[maybe_unused]] const ssize_t written = write(failure, &error, sizeof error);
  _exit(1);
}

// Returns the child's pid, or the negative errno of the failure.
pid_t Spawn(std::vector<std::string> command, Pipe& output, Pipe& errors) {
  std::vector<char*> arguments(command.size() + 1);
  std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
  Pipe failure;
  if (!output.ok() || !errors.ok() || !failure.ok()) return -EMFILE;
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) return -errno;
  if (child == 0) {
    BecomeChild(arguments.data(), parent, output.writer(), errors.writer(), failure.writer());
  }
  for (Pipe* pipe : {&output, &errors, &failure}) pipe->CloseWriter();
  int error = 0;
  if (read(failure.reader(), &error, sizeof error) <= 0) return child;
  waitpid(child, nullptr, 0);
  return -error;
}

std::optional<std::string> RestOfLine(const std::string& text, const std::string& marker) {
  const size_t found = text.find(marker);
  if (found == std::string::npos) return std::nullopt;
  const size_t begin = found + marker.size();
  const size_t end = text.find('\n', begin);
  if (end == std::string::npos) return std::nullopt;
  return text.substr(begin, end - begin);
}

}  // namespace

// The kernel ties a child's life to the thread that forked it, not to the process. So each child
// has a thread that forks it, drains its pipes, and ends only after the child has.
class Process::Watcher {
 public:
  Watcher(const std::vector<std::string>& command, LineHandler on_error_line)
      : on_error_line_(std::move(on_error_line)) {
    std::promise<pid_t> spawned;
    std::future<pid_t> result = spawned.get_future();
    thread_ = std::jthread(&Watcher::Run, this, command, std::move(spawned));
    pid = result.get();
  }

  // Waits, with `lock` held, until `done` is true or the time-out has passed.
  void Await(std::unique_lock<std::mutex>& lock, absl::Duration timeout,
             const std::function<bool()>& done) {
    if (timeout == absl::InfiniteDuration()) {
      changed_.wait(lock, done);
    } else {
      changed_.wait_for(lock, absl::ToChronoNanoseconds(timeout), done);
    }
  }

  // What Spawn returned: the child's pid, or a negative errno.
  pid_t pid;
  std::mutex mutex;
  std::string output;         // Guarded by mutex.
  std::string errors;         // Guarded by mutex.
  std::optional<int> status;  // Guarded by mutex.

 private:
  void Run(const std::vector<std::string>& command, std::promise<pid_t> spawned) {
    // Signals are for the program's own threads, and must not interrupt the calls below.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, nullptr);
    Pipe output_pipe;
    Pipe error_pipe;
    const pid_t child = Spawn(command, output_pipe, error_pipe);
    spawned.set_value(child);
    if (child < 0) return;
    Drain(child, {{{output_pipe.reader(), POLLIN}, {error_pipe.reader(), POLLIN}}});
    if (!line_.empty()) on_error_line_(line_);

    // The pid cannot be reused until the child is reaped, so reaping happens under the lock that
    // Signal takes.
    siginfo_t info{};
    waitid(P_PID, child, &info, WEXITED | WNOWAIT);
    const std::lock_guard lock(mutex);
    waitpid(child, nullptr, 0);
    status = info.si_status + (info.si_code == CLD_EXITED ? 0 : kSignalBase);
    changed_.notify_all();
  }

  void Drain(pid_t child, std::array<pollfd, 2> pipes) {
    while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
      siginfo_t info{};
      waitid(P_PID, child, &info, WEXITED | WNOWAIT | WNOHANG);
      const bool ended = info.si_pid == child;
      poll(pipes.data(), pipes.size(), ended ? 0 : kPollMs);
      Keep(Read(pipes[0]), output);
      const std::string text = Read(pipes[1]);
      Keep(text, errors);
      if (on_error_line_) HandleLines(text);
      if (ended) return;
    }
  }

  // Returns all that the pipe holds, and marks the pipe as done at its end.
  static std::string Read(pollfd& pipe) {
    if (pipe.revents == 0) return "";
    std::string text(fcntl(pipe.fd, F_GETPIPE_SZ), '\0');
    text.resize(std::max<ssize_t>(read(pipe.fd, text.data(), text.size()), 0));
    if (text.empty()) pipe.fd = -1;
    return text;
  }

  void Keep(const std::string& text, std::string& kept) {
    if (text.empty()) return;
    const std::lock_guard lock(mutex);
    kept += text;
    if (kept.size() > 2 * kKeptBytes) kept.erase(0, kept.size() - kKeptBytes);
    changed_.notify_all();
  }

  void HandleLines(const std::string& text) {
    for (const char c : text) {
      if (c != '\n') line_ += c;
      if (c == '\n' || line_.size() >= kKeptBytes) on_error_line_(std::exchange(line_, ""));
    }
  }

  LineHandler on_error_line_;
  std::string line_;
  std::condition_variable changed_;
  // It is declared last, so that it is joined before the other members are destroyed.
  std::jthread thread_;
};

absl::StatusOr<std::unique_ptr<Process>> Process::Start(const std::vector<std::string>& command,
                                                        LineHandler on_error_line) {
  EK_CHECK(!command.empty());
  auto watcher = std::make_unique<Watcher>(command, std::move(on_error_line));
  if (watcher->pid < 0) {
    return absl::UnavailableError(absl::StrCat("cannot start ", command[0], ": ",
                                               std::generic_category().message(-watcher->pid)));
  }
  return std::unique_ptr<Process>(new Process(std::move(watcher)));
}

Process::Process(std::unique_ptr<Watcher> watcher) : watcher_(std::move(watcher)) {}

Process::~Process() { Signal(SIGKILL); }

int Process::pid() const { return watcher_->pid; }

void Process::Signal(int signal) {
  const std::lock_guard lock(watcher_->mutex);
  if (!watcher_->status) kill(watcher_->pid, signal);
}

std::optional<int> Process::Wait(absl::Duration timeout) {
  std::unique_lock lock(watcher_->mutex);
  watcher_->Await(lock, timeout, [&] { return watcher_->status.has_value(); });
  return watcher_->status;
}

int Process::Stop(absl::Duration grace) {
  Signal(SIGTERM);
  Signal(SIGCONT);
  if (!Wait(grace)) Signal(SIGKILL);
  return Wait().value_or(kSignalBase + SIGKILL);
}

absl::StatusOr<std::string> Process::AwaitLine(const std::string& marker, absl::Duration timeout) {
  std::unique_lock lock(watcher_->mutex);
  const std::string& errors = watcher_->errors;
  const std::optional<int>& status = watcher_->status;
  std::optional<std::string> rest;
  watcher_->Await(lock, timeout, [&] {
    rest = RestOfLine(watcher_->output, marker);
    if (!rest) rest = RestOfLine(errors, marker);
    return rest || status;
  });
  if (rest) return *rest;
  std::string said = errors.substr(errors.size() - std::min(errors.size(), kQuotedBytes));
  absl::StripAsciiWhitespace(&said);
  if (!said.empty()) said.insert(0, ": ");
  if (status) {
    return absl::UnavailableError(absl::StrCat("the process ended with status ", *status, said));
  }
  return absl::DeadlineExceededError(
      absl::StrCat("the process was not ready after ", absl::FormatDuration(timeout), said));
}

std::string Process::output() const {
  const std::lock_guard lock(watcher_->mutex);
  return watcher_->output;
}

std::string Process::errors() const {
  const std::lock_guard lock(watcher_->mutex);
  return watcher_->errors;
}

absl::StatusOr<std::string> OwnProgram() {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::read_symlink("/proc/self/exe", error);
  if (error) return absl::UnavailableError("cannot find this program: " + error.message());
  return path.string();
}

}  // namespace evenkeel::launch
