#!/usr/bin/env bash
# Measures the aifvzip command as a whole process and prints Markdown tables.
#
#   benches/processes.sh [SECTION...]     (default: all)
#
#   xz       --best against xz -6, on the corpus joined into one file
#   gzip     the default level against gzip -6, on the same
#   joined   sizes and speeds of every level, pigz, gzip, zstd and xz, on the same
#   threads  two threads against one, on 1 GB
#   scaling  the time for 1 GB over that for 100 MB
#   memory   peak resident memory, on 100 MB and 1 GB
#
#   AIFVZIP_CORPUS  the folder whose files are joined (default: corpus/)
#   AIFVZIP         the binary to measure (default: a fresh release build)
#   RUNS            runs of each timed command; the fastest counts (default: 5)
#
# Needs hyperfine, gzip, pigz, xz, zstd, GNU time and 2 GB free in TMPDIR. Input comes from the page
# cache and output is discarded, so no disk is timed.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

readonly MB=1000000
readonly LEAST_THREAD_GAIN=1.6 MOST_MIB=64
# Ten times the input may take this many times as long and still count as linear.
readonly MOST_TIME_RATIO=11
project=$(realpath "$(dirname "$0")/..")
corpus=${AIFVZIP_CORPUS:-$project/corpus}
runs=${RUNS:-5}

fail() {
    echo "processes.sh: $*" >&2
    exit 1
}

row() {
    printf '| %s ' "$@"
    echo '|'
}

# table TITLE COLUMN...
table() {
    printf '\n### %s\n\n' "$1"
    row "${@:2}"
    printf '|---|'
    printf -- '---:|%.0s' "${@:3}"
    echo
}

# calc FORMAT EXPRESSION
calc() { awk "BEGIN { printf \"$1\", $2 }"; }

# verdict CONDITION WORD: "met", or else the word.
verdict() { calc %s "($1) ? \"met\" : \"$2\""; }

# The time of the command's fastest run. Callers assign it, so that a failure ends the script.
seconds() {
    hyperfine --shell=none --runs "$runs" --style none --export-csv times.csv "$1" \
        2>hyperfine.log || fail "$1: $(cat hyperfine.log)"
    awk -F, 'NR == 2 { print $(NF - 1) }' times.csv
}

peak_mib() {
    command time --format %M --output peak.txt "$@" >/dev/null
    calc %.1f "$(cat peak.txt) / 1024"
}

# repeat FILE BYTES: the file over and over, cut to that length.
repeat() {
    local len left
    len=$(wc -c <"$1")
    for ((left = $2; left > 0; left -= len)); do head -c "$left" "$1"; done
}

# Independent letters with roughly the frequencies of English.
steady_text() {
    local letters='[ *44][e*26][t*19][a*17][o*16][i*14][n*14][s*13][h*12][r*12][d*9][l*8][u*6]'
    letters+='[c*5][m*5][w*5][f*4][g*4][y*4][p*4][b*3][\n*3]vvk.,TIAS'
    head -c "$1" /dev/urandom | tr '\000-\377' "$letters"
}

# Makes each named input and its archive, once, and checks the round trip.
prepare() {
    local name
    for name; do
        [[ -e $name ]] && continue
        case $name in
            joined)
                find "$corpus/" -type f ! -name '.*' ! -name README.md ! -name SOURCES.md \
                    ! -name generate.rs ! -name peer-sizes.tsv -print0 | sort -z | xargs -0r cat
                ;;
            corpus-100MB) repeat joined $((100 * MB)) ;;
            random-100MB) head -c $((100 * MB)) /dev/urandom ;;
            steady-100MB) steady_text $((100 * MB)) ;;
            steady-1GB) repeat steady-100MB $((1000 * MB)) ;;
        esac >"$name"
        [[ -s $name ]] || fail "no files to measure in $corpus"
        aifvzip compress "$name"
        aifvzip decompress -c "$name.aifv" | cmp - "$name"
    done
    sync -f .
}

# Sets bytes, compress and decompress (in seconds) for a pair of commands on the joined corpus.
# Each pair is measured once in a run.
declare -A measured
time_joined() {
    if [[ -z ${measured[$1]:-} ]]; then
        prepare joined
        $1 -c joined >packed
        $2 -c <packed | cmp - joined
        compress=$(seconds "$1 -c joined")
        decompress=$(seconds "$2 -c packed")
        measured[$1]="$(wc -c <packed) $compress $decompress"
    fi
    read -r bytes compress decompress <<<"${measured[$1]}"
}

# ratio_row WORK OUR_SECONDS PEER_SECONDS [MUST [AIM]]
ratio_row() {
    local megabytes
    megabytes="$(wc -c <joined) / $MB"
    row "$1" "$(calc %.1f "$megabytes / $2")" "$(calc %.1f "$megabytes / $3")" \
        "$(calc %.2fx "$3 / $2")" "${4:+${4}x}" "${5:+${5}x}" \
        "${4:+$(verdict "$3 / $2 >= $4" SHORT)}"
}

# against FLAGS PEER PEER_DECOMPRESSING COMPRESS_GOALS DECOMPRESS_GOALS
# shellcheck disable=SC2086 # the goals are up to two numbers each
against() {
    time_joined "$2" "$3"
    local peer_bytes=$bytes peer_compress=$compress peer_decompress=$decompress
    time_joined "aifvzip compress $1" 'aifvzip decompress -T1'
    table "\`aifvzip compress $1\` against \`$2\`: $bytes bytes against $peer_bytes" \
        Work MB/s "Peer's MB/s" Ratio Must Aim Verdict
    ratio_row Compress "$compress" "$peer_compress" $4
    ratio_row Decompress "$decompress" "$peer_decompress" $5
}

section_xz() { against '--best -T1' 'xz -6 -T1' 'xz -d -T1' '1 4' '2 4'; }

section_gzip() { against -T1 'gzip -6' 'gzip -d' 4 ''; }

section_joined() {
    prepare joined
    local len tool
    len=$(wc -c <joined)
    table "The corpus joined, $len bytes" Command Bytes 'Compress MB/s' 'Decompress MB/s'
    # Each entry is the compressing command, a colon, and the restoring one.
    for tool in \
        'aifvzip compress --fast -T1:aifvzip decompress -T1' \
        'aifvzip compress -T1:aifvzip decompress -T1' \
        'aifvzip compress --best -T1:aifvzip decompress -T1' \
        'aifvzip compress --fast -T2:aifvzip decompress -T2' \
        'aifvzip compress -T2:aifvzip decompress -T2' \
        'pigz -H -p1:pigz -d -p1' \
        'gzip -6:gzip -d' \
        'zstd -3:zstd -d' \
        'xz -6 -T1:xz -d -T1'; do
        time_joined "${tool%:*}" "${tool#*:}"
        row "\`${tool%:*}\`" "$bytes" "$(calc %.1f "$len / $MB / $compress")" \
            "$(calc %.0f "$len / $MB / $decompress")"
    done
}

# input_for WORK NAME: the file that `aifvzip WORK` reads.
input_for() {
    if [[ $1 == decompress ]]; then echo "$2.aifv"; else echo "$2"; fi
}

section_threads() {
    prepare steady-100MB steady-1GB
    local work one two
    table 'Threads, on 1 GB from a steady source' Command '-T1 MB/s' '-T2 MB/s' Gain \
        "At least ${LEAST_THREAD_GAIN}x"
    for work in 'compress --fast' compress decompress; do
        one=$(seconds "aifvzip $work -T1 -c $(input_for "$work" steady-1GB)")
        two=$(seconds "aifvzip $work -T2 -c $(input_for "$work" steady-1GB)")
        row "\`$work\`" "$(calc %.0f "1000 / $one")" "$(calc %.0f "1000 / $two")" \
            "$(calc %.2fx "$one / $two")" "$(verdict "$one / $two >= $LEAST_THREAD_GAIN" SHORT)"
    done
}

section_memory() {
    local inputs=(corpus-100MB random-100MB steady-100MB steady-1GB) work name peaks most
    prepare joined "${inputs[@]}"
    table 'Peak resident memory in MiB, two threads' Command "${inputs[@]}" "Within $MOST_MIB"
    for work in 'compress --fast' compress 'compress --best' decompress; do
        peaks=()
        for name in "${inputs[@]}"; do
            if [[ $work == *--best && $name == *GB ]]; then
                peaks+=('') # It would take minutes.
                continue
            fi
            # shellcheck disable=SC2086 # $work is a subcommand and its flags
            peaks+=("$(peak_mib aifvzip $work -T2 -c "$(input_for "$work" "$name")")")
        done
        most=$(printf '%s\n' "${peaks[@]}" | sort -n | tail -1)
        row "\`$work\`" "${peaks[@]}" "$(verdict "$most <= $MOST_MIB" OVER)"
    done
}

section_scaling() {
    prepare steady-100MB steady-1GB
    local work small large
    table 'Seconds by input length, steady source, two threads' Command '100 MB' '1 GB' Ratio \
        "At most ${MOST_TIME_RATIO}x"
    for work in compress decompress; do
        small=$(seconds "aifvzip $work -T2 -c $(input_for "$work" steady-100MB)")
        large=$(seconds "aifvzip $work -T2 -c $(input_for "$work" steady-1GB)")
        row "\`$work\`" "$(calc %.3f "$small")" "$(calc %.3f "$large")" \
            "$(calc %.1fx "$large / $small")" \
            "$(verdict "$large / $small <= $MOST_TIME_RATIO" OVER)"
    done
}

(($#)) || set -- xz gzip joined threads scaling memory
for section; do
    declare -F "section_$section" >/dev/null ||
        fail "no section '$section'; choose from xz, gzip, joined, threads, scaling and memory"
done
for tool in hyperfine gzip pigz xz zstd time; do
    type -P "$tool" >/dev/null || fail "$tool is not installed"
done
[[ -d $corpus ]] || fail "$corpus is not a folder"
corpus=$(realpath "$corpus")
if [[ -z ${AIFVZIP:-} ]]; then
    cargo build --quiet --release --manifest-path "$project/Cargo.toml"
    AIFVZIP=${CARGO_TARGET_DIR:-$project/target}/release/aifvzip
fi
[[ -x $AIFVZIP ]] || fail "$AIFVZIP is not a program"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/bin"
ln -s "$(realpath "$AIFVZIP")" "$scratch/bin/aifvzip"
PATH=$scratch/bin:$PATH
cd "$scratch"
for section; do "section_$section"; done
