# Run by CPack on the installed files, before it packs them: what Debian's policy asks beyond `cmake --install`.
set(root ${CPACK_TEMPORARY_DIRECTORY})
set(docs ${root}/usr/share/doc/gmplsd)

execute_process(COMMAND date -R OUTPUT_VARIABLE now OUTPUT_STRIP_TRAILING_WHITESPACE)
file(WRITE ${docs}/changelog "gmplsd (${CPACK_DEBIAN_PACKAGE_VERSION}) unstable; urgency=medium

  * Built from the source tree, whose history lists the changes.

 -- ${CPACK_DEBIAN_PACKAGE_MAINTAINER}  ${now}
")

file(MAKE_DIRECTORY ${docs}/third-party)
foreach(library libgrpc-dev libabsl-dev libprotobuf-dev libre2-dev libc-ares-dev libboost-dev nlohmann-json3-dev
                libcli11-dev libexpected-dev)
  if(EXISTS /usr/share/doc/${library}/copyright)
    file(COPY_FILE /usr/share/doc/${library}/copyright ${docs}/third-party/${library})
  endif()
endforeach()

file(GLOB_RECURSE long_texts ${root}/usr/share/man/* ${docs}/third-party/*)
execute_process(COMMAND gzip -9n ${docs}/changelog ${long_texts} COMMAND_ERROR_IS_FATAL ANY)
# Whatever the builder's umask.
execute_process(COMMAND chmod -R go=u-w ${root} COMMAND_ERROR_IS_FATAL ANY)
