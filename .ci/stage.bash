# shellcheck shell=bash
# Sourced by each stage: stops at the first error, works from the root, and prints the time taken.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export CI=1 PYTHONDONTWRITEBYTECODE=1
trap 'echo "${0##*/}: status $? after $SECONDS s"' EXIT
