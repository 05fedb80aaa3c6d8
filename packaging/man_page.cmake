# Writes the man page OUTPUT from the help of the program LSYS, so that the two cannot differ.
function(help_as_roff result)
  execute_process(COMMAND ${LSYS} ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

help_as_roff(overview)
set(page ".TH LSYS 1 \"\" \"lsys ${VERSION}\"\n.SH NAME\nlsys \\- expand and draw L-systems\n")
string(APPEND page ".SH DESCRIPTION\n.nf\n${overview}.fi\n")
string(REGEX MATCHALL "\n  lsys [a-z]+   " commands "${overview}")
foreach(command IN LISTS commands)
  string(REGEX REPLACE "\n  lsys ([a-z]+) +" "\\1" command "${command}")
  help_as_roff(text ${command})
  string(TOUPPER ${command} heading)
  string(APPEND page ".SH ${heading}\n.nf\n${text}.fi\n")
endforeach()
string(APPEND page ".SH EXIT STATUS\n0 on success, 1 for a failure at run time, "
                   "and 2 for bad usage, bad input or a refused size.\n"
                   ".SH SEE ALSO\nThe manual in share/doc/lsys.\n")
file(WRITE ${OUTPUT} "${page}")
