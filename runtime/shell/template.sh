#!/bin/sh
# What sh templates and checks can call.

# The runtime that Node templates use too: githooks run-tasks lint test
githooks() {
  if command -v node >/dev/null; then
    # As in githooks_offline, in hook.sh.
    # shellcheck disable=SC2097,SC2098
    GITHOOKS_CA_CERTS=${NODE_EXTRA_CA_CERTS-} NODE_EXTRA_CA_CERTS='' node "$GITHOOKS_SET/lib/runtime.cjs" "$@"
  else
    printf 'githooks: %s needs Node, which was not found.\n' "$GITHOOKS_HOOK" >&2
    printf '  Run "npm install" in the project from a terminal that has it.\n' >&2
    return 1
  fi
}

# refuse FINDINGS FIX: ends a check. With no findings it does nothing.
refuse() {
  [ -n "$1" ] || return 0
  printf 'githooks: %s refused by the check "%s":\n' "$GITHOOKS_HOOK" "${GITHOOKS_CHECK-}" >&2
  printf '%s\n' "$1" | sed 's/^/    /' >&2
  printf '  %s\n' "$2" >&2
  on_server || printf '  To skip this check once, set GITHOOKS_SKIP=%s\n' "${GITHOOKS_CHECK-}" >&2
  exit 1
}

on_server() {
  [ "$GITHOOKS_HOOK" = pre-receive ] || [ "$GITHOOKS_HOOK" = update ]
}

on_push() {
  [ "$GITHOOKS_HOOK" = pre-push ] || on_server
}

# The id that stands for "no commit", in SHA-1 or SHA-256.
is_zero() {
  case $1 in *[!0]*) return 1 ;; esac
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

# `git diff` of what is being committed, whatever the user's diff settings.
staged_diff() {
  [ "${GITHOOKS_ALL-}" != 1 ] || set -- "$(git hash-object -t tree --stdin </dev/null)" "$@"
  git -c core.quotePath=false diff --cached --no-ext-diff --no-textconv --no-color --no-relative \
    --src-prefix=a/ --dst-prefix=b/ "$@"
}

# Prints "OLD NEW REF" for each ref of a push, on the client or the server.
pushed_refs() {
  case $GITHOOKS_HOOK in
    pre-push) awk '{ print $NF, $(NF - 2), $(NF - 1) }' "$GITHOOKS_STDIN" ;;
    update) printf '%s %s %s\n' "$GITHOOKS_ARG_2" "$GITHOOKS_ARG_3" "$GITHOOKS_ARG_1" ;;
    *) cat "$GITHOOKS_STDIN" ;;
  esac
}

# `git log` of the commits that a push brings and the other side does not have yet.
pushed_log() {
  pushed_known=--remotes
  if on_server; then
    pushed_known='--glob=refs/*'
  elif git remote | grep -Fqx -e "$GITHOOKS_ARG_1"; then
    pushed_known=--remotes=$GITHOOKS_ARG_1
  fi
  pushed_tips=$(pushed_refs | awk '$2 ~ /[^0]/ { print $2 } $1 ~ /[^0]/ { print "^" $1 }')
  [ -n "$pushed_tips" ] || return 0
  printf '%s\n' "$pushed_tips" |
    git --no-replace-objects -c core.quotePath=false -c log.showRoot=true log --no-show-signature --no-color \
      "$@" --ignore-missing --stdin --not "$pushed_known"
}

# The character that starts a comment in a message file.
comment_start() {
  comment_text=$(git config core.commentString || git config core.commentChar || echo '#')
  # With "auto", Git has chosen one, and ends the file with a line of it alone.
  [ "$comment_text" != auto ] || comment_text=$(grep -x '[#;@!$%^&|:]' "$1" | tail -n 1)
  printf '%s\n' "${comment_text:-#}"
}

# A message file without its comments, and without the diff of `commit -v`.
message_text() {
  COMMENT=$(comment_start "$1") awk '
    index($0, ENVIRON["COMMENT"]) != 1 { print; next }
    / ------------------------ >8 ------------------------/ { exit }' "$1" | git stripspace
}
