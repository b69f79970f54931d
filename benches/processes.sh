#!/usr/bin/env bash
# Measures the aifvzip command as a whole process and prints Markdown tables.
#
#   benches/processes.sh [joined] [threads] [memory] [scaling]     (default: all four)
#
#   AIFVZIP_CORPUS  the folder whose files are joined (default: corpus/)
#   AIFVZIP         the binary to measure (default: a fresh release build)
#   RUNS            runs of each timed command; the fastest counts (default: 5)
#
# Needs hyperfine, gzip, pigz, zstd, GNU time and 2 GB free in TMPDIR. Input comes from the page
# cache and output is discarded, so no disk is timed.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C

readonly MB=1000000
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

# The time of the command's fastest run. Callers assign it, so that a failure ends the script.
seconds() {
    hyperfine --shell=none --warmup 1 --runs "$runs" --style none --export-csv times.csv "$1" \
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

section_joined() {
    prepare joined
    local len gzip_time pigz_time tool compress decompress
    len=$(wc -c <joined)
    gzip_time=$(seconds 'gzip -6 -c joined')
    pigz_time=$(seconds 'pigz -H -p1 -c joined')
    table "The corpus joined, $len bytes" \
        Command Bytes 'Compress MB/s' 'x gzip -6' 'x pigz -H -p1' 'Decompress MB/s'
    # Each entry is the compressing command, a colon, and the restoring one.
    for tool in \
        'aifvzip compress --fast -T1:aifvzip decompress -T1' \
        'aifvzip compress -T1:aifvzip decompress -T1' \
        'aifvzip compress --best -T1:aifvzip decompress -T1' \
        'aifvzip compress --fast -T2:aifvzip decompress -T2' \
        'aifvzip compress -T2:aifvzip decompress -T2' \
        'pigz -H -p1:pigz -d -p1' \
        'gzip -6:gzip -d' \
        'zstd -3:zstd -d'; do
        ${tool%:*} -c joined >packed
        ${tool#*:} -c <packed | cmp - joined
        case $tool in
            gzip*) compress=$gzip_time ;;
            pigz*) compress=$pigz_time ;;
            *) compress=$(seconds "${tool%:*} -c joined") ;;
        esac
        decompress=$(seconds "${tool#*:} -c packed")
        row "\`${tool%:*}\`" "$(wc -c <packed)" "$(calc %.0f "$len / $MB / $compress")" \
            "$(calc %.1fx "$gzip_time / $compress")" "$(calc %.1fx "$pigz_time / $compress")" \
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
    table 'Threads, on 1 GB from a steady source' Command '-T1 MB/s' '-T2 MB/s' Gain
    for work in 'compress --fast' compress decompress; do
        one=$(seconds "aifvzip $work -T1 -c $(input_for "$work" steady-1GB)")
        two=$(seconds "aifvzip $work -T2 -c $(input_for "$work" steady-1GB)")
        row "\`$work\`" "$(calc %.0f "1000 / $one")" "$(calc %.0f "1000 / $two")" \
            "$(calc %.2fx "$one / $two")"
    done
}

section_memory() {
    local inputs=(corpus-100MB random-100MB steady-100MB steady-1GB) work name peaks
    prepare joined "${inputs[@]}"
    table 'Peak resident memory in MiB, two threads' Command "${inputs[@]}"
    for work in 'compress --fast' compress 'compress --best' decompress; do
        peaks=()
        for name in "${inputs[@]}"; do
            # shellcheck disable=SC2086 # $work is a subcommand and its flags
            peaks+=("$(peak_mib aifvzip $work -T2 -c "$(input_for "$work" "$name")")")
        done
        row "\`$work\`" "${peaks[@]}"
    done
}

section_scaling() {
    prepare steady-100MB steady-1GB
    local work small large
    table 'Seconds by input length, steady source, two threads' Command '100 MB' '1 GB' Ratio
    for work in compress decompress; do
        small=$(seconds "aifvzip $work -T2 -c $(input_for "$work" steady-100MB)")
        large=$(seconds "aifvzip $work -T2 -c $(input_for "$work" steady-1GB)")
        row "\`$work\`" "$(calc %.3f "$small")" "$(calc %.3f "$large")" \
            "$(calc %.1fx "$large / $small")"
    done
}

(($#)) || set -- joined threads memory scaling
for section; do
    declare -F "section_$section" >/dev/null ||
        fail "no section '$section'; choose from joined, threads, memory and scaling"
done
for tool in hyperfine gzip pigz zstd time; do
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
