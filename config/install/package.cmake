# Read by CPack each time that it runs: who makes the package, and from which commit.
function(ask variable)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR} OUTPUT_VARIABLE answer
                  OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if("${${variable}}" STREQUAL "")
    set(${variable} "${answer}" PARENT_SCOPE)
  endif()
endfunction()

# The project has no address of its own, so whoever builds the package is its maintainer.
set(builder "$ENV{DEBFULLNAME}")
set(address "$ENV{DEBEMAIL}")
ask(builder git config user.name)
ask(address git config user.email)
ask(builder id -un)
if(NOT address)
  ask(user id -un)
  cmake_host_system_information(RESULT host QUERY FQDN)
  set(address ${user}@${host})
  message(WARNING "The package names ${address} as its maintainer. Set DEBFULLNAME and DEBEMAIL to name another.")
endif()
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "${builder} <${address}>")

# apt takes a package for an upgrade only if its version is higher.
ask(committed env TZ=UTC git log -1 --format=%cd --date=format-local:%Y%m%d.%H%M%S)
set(CPACK_DEBIAN_PACKAGE_VERSION ${CPACK_PACKAGE_VERSION})
if(committed)
  string(APPEND CPACK_DEBIAN_PACKAGE_VERSION +git${committed})
endif()
