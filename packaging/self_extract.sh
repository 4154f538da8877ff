#!/bin/sh
# tmlab, with the Deno that runs it. A gzipped tar archive follows this script.
set -eu
PATH="${PATH:+$PATH:}/usr/bin:/bin"

fail() {
  echo "tmlab: $1" >&2
  exit 2
}

[ -n "${XDG_CACHE_HOME:-}${HOME:-}" ] || fail "set HOME or XDG_CACHE_HOME, for a place to unpack"
cache="${XDG_CACHE_HOME:-$HOME/.cache}/tmlab"
build="$cache/@BUILD@"

[ -d "$cache" ] || (umask 077 && mkdir -p "$cache") 2>/dev/null || fail "cannot create $cache"
# What is in there gets run, so nobody else may be able to put it there.
[ -O "$cache" ] && [ ! -L "$cache" ] || fail "$cache is a link or belongs to another user"
chmod 700 "$cache"

if [ ! -x "$build/deno" ]; then
  draft=$(mktemp -d "$build.XXXXXX") || fail "cannot write in $cache"
  trap '[ "$build" -ef "$draft" ] || rm -rf "$draft"' EXIT
  trap 'exit 130' INT HUP TERM
  tail -n +@FIRST_LINE@ "$0" | tar -xzof - -C "$draft" || fail "cannot unpack into $cache"
  # A link whose folder was cleaned away would stand in the way.
  [ -e "$build" ] || [ ! -L "$build" ] || rm -f "$build"
  # Making the link is atomic, and fails if another run has got there first.
  ln -sn "${draft##*/}" "$build" 2>/dev/null || rm -rf "$draft"
  [ -x "$build/deno" ] || fail "cannot run $build/deno; remove $cache and try again"
fi

export DENO_DIR="$build/cache" DENO_NO_UPDATE_CHECK=1
exec "$build/deno" run --no-config --no-remote --no-npm --no-prompt @PERMISSIONS@ \
  "$build/program/cli.js" "$@"
