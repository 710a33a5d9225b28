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

# githooks_lists LIST NAME: commas and white space separate the names of a list.
githooks_lists() {
  case ,$1, in *[,[:space:]]"$2"[,[:space:]]*) ;; *) return 1 ;; esac
}

# Might GITHOOKS_SKIP hold a name that matches nothing? Node points that out.
githooks_may_skip_nothing() {
  [ -n "${GITHOOKS_SKIP-}" ] && githooks_has_node || return 1
  { read -r _ && read -r githooks_line; } 2>/dev/null <"$githooks_home/names"
  ! githooks_lists "${githooks_line-}" "$GITHOOKS_SKIP"
}

# Might a rebase, or a hook that has started this one, keep the checks from running?
githooks_may_stay_out() {
  { [ -n "${GITHOOKS_WITHIN-}" ] || githooks_rebasing; } && githooks_has_node
}
