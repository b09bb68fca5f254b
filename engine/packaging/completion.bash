# shellcheck shell=bash
# Completion of insdog for bash. The program says what fits: see engine/cli/help/complete.h.

# Sets `words` to those of a line, less their quoting, and `quote` to the quote left open.
# Nothing is evaluated, and unlike in COMP_WORDS, `=` and `:` end no word.
_insdog_split() {
    local line=$1 word='' begun='' character at
    words=() quote=''
    for ((at = 0; at < ${#line}; at++)); do
        character=${line:at:1}
        if [[ -z $quote && $character == [[:space:]] ]]; then
            [[ -z $begun ]] || words+=("$word")
            word='' begun=''
            continue
        elif [[ $character == "$quote" ]]; then
            quote=''
        elif [[ -z $quote && $character == [\"\'] ]]; then
            quote=$character
        elif [[ $character == \\ && (-z $quote || $quote${line:at+1:1} == \"[\"\$\`\\]) ]]; then
            at=$((at + 1))
            word+=${line:at:1}
        else
            word+=$character
        fi
        begun=yes
    done
    words+=("$word")
}

# Offers a text, quoted to suit `quote`.
_insdog_offer() {
    local text=$1 special
    case $quote in
    \') text=${text//\'/\'\\\'\'} ;;
    \")
        for special in \\ \" \$ \`; do text=${text//"$special"/\\"$special"}; done
        text=${text//!/\"\\!\"}
        ;;
    *) [[ -z $text ]] || printf -v text %q "$text" ;;
    esac
    # Readline adds no closing quote after a quote, even an escaped one.
    [[ -z $quote || $text != *"$quote" ]] || text+=$quote
    COMPREPLY+=("$text")
}

_insdog() {
    local words quote program paths kept candidate
    # Readline replaces only $2, which may be the end of a word.
    _insdog_split "${COMP_LINE:0:COMP_POINT-${#2}}"
    local fixed=${words[-1]}
    _insdog_split "$COMP_LINE"
    local line=("${words[@]/#\~\//"$HOME"/}")
    _insdog_split "${COMP_LINE:0:COMP_POINT}"
    local at=$((${#words[@]} - 1))
    program=$(type -P -- "${line[0]}") || program=insdog

    COMPREPLY=()
    {
        read -r paths && IFS= read -r kept || return
        while IFS= read -r candidate; do
            candidate=$kept${candidate%%$'\t'*}
            _insdog_offer "${candidate:${#fixed}}"
        done
    } < <("$program" __complete "$at" "${words[at]}" "${line[@]:1}" 2>/dev/null)

    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace
    case $paths in
    files) compopt -o default ;;
    folders) compopt -o dirnames ;;
    esac
}

complete -F _insdog insdog
