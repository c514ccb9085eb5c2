# Completion for cimc. In ~/.zshrc, after compinit: eval "$(cimc completion zsh)"
_cimc() {
  local -a found
  found=(${(f)"$(cimc completion zsh --typed ":$PREFIX" -- "${(@)words[2,CURRENT-1]}" 2>/dev/null)"})
  if (( $#found )); then
    found=("${(@)${(@)found%$'\t'}/$'\t'/:}")
    _describe cimc found
  else
    compset -P '--*='
    _files
  fi
}
compdef _cimc cimc
