# shellcheck shell=bash
# What the scripts share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Whether the environment of environment.yml is active. If so it provides everything.
in_conda() {
  [[ ${CONDA_PREFIX:-} && -e $CONDA_PREFIX/lib/pkgconfig/libmicrohttpd.pc ]]
}

# Prints the Python that has the tests' packages. Debian's serve only its own.
find_python() {
  if ! in_conda && command -v apt-get >/dev/null; then
    echo /usr/bin/python3
  else
    echo python3
  fi
}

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

# build_tests SUITE: builds the program and its tests in build (plain), build-asan or build-tsan,
# and sets `directory` to that and `sanitize` to its sanitizers.
build_tests() {
  case $1 in
    plain) directory=build sanitize= ;;
    asan) directory=build-asan sanitize=address,undefined ;;
    tsan) directory=build-tsan sanitize=thread ;;
    *) die "there is no suite named $1: choose plain, asan or tsan" ;;
  esac
  build "$directory" tests "-DOWNS_SANITIZE=$sanitize"
}
