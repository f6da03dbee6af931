cmake_minimum_required(VERSION 3.18)
project(pleach VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Terminal XML editor with a structural three-way merge")

option(PLEACH_TESTS "Build the tests (needs cmocka)" OFF)
option(PLEACH_STRICT "Treat warnings as errors" OFF)
option(PLEACH_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(PLEACH_FUZZ "Build the fuzz targets with libFuzzer (needs clang and the tests)" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_FILE_OFFSET_BITS=64 PLEACH_VERSION="${PROJECT_VERSION}")
set(WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
    -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wformat=2 -Wvla -Wundef
    $<$<BOOL:${PLEACH_STRICT}>:-Werror>)
if(PLEACH_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g -O1)
  add_link_options(-fsanitize=address,undefined)
endif()

if(NOT PLEACH_TESTS)
  # Invariants are asserted in test builds alone: a user's editor holds unsaved text.
  add_compile_definitions(NDEBUG)
  # A tenth quicker, but each test program would take as long to link as pleach does.
  include(CheckIPOSupported)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
endif()

if(PLEACH_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
foreach(package libxml-2.0 libutf8proc libxxhash libpcre2-8 ncursesw sqlite3 libzstd)
  pkg_check_modules(${package} REQUIRED IMPORTED_TARGET ${package})
endforeach()
# Its own flags would open the C library's extensions to every file.
set_property(TARGET PkgConfig::ncursesw PROPERTY INTERFACE_COMPILE_OPTIONS -DNCURSES_WIDECHAR=1)

# On Linux the source sees POSIX alone. These files may ask for more, and each has a form without.
set(LINUX_FILES model/support/arena.c model/support/bytes.c src/system/platform.c)
set(POSIX_ONLY $<$<PLATFORM_ID:Linux>:_XOPEN_SOURCE=700>)
include(CheckSymbolExists)
set(CMAKE_REQUIRED_DEFINITIONS -D_GNU_SOURCE)
check_symbol_exists(renameat2 stdio.h HAS_RENAMEAT2)
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND HAS_RENAMEAT2)
  set_source_files_properties(${LINUX_FILES} PROPERTIES COMPILE_DEFINITIONS "_GNU_SOURCE;USES_LINUX")
endif()

# A layer is a library made of folders. A folder may include itself, those named before it and the
# earlier layers: its include path is a view with links to just these, so nothing else is found.
function(add_layer layer)
  cmake_parse_arguments(PARSE_ARGV 1 OF_LAYER "" "" "FOLDERS;LIBRARIES")
  file(GLOB_RECURSE unplaced CONFIGURE_DEPENDS ${layer}/*.c ${layer}/*.h)
  add_library(pleach_${layer} STATIC)
  foreach(folder ${OF_LAYER_FOLDERS})
    list(APPEND visible ${folder})
    set(view ${PROJECT_BINARY_DIR}/views/${layer}-${folder})
    file(REMOVE_RECURSE ${view})
    file(MAKE_DIRECTORY ${view}/${layer})
    foreach(seen ${visible})
      file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${layer}/${seen} ${view}/${layer}/${seen} SYMBOLIC)
    endforeach()
    file(GLOB files ${layer}/${folder}/*.c ${layer}/${folder}/*.h)
    list(REMOVE_ITEM unplaced ${files})
    set_source_files_properties(${files} PROPERTIES INCLUDE_DIRECTORIES ${view})
    list(REMOVE_ITEM files ${MAIN})
    target_sources(pleach_${layer} PRIVATE ${files})
  endforeach()
  if(unplaced)
    message(FATAL_ERROR "These lie in no folder of the layer ${layer}: ${unplaced}")
  endif()
  target_include_directories(pleach_${layer} INTERFACE ${view})
  target_compile_definitions(pleach_${layer} PRIVATE ${POSIX_ONLY})
  target_compile_options(pleach_${layer} PRIVATE ${WARNINGS})
  target_link_libraries(pleach_${layer} PUBLIC ${OF_LAYER_LIBRARIES})
endfunction()

set(MAIN ${PROJECT_SOURCE_DIR}/src/cli/main.c)
add_layer(model FOLDERS support tree lineage encoding xml source grammar book edit
          LIBRARIES PkgConfig::libxml-2.0 PkgConfig::libutf8proc PkgConfig::libpcre2-8 PkgConfig::libxxhash
          Threads::Threads)
add_layer(merge FOLDERS request diff changes markers reconcile three_way peer format1 redline
          LIBRARIES pleach_model)
add_layer(ui FOLDERS screen editor merging app LIBRARIES pleach_merge PkgConfig::ncursesw)
add_layer(src FOLDERS system settings merge compare store remote workspace git peer host cli
          LIBRARIES pleach_ui PkgConfig::sqlite3 PkgConfig::libzstd ${CMAKE_DL_LIBS})

set(CMAKE_REQUIRED_LIBRARIES PkgConfig::libxxhash)
check_symbol_exists(XXH3_128bits_dispatch xxh_x86dispatch.h HAS_XXHASH_DISPATCH)
target_compile_definitions(pleach_model PRIVATE $<$<BOOL:${HAS_XXHASH_DISPATCH}>:HAS_XXHASH_DISPATCH>)

# Files of share/ that the program carries with it.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/share
     share/default.pleachrules share/demo/*)
set(code "#include \"src/settings/embedded.h\"\nSlice embedded_file(const char *name)\n{\n")
foreach(name ${embedded})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS share/${name})
  file(READ share/${name} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${hex})
  string(APPEND code "    if (strcmp(name, \"${name}\") == 0) {\n"
         "        static const unsigned char bytes[] = {${bytes}};\n"
         "        return (Slice){(const char *)bytes, sizeof bytes};\n    }\n")
endforeach()
file(GENERATE OUTPUT embedded.c CONTENT "${code}    return slice_of(\"\");\n}\n")
target_sources(pleach_src PRIVATE ${PROJECT_BINARY_DIR}/embedded.c)
set_source_files_properties(${PROJECT_BINARY_DIR}/embedded.c PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR})

add_executable(pleach ${MAIN})
target_compile_definitions(pleach PRIVATE ${POSIX_ONLY})
target_compile_options(pleach PRIVATE ${WARNINGS})
target_link_libraries(pleach PRIVATE pleach_src)

include(GNUInstallDirs)
set(data ${CMAKE_INSTALL_DATADIR})
install(TARGETS pleach)
install(FILES share/man/pleach.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES share/man/pleachrules.5 share/man/pleach-repository.5 DESTINATION ${CMAKE_INSTALL_MANDIR}/man5)
install(FILES share/completion/pleach.bash DESTINATION ${data}/bash-completion/completions RENAME pleach)
install(FILES share/completion/_pleach DESTINATION ${data}/zsh/site-functions)
install(FILES share/completion/pleach.fish DESTINATION ${data}/fish/vendor_completions.d)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES share/default.pleachrules DESTINATION ${CMAKE_INSTALL_DOCDIR}/share)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The pleach authors")
set(CPACK_PACKAGE_DESCRIPTION "pleach keeps a document well-formed at every key and merges edited copies
by element, attribute and word: in its own repository, inside git, or between peers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION editors)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS ncurses-base)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "git, openssh-client, docbook-xml, libenchant-2-2, hunspell-dictionary")
include(CPack)

if(PLEACH_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
