pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

include_directories(${PROJECT_SOURCE_DIR})
file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC pleach_src PkgConfig::cmocka)
target_compile_options(test_support PUBLIC -Wall -D_GNU_SOURCE)

file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/*.c property/*.c)
foreach(program ${programs})
  string(REGEX REPLACE "(.*)/(.*)\\.c" "\\1_\\2" name ${program})
  add_executable(${name} ${program})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# The program as other systems get it: these objects are linked before the layers' own.
list(TRANSFORM LINUX_FILES PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE portable)
add_executable(pleach_posix ${MAIN} ${portable})
set_target_properties(pleach_posix PROPERTIES OUTPUT_NAME pleach RUNTIME_OUTPUT_DIRECTORY posix)
target_compile_definitions(pleach_posix PRIVATE ${POSIX_ONLY})
target_compile_options(pleach_posix PRIVATE ${WARNINGS})
target_link_libraries(pleach_posix PRIVATE pleach_src)

function(add_script prefix program script)
  string(REGEX REPLACE "(.*)/(.*)\\.py" "${prefix}\\1_\\2" name ${script})
  add_test(NAME ${name} COMMAND Python3::Interpreter -B -m unittest ${script}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
                       "PLEACH=$<TARGET_FILE:${program}>;PLEACH_SANITIZED=$<$<BOOL:${PLEACH_SANITIZE}>:1>")
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} commands/*.py terminal/*.py)
foreach(script ${scripts})
  add_script("" pleach ${script})
endforeach()
foreach(script commands/tutorial.py commands/workspace.py commands/ssh.py terminal/claims.py)
  add_script(posix_ pleach_posix ${script})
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
  target_compile_definitions(faults PRIVATE _GNU_SOURCE)
  add_test(NAME faults COMMAND Python3::Interpreter -B -m unittest faults/recovery.py
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(faults PROPERTIES ENVIRONMENT PLEACH=$<TARGET_FILE:pleach> TIMEOUT 600)
  # The slowest start first.
  set_tests_properties(faults property_simulation terminal_editing commands_ssh commands_git
                       PROPERTIES COST 100)
endif()
