#compdef insdog
# Completion of insdog for zsh. The program says what fits: see engine/cli/help/complete.h.

local -a line answer whole partial
local program typed=$PREFIX candidate entry MATCH MBEGIN MEND result=1

line=("${(@Q)words}")
line=("${(@)line/#\~\//$HOME/}")
program=$(whence -p -- "$line[1]") || program=insdog
case $compstate[quote] in
\') ;;
\") typed=${(Q):-\"$typed\"} ;;
*) typed=${(Q)typed} ;;
esac
answer=("${(@f)$(command "$program" __complete $((CURRENT - 1)) "$typed" "${(@)line[2,-1]}" \
    2>/dev/null)}")

# What is kept of the word ends with a separator.
[[ -z $answer[2] ]] || compset -P ${#answer[2]//[^=,]} '*[=,]' || compset -p $#answer[2]

for candidate in "${(@)answer[3,-1]}"; do
    entry=${${candidate%%$'\t'*}//(#m)[\\:]/\\$MATCH}
    [[ $candidate != *$'\t'* ]] || entry+=:${candidate#*$'\t'}
    if [[ ${candidate%%$'\t'*} == *= ]]; then partial+=("$entry"); else whole+=("$entry"); fi
done
(($#whole + $#partial)) && _describe insdog whole -- partial -S '' && result=0

case $answer[1] in
files) _files && result=0 ;;
folders) _path_files -/ && result=0 ;;
esac
return result
