# shellcheck shell=sh
# Sourced by every scene of test_histories.py. A folder in $WORLD/open is an open instance.
# It holds `values` (the variables at its opening), `stamp` (what it was built from), `id` (this
# opening), `bases` (the folder and id of each instance that it stands on) and maybe `service`.

# shellcheck disable=SC2034 # the scenes read it
[ ! -e "$WORLD/cleaning_up" ] || CLEANING_UP=

note() { echo "$*" >> "$TRACE"; }
fault() { note fault "$* (found by $INSDOG_SCENE)"; }

# Counts a visit to $WORLD/$1, and passes if it is the one that the file's first line numbers.
# Visits are appended, so that steps which run side by side agree on their order.
is_chosen() {
    [ -e "$WORLD/$1" ] || return 1
    visits=$((${visits:-0} + 1))
    echo "$$.$visits" >> "$WORLD/$1"
    {
        read -r left
        while read -r visitor; do
            left=$((left - 1))
            [ "$left" != 0 ] || break
        done
    } < "$WORLD/$1"
    [ "$left" = 0 ] && [ "$visitor" = "$$.$visits" ]
}

# point [FOLDER THAT WAS JUST CLOSED]
# The chosen point kills the program, and stays behind as a leftover step.
point() {
    is_chosen kill_at || return 0
    note kill "${1:--}"
    read -r program < "$WORLD/pid"
    kill -KILL "$program"
    exec sleep 120
}

# open_folder FOLDER VALUES BASE... leaves STAMP naming the file for the opener to fill.
open_folder() {
    folder=$1 here=$WORLD/open/$1
    mkdir "$here" || { fault "open twice: $folder"; exit 1; }
    note open "$folder"
    echo "$2" > "$here/values"
    echo $$ > "$here/id"
    : > "$here/bases"
    shift 2
    for base; do
        check_fresh "$base"
        read -r id < "$WORLD/open/$base/id"
        echo "$base $id" >> "$here/bases"
    done
    export STAMP="$here/stamp"
}

serve() {
    echo $$ > "$WORLD/open/$1/service"
    echo up
    exec sleep 120
}

check_service() {
    [ -e "$WORLD/open/$1/service" ] || return 0
    read -r pid < "$WORLD/open/$1/service"
    { read -r _ _ state _ < "/proc/$pid/stat"; } 2> /dev/null || state=Z
    [ "$state" != Z ] || fault "service stopped early: $1"
}

# Checks that the very openings which folder $1 was built on are still there.
check_bases() {
    while read -r under was; do
        now=
        [ ! -d "$WORLD/open/$under" ] || read -r now < "$WORLD/open/$under/id"
        [ "$now" = "$was" ] || fault "base closed early: $under, under $1"
        check_service "$under"
    done < "$WORLD/open/$1/bases"
}

# A reuse check. Its failure is no fault.
usable() { [ -d "$WORLD/open/$1" ] && [ ! -e "$WORLD/open/$1/spoiled" ]; }

check_fresh() {
    usable "$1" || { fault "missing or spoiled: $1"; exit 1; }
    got='' want=''
    [ ! -e "$WORLD/open/$1/stamp" ] || while read -r word; do
        got="${got:+$got }$word"
    done < "$WORLD/open/$1/stamp"
    [ ! -e "$WORLD/want/$1" ] || read -r want < "$WORLD/want/$1"
    [ "$got" = "$want" ] || fault "stale: $1 has '$got', not '$want'"
    check_service "$1"
    check_bases "$1"
}

# run_test NAME FOLDER...
run_test() {
    point
    note test "$1"
    shift
    for needed; do check_fresh "$needed"; done
}

# close_folder FOLDER VALUES [FIXTURE]
# The chosen closer fails once it has done its work, so that the scene can open again. A closer that
# a test calls never fails, as that would end the test.
close_folder() {
    point
    [ -d "$WORLD/open/$1" ] || { note absent "$1"; return 0; }
    [ $# = 2 ] || [ -d "$WORLD/open/$3" ] || fault "no fixture: $3, for the closer of $1"
    read -r values < "$WORLD/open/$1/values"
    [ "$values" = "$2" ] || fault "wrong values: $1 was opened with '$values', closed with '$2'"
    check_service "$1"
    check_bases "$1"
    rm -r "${WORLD:?}/open/$1"
    note close "$1"
    point "$1"
    case $1 in *_return0) return 0 ;; esac
    if is_chosen fail_at; then
        note fail "$1"
        exit 1
    fi
}
