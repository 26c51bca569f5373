#!/usr/bin/env bash
# Fuzzes the flow-file readers under AddressSanitizer and UBSan. Needs clang and libclang-rt-dev.
#
#   tests/api/flowfile/fuzz.sh [SECONDS]
#
# What it finds is left in build/fuzz-flowfile. Once mended, a case belongs in corpus/, which the
# tests replay.
set -euo pipefail
cd "$(dirname "$0")/../../.."
work=build/fuzz-flowfile
mkdir -p "$work/corpus"
packages=(jansson hdf5 matio zlib expat libzip liblz4 liblzma openblas lapacke)
read -ra libraries <<<"$(pkg-config --cflags --libs "${packages[@]}")"
clang -std=c11 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -D_POSIX_C_SOURCE=200809L -DOWNS_VERSION='"fuzz"' -Iapi -Isolver -Isolver/include \
  -Itests/api tests/api/support/fuzz_flowfile.c api/flowfile/*.c api/flowfile/*/*.c \
  api/support/number.c solver/flow/*.c solver/flow/upload/*.c solver/core/{context,problem,faults}.c \
  "${libraries[@]}" -lm -o "$work/fuzz"
OPENBLAS_NUM_THREADS=1 "$work/fuzz" -max_total_time="${1:-60}" -max_len=2048 -timeout=10 \
  -artifact_prefix="$work/" "$work/corpus" tests/api/flowfile/corpus
