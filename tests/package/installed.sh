#!/usr/bin/env bash
# Installs the build, moves it, and uses it as a program and as a package: SOURCE_DIR BUILD_DIR
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$2" --prefix "$scratch/first" >/dev/null
prefix="$scratch/my préfix"
mv first "$prefix"
if grep -rlF --binary-files=without-match "$1" "$prefix"; then
  echo "These installed files refer to the checkout" >&2
  exit 1
fi

PATH="$prefix/bin:$PATH"
bitfold demo --count 20 | grep '^Mismatches *0 '
bitfold sweep example --out sweep
[[ $(wc -l <sweep/results.csv) == 13 ]]
bitfold cosim "$prefix/share/doc/bitfold/traces/signed_product.weights.npy" --out cosim \
  --input "$prefix/share/doc/bitfold/traces/signed_product.inputs.npy" \
  --set crossbar.rows=14 --set crossbar.cols=16 --cache "$2/tests/package/cache" | grep '^No divergence'

cmake -S "$prefix/share/doc/bitfold/examples/embedding" -B example -G Ninja \
  -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build example
example/embedding
