#!/bin/sh
# Rules out, without starting Node, a push or a checkout that changes no matching file.
# Each test may say yes too often, since Node decides exactly. If Git cannot say, it says yes.

# Does the push send a commit? With pathspecs, one that the remote lacks must touch a matching file.
githooks_pushes() {
  githooks_revisions=$(
    printf %s "$githooks_stdin" | PATH=$PATH:/usr/bin:/bin awk '
      NF > 3 && $(NF - 2) ~ /[^0]/ { print $(NF - 2); if ($NF ~ /[^0]/) print "^" $NF }'
  ) || return 0
  [ -n "$githooks_revisions" ] || return 1
  [ $# -gt 0 ] || return 0
  githooks_revisions=$(
    printf '%s\n' "$githooks_revisions" |
      git rev-list -1 --full-history --ignore-missing --stdin --not "--remotes=$githooks_remote" -- "$@"
  ) || return 0
  [ -n "$githooks_revisions" ]
}

# Does HEAD differ from the given commit in a file that matches the pathspecs?
githooks_moved_from() {
  githooks_start_point=$1
  shift
  ! git diff-tree -r --quiet "$githooks_start_point" HEAD -- "$@" 2>/dev/null
}
