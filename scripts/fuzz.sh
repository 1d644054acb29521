#!/usr/bin/env bash
# Runs libFuzzer targets one after another: fuzz.sh BUILD_DIR [SECONDS [NAME...]]
# An input that finds a fault is left in BUILD_DIR/findings. Mend the fault, then add the input to
# tests/fuzz/corpus/NAME, which the tests replay.
set -euo pipefail
corpus=$(dirname "$0")/../tests/fuzz/corpus
build=$1
seconds=${2:-600}
names=("${@:3}")
((${#names[@]})) || mapfile -t names < <(ls "$corpus")

for name in "${names[@]}"; do
  mkdir -p "$build/corpus/$name" "$build/findings"
  if [[ $name == onnx ]]; then
    for case in /usr/share/libonnx-testdata/data/{node,pytorch-converted}/*; do
      cp "$case/model.onnx" "$build/corpus/onnx/${case##*/}"
    done
  fi
  "$build/tests/fuzz/${name}_fuzz" -max_total_time="$seconds" -timeout=60 -rss_limit_mb=6144 \
    -verbosity=0 -print_funcs=0 -print_final_stats=1 -close_fd_mask=3 -artifact_prefix="$build/findings/$name-" \
    "$build/corpus/$name" "$corpus/$name"
done
