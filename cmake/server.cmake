# lsys-serve, where cpp-httplib is found.
if(NOT LSYS_SERVER)
  return()
endif()

pkg_check_modules(httplib QUIET IMPORTED_TARGET cpp-httplib)
set(httplib PkgConfig::httplib)
if(httplib_CFLAGS MATCHES OPENSSL_SUPPORT)  # Its header's thread pool then calls OpenSSL itself.
  pkg_check_modules(crypto REQUIRED IMPORTED_TARGET libcrypto)
  list(APPEND httplib PkgConfig::crypto)
elseif(NOT httplib_FOUND)
  find_package(httplib QUIET)
  set(httplib httplib::httplib)
endif()
if(NOT httplib_FOUND)
  if(NOT LSYS_SERVER STREQUAL "AUTO")
    lsys_missing(cpp-httplib)
  endif()
  message(STATUS "lsys: no lsys serve, for want of cpp-httplib")
  return()
endif()

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
lsys_embed(${PROJECT_BINARY_DIR}/page_files.cpp page_files ${page})

add_executable(lsys_serve)
lsys_add_sources(lsys_serve server src/viewer/web/*.cpp src/cli/programs/lsys_serve.cpp
                 ${PROJECT_BINARY_DIR}/page_files.cpp OPTIMISE ${lsys_per_run})
set_target_properties(lsys_serve PROPERTIES OUTPUT_NAME lsys-serve)
target_link_libraries(lsys_serve PRIVATE lsys_commands lsys_viewport ${httplib} nlohmann_json::nlohmann_json)
add_dependencies(lsys_programs lsys_serve)
