# Instruments our own code. The distribution's libraries stay as they are; docs/internals/development.md says
# what follows from that.

set(EVENKEEL_SANITIZE "" CACHE STRING "What to pass to -fsanitize=, such as address,undefined")
if(NOT EVENKEEL_SANITIZE)
  return()
endif()

# NDEBUG stays, since Abseil's and gRPC's headers must agree with their libraries on it.
# Optimising instrumented code takes longer than the tests would gain, but for solver/.
set(CMAKE_CXX_FLAGS_RELEASE "-O0 -g1 -DNDEBUG")
add_compile_options(-fsanitize=${EVENKEEL_SANITIZE} -fno-sanitize-recover=all
                    -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
add_link_options(-fsanitize=${EVENKEEL_SANITIZE})

if(EVENKEEL_SANITIZE MATCHES "fuzzer")
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -DNDEBUG")
  # Clang tells the headers of the sanitizer through __has_feature, which cannot be undefined.
  add_compile_options(-Wno-builtin-macro-redefined "-D__has_feature(x)=0")
endif()

if(EVENKEEL_SANITIZE MATCHES "address")
  # On seeing this macro the headers of Abseil, Protocol Buffers and gRPC change the layout of their
  # types, and poison memory that the libraries would never unpoison.
  add_compile_options(-U__SANITIZE_ADDRESS__)
endif()

if(EVENKEEL_SANITIZE MATCHES "thread")
  # On seeing this macro the headers of Protocol Buffers change the layout of a map.
  add_compile_options(-U__SANITIZE_THREAD__)
  # mold exports what a library refers to, whatever the script says.
  add_link_options(-fuse-ld=bfd LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/tsan_exports.map)
endif()

# Linked into every program, so that the settings also reach the processes that tests start.
add_library(evenkeel_sanitizer_settings OBJECT tools/cmake/sanitizer_settings.c)
link_libraries($<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:$<TARGET_OBJECTS:evenkeel_sanitizer_settings>>)
if(EVENKEEL_SANITIZE MATCHES "thread")
  target_sources(evenkeel_sanitizer_settings PRIVATE tools/cmake/tsan_orderings.cc)
  set_target_properties(evenkeel_sanitizer_settings PROPERTIES UNITY_BUILD OFF)
endif()
