# evenkeel_layer(NAME FOLDER... [EXCEPT folder...] [USES layer...] [LINKS library...])
#
# Makes the library evenkeel_NAME from the sources in the FOLDERs and below them, without the
# folders after EXCEPT, which belong to other layers. A layer sees its own headers and those of the
# layers that it uses, and no others: its include path is a folder of links, not the source root, so
# an include against the layering does not compile.
function(evenkeel_layer name)
  cmake_parse_arguments(ARG "" "" "EXCEPT;USES;LINKS" ${ARGN})
  set(files)
  foreach(folder ${ARG_UNPARSED_ARGUMENTS})
    file(GLOB_RECURSE found CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
         ${PROJECT_SOURCE_DIR}/${folder}/*.cc ${PROJECT_SOURCE_DIR}/${folder}/*.h)
    list(APPEND files ${found})
  endforeach()
  foreach(folder ${ARG_EXCEPT})
    list(FILTER files EXCLUDE REGEX "^${folder}/")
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
