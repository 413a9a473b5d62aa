# evenkeel_layer(FOLDER [USES layer...] [LINKS library...])
#
# Makes the library evenkeel_<folder> from the sources in FOLDER. A layer sees its own headers and
# those of the layers that it uses, and no others: its include path is a folder of links, not the
# source root, so an include against the layering does not compile.
function(evenkeel_layer folder)
  cmake_parse_arguments(ARG "" "" "USES;LINKS" ${ARGN})
  string(REPLACE "/" "_" name ${folder})
  set(source ${PROJECT_SOURCE_DIR}/${folder})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${source}/*.cc)
  # A service is a layer of its own, so that the state machines beside it stay free of I/O.
  list(FILTER sources EXCLUDE REGEX "^${source}/service/")
  add_library(evenkeel_${name} STATIC ${sources})
  target_compile_options(evenkeel_${name} PRIVATE ${EVENKEEL_WARNINGS})
  list(TRANSFORM ARG_USES PREPEND evenkeel_)
  target_link_libraries(evenkeel_${name} PUBLIC ${ARG_USES} ${ARG_LINKS})
  if(NOT folder MATCHES "/")
    set(view ${PROJECT_BINARY_DIR}/include/${name})
    file(MAKE_DIRECTORY ${view})
    file(CREATE_LINK ${source} ${view}/${name} SYMBOLIC)
    target_include_directories(evenkeel_${name} PUBLIC ${view})
  endif()
endfunction()
