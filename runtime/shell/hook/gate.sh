#!/bin/sh
# The tests by which HOOK.sh sees that there is surely nothing to do. In doubt they start Node, which decides exactly.

githooks_rebasing() {
  [ -d "$githooks_git_dir/rebase-merge" ] && return 0
  # `git am` uses this folder too.
  [ -d "$githooks_git_dir/rebase-apply" ] && [ ! -f "$githooks_git_dir/rebase-apply/applying" ]
}

githooks_after_commit() {
  [ "$githooks_hook" = post-commit ] || [ "$githooks_hook" = post-applypatch ]
}

# Runs a test that Node has saved. Its last line sets this variable, so one that is empty or cut short says "no".
githooks_holds() {
  githooks_is_settled=''
  [ -f "$1" ] && command . "$1" 2>/dev/null
  [ -n "$githooks_is_settled" ]
}

# Might dependencies or hooks differ from when the update hook last ran?
githooks_may_be_stale() {
  githooks_after_commit && githooks_rebasing && return 1
  ! githooks_holds "$githooks_git_dir/githooks/state/${githooks_home##*/}/settled.sh"
}

# The next three ask whether a file that matches the pathspecs has changed. If Git cannot say, they say yes.
githooks_staged() {
  ! git diff --cached --quiet --no-ext-diff --no-textconv --no-relative --no-renames --ignore-submodules=none -- "$@"
}

# githooks_moved_from COMMIT PATHSPEC...
githooks_moved_from() {
  githooks_commit=$1
  shift
  ! git diff-tree -r --quiet "$githooks_commit" HEAD -- "$@" 2>/dev/null
}

# githooks_pushes REMOTE PATHSPEC...: in a commit that the remote lacks, or between what a ref holds there and its new tip.
githooks_pushes() {
  githooks_remote=$1
  shift
  githooks_tips=$(printf %s "$githooks_stdin" | PATH=$PATH:/usr/bin:/bin awk '
    NF > 3 && $(NF - 2) ~ /[^0]/ { print $(NF - 2) ($NF ~ /[^0]/ ? " " $NF : "") }') || return 0
  [ -n "$githooks_tips" ] || return 1
  [ $# -gt 0 ] || return 0
  # diff-tree takes "NEW OLD" for a commit and its parent, and repeats a line that it cannot read.
  {
    printf '%s\n' "$githooks_tips"
    printf '%s\n' "$githooks_tips" | while read -r githooks_commit _; do echo "$githooks_commit"; done |
      git rev-list --stdin --not "--remotes=$githooks_remote" || echo failed
  } 2>/dev/null | { git diff-tree --stdin -m -r --root --name-only -- "$@" || echo failed; } 2>/dev/null | read -r _
}

# githooks_skips NAME...: is one of these in GITHOOKS_SKIP or githooks.skip? This serves only where there is no Node.
githooks_skips() {
  for githooks_name do
    case ,$githooks_skip_list, in *[,[:space:]]"$githooks_name"[,[:space:]]*) return 0 ;; esac
  done
  return 1
}

# Might something keep a check from running: a skip, a rebase, or a hook that has started this one?
githooks_has_exception() {
  githooks_skip_list=${GITHOOKS_SKIP-}${GITHOOKS_SKIP:+,}$(git config --get-all githooks.skip)
  [ -n "$githooks_skip_list${GITHOOKS_WITHIN-}" ] || githooks_rebasing || return 1
  githooks_has_node
}
