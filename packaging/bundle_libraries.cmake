# Run at installation. Copies the shared libraries that `binaries` need into lib/, and their licence
# notices and those of Debian's `packages` into licenses/.

# Every Linux has the C and C++ runtimes, and the display's libraries must match its drivers.
file(GET_RUNTIME_DEPENDENCIES LIBRARIES ${binaries} RESOLVED_DEPENDENCIES_VAR libraries
     PRE_EXCLUDE_REGEXES "^(ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\\+\\+|lsys)\\.so)"
                         "^lib(X|xcb|GL|EGL|OpenGL|wayland)")
set(prefix $ENV{DESTDIR}${CMAKE_INSTALL_PREFIX})
foreach(library IN LISTS libraries)
  cmake_path(GET library FILENAME name)
  file(REAL_PATH ${library} file)  # A wheel holds no links.
  file(COPY_FILE ${file} ${prefix}/lib/${name})
  cmake_path(GET file FILENAME real_name)
  execute_process(COMMAND dpkg-query --search */${real_name} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" owner "${owner}")
  if(NOT owner)
    set(owner ${name})
  endif()
  list(APPEND packages ${owner})
endforeach()

foreach(package IN LISTS packages)
  set(notice /usr/share/doc/${package}/copyright)
  if(NOT EXISTS ${notice})
    message(WARNING "Found no licence notice for ${package}. Add it before you pass the wheel on.")
    continue()
  endif()
  # Debian's notices refer to the full texts of the usual licences.
  file(READ ${notice} text)
  string(REGEX MATCHALL "/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]" texts "${text}")
  file(MAKE_DIRECTORY ${prefix}/licenses/${package})
  foreach(text IN LISTS notice texts)
    cmake_path(GET text FILENAME name)
    file(COPY_FILE ${text} ${prefix}/licenses/${package}/${name} RESULT ignored)
  endforeach()
endforeach()
