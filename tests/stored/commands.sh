#!/bin/sh
# Runs each line of the file given with the `fftc` on the PATH, in the current folder. Prints the
# line, its exit status, and its JSON on one line, or `null` if it asks for none.
set -u

while IFS= read -r line; do
    printed=$(sh -c "$line" 2> /dev/null < /dev/null)
    status=$?
    case $line in
        *--json) json=$(printf %s "$printed" | tr -d '\n') ;;
        *) json=null ;;
    esac
    printf '%s\n%s\n%s\n' "$line" "$status" "$json"
done < "$1"
