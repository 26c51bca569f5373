#!/bin/sh
# manual.sh PROGRAM TEMPLATE OUTPUT: writes the manual page, taking each command's part from the
# program's own --help so that the two cannot differ.
set -e

commands() {
  "$1" --help | sed -nE 's/^  ([a-z]+( [a-z]+)?)  .*/\1/p' | while read -r command; do
    # shellcheck disable=SC2086 # "token list" is two arguments
    "$1" $command --help | sed -E '
      s/\\/\\e/g
      s/-/\\-/g
      s/^[.'\'']/\\\&&/
      s/^$/.PP/
      s/^[Uu]sage: (.*)/.SS \1/
      s/^  (\\-([^ ]| [^ ])*)  +(.*)/.TP\n.B \1\n\3/
      s/^ +//'
  done
}

{
  sed '/^@COMMANDS@$/,$d' "$2"
  commands "$1"
  sed '1,/^@COMMANDS@$/d' "$2"
} | sed "s/@VERSION@/$("$1" version)/" >"$3"
