#!/usr/bin/env bash
# Runs the sh blocks of a manual page in an empty folder: SOURCE_DIR BUILD_DIR PAGE
set -euo pipefail
export BITFOLD=$1 FASHION=/usr/share/datasets/fashion-mnist PATH=$2:$PATH
export BITFOLD_CACHE=$2/tests/docs/cache
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

commands=$(awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$BITFOLD/docs/$3.md")
[[ $commands == *bitfold* ]]
cd "$scratch"
bash -exo pipefail -c "$commands"
