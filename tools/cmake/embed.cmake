# evenkeel_embed(TARGET HEADER kName=FILE[,FILE...]...)
#
# Lets TARGET include "embedded/HEADER", which has each FILE's bytes as evenkeel::embedded::kName.
# Several files are joined. At build time this file runs as a script, and writes the header.

if(CMAKE_SCRIPT_MODE_FILE)
  set(text "#pragma once\n#include <string_view>\nnamespace evenkeel::embedded {\n")
  string(REPLACE "|" ";" entries "${ENTRIES}")
  foreach(entry ${entries})
    string(REGEX REPLACE "[=,]" ";" files "${entry}")
    list(POP_FRONT files name)
    set(bytes)
    foreach(file ${files})
      file(READ ${file} more HEX)
      string(APPEND bytes ${more})
    endforeach()
    string(LENGTH "${bytes}" digits)
    string(REGEX REPLACE ".." "\\\\x\\0" bytes "${bytes}")
    string(APPEND text "inline constexpr std::string_view ${name}(\"${bytes}\", ${digits} / 2);\n")
  endforeach()
  file(WRITE ${OUTPUT} "${text}}\n")
  return()
endif()

function(evenkeel_embed target header)
  set(output ${PROJECT_BINARY_DIR}/generated/embedded/${header})
  string(REPLACE ";" "|" entries "${ARGN}")
  string(REGEX REPLACE "(^|;)k[A-Za-z]+=|," ";" files "${ARGN}")
  add_custom_command(OUTPUT ${output} DEPENDS ${files} ${CMAKE_CURRENT_FUNCTION_LIST_FILE} VERBATIM
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DENTRIES=${entries}
            -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE})
  add_custom_target(${target}_embedded DEPENDS ${output})
  add_dependencies(${target} ${target}_embedded)
  add_dependencies(evenkeel_generated ${target}_embedded)
  target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/generated)
endfunction()
