#!/bin/sh
# The tests by which HOOK.sh decides whether a script is due.

githooks_rebasing() {
  [ -d "$githooks_git_dir/rebase-merge" ] && return 0
  # `git am` uses this folder too.
  [ -d "$githooks_git_dir/rebase-apply" ] && [ ! -f "$githooks_git_dir/rebase-apply/applying" ]
}

# `git diff` of what the hook judges: the index, unless a run by hand names other ends.
# A check may set githooks_base to compare with another commit, such as a parent of a merge.
githooks_diff() {
  githooks_old=${githooks_base:-$githooks_from}
  if [ -n "$githooks_to" ]; then
    set -- "$githooks_old" "$githooks_to" "$@"
  else
    set -- --cached ${githooks_old:+"$githooks_old"} "$@"
  fi
  git -c core.quotePath=false diff --no-ext-diff --no-textconv --no-color --no-relative "$@"
}

# Is anything staged that matches these pathspecs? If Git cannot say, the tasks run.
githooks_staged() {
  if [ "${*:-:/}" = "${githooks_asked-}" ]; then
    [ -n "$githooks_names" ]
    return
  fi
  ! githooks_diff --quiet --no-renames --ignore-submodules=none -- "$@"
}

# The user typed `git commit`: no merge, pick or rebase is making this commit.
githooks_typed_commit() {
  [ -z "${GIT_REFLOG_ACTION-}" ] && [ ! -f "$githooks_git_dir/CHERRY_PICK_HEAD" ] && ! githooks_rebasing
}

# Says that a commit typed at a rebase's stop goes unchecked. Takes the command that checks it.
githooks_mention_rebase() {
  githooks_rebasing && [ -z "${GIT_REFLOG_ACTION-}" ] && githooks_staged || return 0
  printf 'githooks: %s is skipped during a rebase. To check this commit, run: %s\n' "$githooks_hook" "$1" >&2
}

githooks_after_commit() {
  [ "$githooks_hook" = post-commit ] || [ "$githooks_hook" = post-applypatch ]
}

# Are dependencies and hooks as they were when the update hook last ran?
githooks_up_to_date() {
  githooks_after_commit && githooks_rebasing && return 0
  githooks_settled=$githooks_git_dir/githooks/state/${githooks_home##*/}/settled.sh
  # The file must set this, so one that is empty or cut short counts as "no".
  githooks_is_settled=''
  [ -f "$githooks_settled" ] && command . "$githooks_settled" 2>/dev/null
  [ -n "$githooks_is_settled" ]
}

# Asks Node, for what takes more than one Git call: the files of a push, and the trust rule.
githooks_applies() {
  githooks_may_start || return 1
  githooks_cli applies "$@"
  case $? in
    0) return 0 ;;
    78) ;;
    *) githooks_undecided=1 ;;
  esac
  return 1
}
