# Bash completion for capstate. Commands, options and rules are read from its own help, so they stay current.
# shellcheck shell=bash

_capstate_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_capstate() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} index
    COMPREPLY=() # left empty, bash completes file names
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}

    for ((index = 2; index < COMP_CWORD; index++)); do
        [[ ${COMP_WORDS[index]} == -- ]] || continue
        if [[ $command == build ]] && ((index == COMP_CWORD - 1)); then
            mapfile -t COMPREPLY < <(compgen -c -- "$word")
        fi
        return 0
    done

    if ((COMP_CWORD == 1)); then
        _capstate_words "--help --version $("$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')" "$word"
    elif [[ $previous == --format && $command == graph ]]; then
        _capstate_words "dot svg png pdf" "$word"
    elif [[ $previous == --format ]]; then
        _capstate_words "text json sarif html" "$word"
    elif [[ $previous == --cc ]]; then
        _capstate_words "$(compgen -c clang | grep -xE 'clang(-[0-9]+)?')" "$word"
    elif [[ $word == -* ]]; then
        _capstate_words "$("$program" "$command" --help 2>/dev/null |
            sed -nE 's/^ +(-[a-z])?,? *(--[a-z-]+)? .*/\1 \2/p')" "$word"
    elif [[ $command == explain ]]; then
        _capstate_words "$("$program" explain | cut -d ' ' -f 1)" "$word"
    fi
}

complete -o bashdefault -o default -F _capstate capstate
