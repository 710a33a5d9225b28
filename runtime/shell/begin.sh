#!/bin/sh
# The start and end of a hook. Until a script is due, a hook uses only
# the shell's builtins and at most one Git call.

# False if the hook is skipped, or if one of its own tasks triggered it.
githooks_begin() {
  # Editors such as Magit set these, which would turn our globs into plain names.
  unset GIT_LITERAL_PATHSPECS GIT_GLOB_PATHSPECS GIT_NOGLOB_PATHSPECS GIT_ICASE_PATHSPECS
  githooks_undecided='' githooks_input='' githooks_args_file='' githooks_check='' githooks_prepared=''
  githooks_from='' githooks_to='' githooks_skips='' githooks_told=''

  # A push into a clone starts its hooks in the Git directory.
  [ "$githooks_git_dir" = . ] && case $githooks_project in ./*) githooks_project=.$githooks_project ;; esac

  githooks_start=$PWD
  cd -P "$githooks_common" >/dev/null || return
  githooks_repository=$PWD
  cd "$githooks_start" || return
  githooks_is_within "$githooks_hook" && return 1

  githooks_check_launchers
  [ -z "${GITHOOKS_SKIP-}" ] || githooks_mention_unknown GITHOOKS_SKIP "$GITHOOKS_SKIP"
  ! githooks_skipped "$githooks_hook"
}

# Is this process a descendant of that hook, in this repository?
githooks_is_within() {
  case ${GITHOOKS_WITHIN-} in *"<$1 $githooks_repository>"*) ;; *) return 1 ;; esac
}

githooks_finish() {
  [ -z "$githooks_input" ] || command -p rm -f "$githooks_input"
  [ -z "$githooks_args_file" ] || command -p rm -f "$githooks_args_file"
  githooks_input='' githooks_args_file=''
}

# A hook that cannot refuse goes on to its next target, and never changes Git's result.
githooks_failed() {
  githooks_undecided=''
  [ -n "$githooks_refuses" ] || return 0
  githooks_finish
  return 1
}

# Scripts that hold the project's absolute path are wrong in another worktree, or after a move.
githooks_has_moved() {
  [ -z "${githooks_reinstalled-}" ] && [ -d "$githooks_project" ] &&
    [ "$(cd -P "$githooks_project" && pwd)" != "$(cd -P "$1" 2>/dev/null && pwd)" ]
}

githooks_reinstall() {
  githooks_may_start || return 0
  githooks_cli reinstall "$@" || { githooks_failed && githooks_finish; return; }
  githooks_finish
  githooks_reinstalled=1
  githooks_home=$githooks_git_dir/githooks/${githooks_home##*/githooks/}
  . "$githooks_home/current"
  [ ! -f "$githooks_home/$githooks_set/$githooks_hook.sh" ] || . "$githooks_home/$githooks_set/$githooks_hook.sh"
}
