# The names come from the program, so they are always its own.
function __pleach_options
    set -l words (commandline -opc) edit
    pleach help --list -- $words[2..3] 2>/dev/null; or pleach help --list edit
end

complete -c pleach -n 'string match -q -- "-*" (commandline -ct)' -a '(__pleach_options)'
complete -c pleach -n '__fish_use_subcommand; or __fish_seen_subcommand_from help' -a '(pleach help --list | string replace -r " .*" "")'
complete -c pleach -n 'test (commandline -opc)[-1] = peer' -f -a '(pleach help --list | string replace -rf "^peer " "")'
complete -c pleach -n 'test (commandline -opc)[-1] = --policy' -f -a 'manual local remote combine share'
complete -c pleach -n 'test (commandline -opc)[-1] = --unit' -f -a 'char word phrase sentence paragraph element'
complete -c pleach -n 'test (commandline -opc)[-1] = --conflict-style' -f -a 'merge diff3 zdiff3'
