# evenkeel_layer(NAME PATH... [EXCEPT path...] [USES layer...] [LINKS library...])
#
# Makes the library evenkeel_NAME from the sources at the PATHs, without those after EXCEPT, which
# belong to other layers. A path is relative to the source root. It names a folder with all below
# it, or one header and its source without their extension, such as problems/read_input.
#
# A layer sees its own headers and those of the layers that it uses, and no others. Its include path
# is a folder of links, not the source root, so an include against the layering does not compile.
function(evenkeel_layer name)
  cmake_parse_arguments(ARG "" "" "EXCEPT;USES;LINKS" ${ARGN})
  set(files)
  foreach(path ${ARG_UNPARSED_ARGUMENTS})
    set(at ${PROJECT_SOURCE_DIR}/${path})
    if(IS_DIRECTORY ${at})
      file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${at}/*.cc ${at}/*.h)
    else()
      file(GLOB found CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${at}.cc ${at}.h)
    endif()
    if(NOT found)
      message(FATAL_ERROR "The layer ${name} names ${path}, which has no sources")
    endif()
    list(APPEND files ${found})
  endforeach()
  foreach(path ${ARG_EXCEPT})
    list(FILTER files EXCLUDE REGEX "^${path}(/|\\.h$|\\.cc$)")
  endforeach()

  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(REMOVE_RECURSE ${view})
  set(sources)
  foreach(file ${files})
    if(file MATCHES "\\.h$")
      get_filename_component(parent ${view}/${file} DIRECTORY)
      file(MAKE_DIRECTORY ${parent})
      file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${file} ${view}/${file} SYMBOLIC)
    else()
      list(APPEND sources ${PROJECT_SOURCE_DIR}/${file})
    endif()
  endforeach()

  add_library(evenkeel_${name} STATIC ${sources})
  target_compile_options(evenkeel_${name} PRIVATE ${EVENKEEL_WARNINGS})
  target_include_directories(evenkeel_${name} PUBLIC ${view})
  list(TRANSFORM ARG_USES PREPEND evenkeel_)
  target_link_libraries(evenkeel_${name} PUBLIC ${ARG_USES} ${ARG_LINKS})
endfunction()
