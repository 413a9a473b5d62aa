// The sanitizers' run-times call these at start-up. Their variables in the environment still win.
//
// A finding exits with 66, which no command uses, so a test that expects a failure still sees it.

const char* __asan_default_options(void) { return "exitcode=66:detect_stack_use_after_return=1"; }

const char* __ubsan_default_options(void) { return "exitcode=66:print_stacktrace=1"; }

const char* __tsan_default_options(void) { return "exitcode=66:halt_on_error=1"; }

// The libraries synchronise with atomics and futexes that ThreadSanitizer cannot see. So it ignores
// what they themselves do through the C library, and accesses made by their inline code. A pattern
// "race:grpc" would be simpler, and would also hide every race in our own handlers and reactions.
const char* __tsan_default_suppressions(void) {
  return "called_from_lib:libgrpc.so\n"
         "called_from_lib:libgrpc++.so\n"
         "called_from_lib:libgpr.so\n"
         "called_from_lib:libupb.so\n"
         "called_from_lib:libcrypto.so\n"
         "called_from_lib:libssl.so\n"
         "called_from_lib:libcares.so\n"
         "called_from_lib:libabsl_synchronization.so\n"
         "called_from_lib:libabsl_strings.so\n"
         "called_from_lib:libabsl_status.so\n"
         "called_from_lib:libabsl_cord.so\n"
         "called_from_lib:libabsl_cord_internal.so\n"
         "called_from_lib:libabsl_time.so\n"
         "called_from_lib:libabsl_time_zone.so\n"
         "called_from_lib:libprotobuf.so\n"
         "mutex:google::protobuf::internal::MapField\n"
         "race:absl::*Status::Unref\n"
         "race:grpc::internal::CallOp*::FinishOp\n"
         "race_top:grpc::\n"
         "race_top:grpc_core::\n";
}
