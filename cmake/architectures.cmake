# Which cards the CUDA back end is built for. Without machine code for a card, its driver first has
# to compile the PTX, which is slow.

# Sets `output` to the cards that are present, such as 86, as far as nvcc knows them.
function(lsys_present_cards output)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                  OUTPUT_VARIABLE cards ERROR_QUIET)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE known)
  string(REGEX MATCHALL "[0-9]+\\.[0-9]" cards "${cards}")
  string(REPLACE "." "" cards "${cards}")
  set(found "")
  foreach(card IN LISTS cards)
    if(known MATCHES "sm_${card}\n")
      list(APPEND found ${card})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES found)
  set(${output} ${found} PARENT_SCOPE)
endfunction()

# Sets `output` to machine code for each family of cards from Turing on that nvcc knows, and PTX of
# the last for later ones.
function(lsys_card_families output)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-code OUTPUT_VARIABLE known)
  string(REGEX MATCHALL "sm_(75|[89]0|1[0-9]0)\n" families "${known}")
  list(TRANSFORM families REPLACE "[^0-9]" "")
  list(SORT families COMPARE NATURAL)
  list(POP_BACK families last)
  list(TRANSFORM families APPEND -real)
  set(${output} ${families} ${last} PARENT_SCOPE)
endfunction()

# With LSYS_EVERY_CARD, all families. Else the cards that are present, or else sm_75, whose PTX serves
# every later card.
function(lsys_choose_architectures)
  lsys_present_cards(cards)
  if(LSYS_EVERY_CARD)
    lsys_card_families(cards)
  elseif(NOT cards)
    set(cards 75)
  endif()
  set(CMAKE_CUDA_ARCHITECTURES ${cards} CACHE STRING "The cards to build for")
endfunction()

# Tells a source file which machine code and which PTX the build has.
function(lsys_name_architectures source)
  set(built ${CMAKE_CUDA_ARCHITECTURES})
  if(built STREQUAL "native")
    lsys_present_cards(built)
  elseif(built STREQUAL "all")
    set(built ${CMAKE_CUDA_ARCHITECTURES_ALL})
  elseif(built STREQUAL "all-major")
    set(built ${CMAKE_CUDA_ARCHITECTURES_ALL_MAJOR})
  endif()
  foreach(kind "MACHINE_CODE;virtual" "PTX;real")
    list(POP_FRONT kind name)
    set(numbers 0 ${built})
    list(FILTER numbers EXCLUDE REGEX ${kind})
    list(TRANSFORM numbers REPLACE "[^0-9].*" "")
    list(JOIN numbers "," numbers)
    set_property(SOURCE ${source} APPEND PROPERTY COMPILE_DEFINITIONS LSYS_CUDA_${name}=${numbers})
  endforeach()
endfunction()
