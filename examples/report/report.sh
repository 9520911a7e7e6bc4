#!/bin/bash
# Counts the lines of each kind of source file in a folder.
set -eu

limit_c=500
limit_sh=200

count_lines() {
  local kind=$1 files limit total=0 file
  eval "limit=\${limit_$kind:-100}"
  files=($(find . -name "*.$kind"))
  for file in "${files[@]}"; do
    total=$((total + $(wc -l <"$file")))
  done
  if [[ $total -gt $limit ]]; then
    echo "$kind: $total lines, more than $limit" >&2
  fi
  eval "$2=\$total"
}

case ${1-} in
  -h | --help)
    cat <<EOF
Usage: ${0##*/} FOLDER
EOF
    exit
    ;;
esac

cd "${1:-.}"
ranked="sort -k2 -n | tail -n 5"
kinds=($(echo c h sh))
for kind in "${kinds[@]}"; do
  count_lines "$kind" lines
  echo "$kind $lines"
done | eval "$ranked"
