#!/usr/bin/env bash
# Installs what the benchmarks lack, then runs them. Arguments pick suites: see bench/run.js.
set -euo pipefail
cd "$(dirname "$0")/.."
more_packages=bench/debian-packages.txt
source tests/install.sh
exec node bench/run.js "$@"
