#!/usr/bin/env bash
# Installs the package as users do, outside the checkout, and checks that each copy prints the same patch and
# passes the tests of the example transforms.
# With --git it also installs the last commit from a git URL, into a project and globally.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true npm_config_loglevel=error

tarball=$scratch/$(cd "$checkout" && npm pack --pack-destination "$scratch" | tail -n 1)
cp -R "$checkout/examples/backup" "$scratch/scripts"
"$checkout/bin/shellshift.js" diff -q "$scratch/scripts" >"$scratch/expected.patch"
test -s "$scratch/expected.patch"

expect_patch() {
  "$2" diff -q "$scratch/scripts" | cmp - "$scratch/expected.patch"
  echo "ok: $1"
}

install_in_project() {
  local name=$1
  shift
  mkdir "$scratch/$name"
  echo '{ "private": true, "type": "module" }' >"$scratch/$name/package.json"
  (cd "$scratch/$name" && npm install "$@" >/dev/null)
  expect_patch "$name" "$scratch/$name/node_modules/.bin/shellshift"
  cp -R "$checkout"/examples/{which-command,rename-function} "$scratch/$name"
  (cd "$scratch/$name" && node --test ./*/test.js >log) || { cat "$scratch/$name/log"; exit 1; }
}

(cd "$checkout" && npx publint --strict "$tarball" && npx attw --profile esm-only --quiet "$tarball")
install_in_project tarball "$tarball"
cp "$checkout/test/library/consumer.ts" "$scratch/tarball"
(cd "$scratch/tarball" && "$checkout/node_modules/.bin/tsc" --noEmit --strict --module nodenext consumer.ts)
(cd "$scratch/tarball" && node -e 'require("tree-sitter"); require("tree-sitter-bash")')
install_in_project tarball-without-scripts --ignore-scripts "$tarball"
# Where no compiler works, npm drops the native packages.
CC=false CXX=false npm_config_build_from_source=true install_in_project tarball-without-compiler "$tarball"
test ! -e "$scratch/tarball-without-compiler/node_modules/tree-sitter"

# A plugin that has no node_modules, and a shellshift that is installed elsewhere.
cp "$checkout/examples/which-command/which-command.js" "$scratch"
echo 'which cat' | "$scratch/tarball/node_modules/.bin/shellshift" apply -q --plugin "$scratch/which-command.js" - | grep -qx 'command -v cat'

if [[ ${1-} == --git ]]; then
  install_in_project git "git+file://$checkout"
  (cd "$scratch" && npm install -g --install-links --prefix "$scratch/global" "git+file://$checkout" >/dev/null)
  expect_patch git-global "$scratch/global/bin/shellshift"
fi
