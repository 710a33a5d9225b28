#!/bin/sh
# What sh templates and checks can call.

# githooks_begin CHECK ARGUMENT...: runs before the script. CHECK is empty for a template.
githooks_begin() {
  githooks_check=$1 githooks_arg1=${2-} githooks_arg2=${3-} githooks_arg3=${4-} githooks_stdin=''
}

# Keeps Git's input for pushed_refs, and gives it to the script again.
githooks_keep_input() {
  githooks_stdin=$(cat)
  [ -z "$githooks_stdin" ] || exec <<END
$githooks_stdin
END
}

# The runtime that Node templates use too: githooks run
githooks() {
  node "$GITHOOKS_SET/lib/runtime.cjs" "$@"
}

# refuse FINDINGS FIX: ends a check. With no findings it does nothing.
refuse() {
  [ -n "$1" ] || return 0
  printf 'githooks: %s refused by the check "%s":\n' "$GITHOOKS_HOOK" "$githooks_check" >&2
  printf '%s\n' "$1" | sed 's/^/    /' >&2
  printf '  %s\n' "$2" >&2
  [ "$GITHOOKS_HOOK" != pre-push ] || pushed_refs | awk '
    { sub(/^refs\/(heads|tags)\//, "", $3) }
    NR <= 3 { names = names (NR > 1 ? ", " : "") $3 }
    END { if (NR) print "  The push was to " names (NR > 3 ? " and " NR - 3 " more" : "") "." }' >&2
  on_server || printf '  To skip this check once, set GITHOOKS_SKIP=%s\n' "$githooks_check" >&2
  exit 1
}

on_server() {
  matches "$GITHOOKS_HOOK" pre-receive update post-receive post-update
}

# True where pushed_refs has something to print.
on_push() {
  matches "$GITHOOKS_HOOK" pre-push pre-receive update post-receive
}

# The id that stands for "no commit", in SHA-1 or SHA-256.
is_zero() {
  case $1 in '' | *[!0]*) return 1 ;; esac
}

# matches NAME PATTERN...: does the name fit one of the shell patterns?
matches() {
  matches_name=$1
  shift
  for matches_pattern do
    # shellcheck disable=SC2254
    case $matches_name in $matches_pattern) return 0 ;; esac
  done
  return 1
}
