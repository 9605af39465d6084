#!/usr/bin/env bash
# Installs what the tests lack, then runs lint, type checks and tests. Arguments pick stages: see tests/run.js.
set -euo pipefail
cd "$(dirname "$0")"
source tests/install.sh
exec node tests/run.js "$@"
