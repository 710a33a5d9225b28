#!/bin/sh
# GITHOOKS_SKIP and githooks.skip, for hooks, targets and checks. The runtime skips tasks.

# githooks_lists LIST NAME: commas and white space separate the names of a list.
githooks_lists() {
  case ,$1, in *[,[:space:]]"$2"[,[:space:]]*) ;; *) return 1 ;; esac
}

# Is this name skipped? The first time, it says so.
githooks_skipped() {
  if githooks_lists "${GITHOOKS_SKIP-}" "$1"; then
    githooks_source=GITHOOKS_SKIP
  elif githooks_lists "$githooks_skips" "$1"; then
    githooks_source=githooks.skip
  else
    return 1
  fi
  githooks_lists "$githooks_told" "$1" && return 0
  githooks_told=$githooks_told,$1
  printf 'githooks: skipped "%s", as %s asks.\n' "$1" "$githooks_source" >&2
}

githooks_read_skips() {
  githooks_skips=$(git config --get-all githooks.skip) || return 0
  # A name in the global config may be meant for another repository.
  githooks_mention_unknown githooks.skip "$(git config --local --includes --get-all githooks.skip)"
}

# githooks_mention_unknown SOURCE LIST: names what no hook of any project here can skip. Of the hooks
# that one Git command fires, only the first speaks.
githooks_mention_unknown() {
  [ -n "$githooks_speaks" ] && ! githooks_lists "${githooks_mentioned-}" "$1" || return 0
  githooks_mentioned=${githooks_mentioned-},$1
  (
    known='' offered=''
    for file in "$githooks_home"/../*/names "$githooks_common"/githooks/installed*/*/names; do
      [ -f "$file" ] && { read -r main && read -r all; } <"$file" || continue
      known=$known,$all
      [ "$file" -ef "$githooks_home/names" ] && offered=$main
    done
    [ -n "$offered" ] || exit 0
    set -f
    IFS=,$IFS
    for name in $2; do
      [ -z "$name" ] || githooks_lists "$known" "$name" ||
        printf 'githooks: "%s" in %s matches no hook, target, task or check.\n  Choose from: %s.\n' \
          "$name" "$1" "$offered" >&2
    done
  )
}
