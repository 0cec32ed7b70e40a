# Writes the man page OUTPUT, taking its commands and options from the help of PROGRAM.
execute_process(COMMAND ${PROGRAM} --help OUTPUT_VARIABLE overview COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE "Examples:.*" "" overview "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${overview}")

foreach(command IN LISTS commands)
  string(STRIP ${command} command)
  execute_process(COMMAND ${PROGRAM} ${command} --help OUTPUT_VARIABLE help
                  COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE "\n+Numbers may be.*" "" help "${help}")
  string(REGEX REPLACE "\nUsage:[^\n]*|\n  -h,--help[^\n]*" "" help "${help}")
  string(REGEX REPLACE "\n(Options|Positionals):" "" help "${help}")
  string(REPLACE " TEXT REQUIRED" "" help "${help}")
  string(REPLACE "\\" "\\e" help "${help}")
  string(REGEX REPLACE "\nExamples:(.*)" "\n.PP\n.EX\\1\n.EE" help "${help}")
  # An option and its value are followed by its text, on that line or the next.
  string(REGEX REPLACE "\n  ([-A-Z][^ \n]*( [^ \n]+)?)( REQUIRED)? *\n? +" "\n.TP\n.B \\1\n"
         help "${help}")
  string(REGEX REPLACE "\n\n+" "\n" help "${help}")
  string(REPLACE "-" "\\-" help "${help}")
  string(APPEND COMMANDS ".SS cmcrt ${command}\n${help}\n")
endforeach()
string(STRIP "${COMMANDS}" COMMANDS)
configure_file(${CMAKE_CURRENT_LIST_DIR}/cmcrt.1.in ${OUTPUT} @ONLY)
file(TOUCH ${OUTPUT})
