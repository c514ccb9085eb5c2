# Completion for cimc. In ~/.config/fish/config.fish: cimc completion fish | source
function __cimc_complete
    set -l typed (commandline -ct)
    set -l found (cimc completion fish --typed ":$typed" -- (commandline -opc)[2..] 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path "$typed"
    end
end
complete -c cimc -f -a '(__cimc_complete)'
