# shellcheck shell=bash
# Sourced by each step: stops on an error, enters the project, and makes a scratch folder.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# `.ci/tools` installs the Python packages here.
export PYTHON_TOOLS=$PWD/target/ci/python

# Copies the last commit into a new repository, since cargo cannot fetch from every kind of checkout.
committed_copy() {
    git init -q -b main "$1"
    git archive HEAD | tar -x -C "$1"
    git -C "$1" add -A
    git -C "$1" -c user.name=ci -c user.email= commit -q -m "The tree under test"
}
