#!/bin/sh
# Makes everything in this folder again, from the commands.txt files in it.
# gallery/graph.svg is left as it is: Graphviz makes it, with the command in docs/drawing.md.
# Set FFTC to use a binary that is already built.
set -eu
cd "$(dirname "$0")/.."

fftc() {
    if [ -n "${FFTC:-}" ]; then command "$FFTC" "$@"; else cargo run -q --release -- "$@"; fi
}

for list in circuits/commands.txt circuits/*/commands.txt; do
    # shellcheck source=/dev/null
    . "./$list" > /dev/null
done
