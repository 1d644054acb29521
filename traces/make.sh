#!/usr/bin/env bash
# Writes the golden trace, signed_product.vcd: make.sh BITFOLD OUT_DIR
#
#   [5 -3] x |  3  3 -2 | = [18 18 -13]
#            | -1 -1  1 |
#
# Columns 0 and 1 are equal, so every plane stores them once. CU 7 holds the sign bits.
set -euo pipefail
here=$(dirname "$0")
results=$(mktemp -d)
trap 'rm -r "$results"' EXIT

signals=()
for glob in bus pe0.busy pe0.irq 'pe0.sequencer.[cgp]*' 'pe0.sequencer.input_[01]' \
  'pe0.sequencer.result_[0-2]' 'pe0.cu[07].*[a-z]' 'pe0.cu[07].*_[0-2]'; do
  signals+=(--vcd-signals "$glob")
done
"$1" run "$here/signed_product.weights.npy" --input "$here/signed_product.inputs.npy" \
  --mapper paper --level cycle --out "$results" --vcd "$2/signed_product.vcd" "${signals[@]}"
