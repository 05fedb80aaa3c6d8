# Completion for lsys. Flags and their choices come from its own help, so they cannot go stale.
_lsys() {
  local program=$1 current=$2 previous=$3 commands help choices words
  commands=$("$program" --help | sed -n 's/^  lsys \([a-z]*\)   .*/\1/p')
  if ((COMP_CWORD > 1)) && grep -qxF -e "${COMP_WORDS[1]}" <<<"$commands"; then
    help=$("$program" "${COMP_WORDS[1]}" --help)
  else
    help=$("$program" view --help)
  fi
  choices=$(awk -v flag="$previous" '$1 == flag && $2 ~ /^[a-z]+\|/ { gsub(/\|/, " ", $2); print $2 }' <<<"$help")
  if [[ $current == -* ]]; then
    words=$(grep -E '^  -' <<<"$help" | awk '{ print $1 }' | tr , ' ')
  elif [[ -n $choices ]]; then
    words=$choices
  elif [[ $previous != -* ]]; then
    words=$("$program" list)
    ((COMP_CWORD > 1)) || words+=" $commands"
    compopt -o plusdirs 2>/dev/null
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _lsys lsys
