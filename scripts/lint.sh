#!/usr/bin/env bash
# Runs every linter, and fails if any does: lint.sh BUILD_DIR
set -uo pipefail
cd "$(dirname "$0")/.." || exit

failed=()

# check NAME COMMAND...
check() {
  echo "== $1"
  "${@:2}" || failed+=("$1")
}

# on_files PATTERN... -- COMMAND...
on_files() {
  local patterns=()
  while [[ $1 != -- ]]; do
    patterns+=("$1")
    shift
  done
  git ls-files -z --cached --others --exclude-standard -- "${patterns[@]}" | xargs -0 "${@:2}"
}

# Two libraries that define the same class link without complaint, and then share its destructor.
no_class_defined_twice() {
  ! git grep -hoP '^(class|struct) \K\w+(?=( :.*)? \{)' -- '*.hpp' ':!tests' | sort | uniq -d | grep .
}

# Debian's linters belong to Debian's interpreter, which may not be the first on PATH.
python=/usr/bin/python3

check clang-format on_files '*.cpp' '*.hpp' '*.h' '*.c' -- clang-format --dry-run --Werror
check class-names no_class_defined_twice
check verilator scripts/lint_rtl.sh
check shellcheck on_files dev .ci/run '*.sh' -- shellcheck
check flake8 on_files '*.py' '*.pyi' -- $python -m flake8
check mypy on_files '*.py' ':!tests' -- $python -m mypy --cache-dir "$1/mypy"
check clang-tidy $python scripts/tidy.py "$1"

((${#failed[@]} == 0)) || {
  echo "Failed: ${failed[*]}" >&2
  exit 1
}
