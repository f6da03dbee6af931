pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

include_directories(${PROJECT_SOURCE_DIR})
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC pleach_src PkgConfig::cmocka)
target_compile_options(test_support PUBLIC -Wall)

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/*.c property/*.c)
foreach(program ${programs})
  string(REGEX REPLACE "(.*)/(.*)\\.c" "\\1_\\2" name ${program})
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} commands/*.py terminal/*.py)
foreach(script ${scripts})
  string(REGEX REPLACE "(.*)/(.*)\\.py" "\\1_\\2" name ${script})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
                       "PLEACH=$<TARGET_FILE:pleach>;PLEACH_SANITIZED=$<$<BOOL:${PLEACH_SANITIZE}>:1>")
endforeach()

file(GLOB findings CONFIGURE_DEPENDS fuzz/findings/*)
foreach(target scanner keys merge delta stream batch)
  add_executable(fuzz_${target} fuzz/${target}.c $<$<NOT:$<BOOL:${PLEACH_FUZZ}>>:fuzz/replay.c>)
  target_link_libraries(fuzz_${target} PRIVATE test_support)
  target_link_options(fuzz_${target} PRIVATE $<$<BOOL:${PLEACH_FUZZ}>:-fsanitize=fuzzer>)
  add_test(NAME fuzz_${target} COMMAND fuzz_${target} ${findings})
endforeach()

# The sanitizers have an allocator of their own, which the library cannot stand in for.
if(NOT PLEACH_SANITIZE)
  add_library(faults MODULE faults/inject.c)
  add_test(NAME faults COMMAND Python3::Interpreter -B -m unittest faults/recovery.py
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(faults PROPERTIES ENVIRONMENT PLEACH=$<TARGET_FILE:pleach> TIMEOUT 600)
  # The slowest start first.
  set_tests_properties(faults property_simulation terminal_editing commands_ssh commands_git
                       PROPERTIES COST 100)
endif()
