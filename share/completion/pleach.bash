# The names come from the program, so they are always its own.
_pleach() {
    local word=${COMP_WORDS[COMP_CWORD]} names=
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    --policy) names="manual local remote combine share" ;;
    --unit) names="char word phrase sentence paragraph element" ;;
    --conflict-style) names="merge diff3 zdiff3" ;;
    peer) names=$(pleach help --list | sed -n 's/^peer //p') ;;
    *)
        if [[ $word == -* ]]; then
            names=$(pleach help --list -- "${COMP_WORDS[@]:1:2}" 2>/dev/null || pleach help --list edit)
        elif [[ $COMP_CWORD == 1 || ${COMP_WORDS[1]} == help ]]; then
            names=$(pleach help --list | cut -d' ' -f1 | uniq)
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$names" -- "$word")
    if [[ $COMP_CWORD == 1 && $word != -* ]]; then
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$word")
    fi
}
complete -o default -o filenames -F _pleach pleach
