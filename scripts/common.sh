# shellcheck shell=bash
# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

die() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# build DIRECTORY TARGET [CMAKE_OPTION...]: configures and builds, quietly unless it fails.
build() {
  local directory=$1 target=$2 log
  shift 2
  echo "Building in $directory"
  mkdir -p "$directory"
  log=$directory/build.log
  if ! { cmake -S "$root" -B "$directory" "$@" &&
    cmake --build "$directory" --target "$target" --parallel "$(nproc)"; } >"$log" 2>&1; then
    grep -vE '^\[ *[0-9]+(%|/[0-9]+)\]' "$log" >&2
    die "the build failed"
  fi
}
