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

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 PLEACH_VERSION="${PROJECT_VERSION}")
set(WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
    -Wmissing-prototypes -Wcast-qual -Wwrite-strings -Wformat=2 -Wvla -Wundef
    $<$<BOOL:${PLEACH_STRICT}>:-Werror>)
if(PLEACH_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -g -O1)
  add_link_options(-fsanitize=address,undefined)
endif()

# A tenth quicker, but each test program would take as long to link as pleach does.
if(NOT PLEACH_TESTS)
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

# A layer is a library made of one folder. Its include path has a link to that folder and to those
# of the layers that it builds on, so a header of a later layer is not found.
function(add_layer folder)
  set(view ${PROJECT_BINARY_DIR}/layers/${folder})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${view}/${folder} SYMBOLIC)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/*.c ${folder}/*.h)
  list(FILTER files EXCLUDE REGEX "/src/main\\.c$")
  add_library(pleach_${folder} STATIC ${files})
  target_include_directories(pleach_${folder} PUBLIC ${view})
  target_compile_options(pleach_${folder} PRIVATE ${WARNINGS})
  target_link_libraries(pleach_${folder} PUBLIC ${ARGN})
endfunction()

add_layer(model PkgConfig::libxml-2.0 PkgConfig::libutf8proc PkgConfig::libpcre2-8 PkgConfig::libxxhash
          Threads::Threads)
include(CheckSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::libxxhash)
check_symbol_exists(XXH3_128bits_dispatch xxh_x86dispatch.h HAS_XXHASH_DISPATCH)
target_compile_definitions(pleach_model PRIVATE $<$<BOOL:${HAS_XXHASH_DISPATCH}>:HAS_XXHASH_DISPATCH>)
add_layer(merge pleach_model)
add_layer(ui pleach_merge PkgConfig::ncursesw)
add_layer(src pleach_ui PkgConfig::sqlite3 PkgConfig::libzstd ${CMAKE_DL_LIBS})

# Files of share/ that the program carries with it.
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/share
     share/default.pleachrules share/demo/*)
set(code "#include \"src/embedded.h\"\nSlice embedded_file(const char *name)\n{\n")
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

add_executable(pleach src/main.c)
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
