# Completion for cimc. In ~/.bashrc: eval "$(cimc completion bash)"
_cimc() {
  local word before=() typed=${COMP_WORDS[COMP_CWORD]}
  # Bash makes three words of --method=pql.
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [ "$word" = "=" ] || before+=("$word")
  done
  [ "$typed" != "=" ] || typed=
  COMPREPLY=()
  while IFS=$'\t' read -r word _; do
    COMPREPLY+=("$word")
  done <<< "$(cimc completion bash --typed ":$typed" -- "${before[@]}" 2>/dev/null)"
  [ -n "${COMPREPLY[0]}" ] || COMPREPLY=()
}
complete -o default -F _cimc cimc
