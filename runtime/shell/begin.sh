#!/bin/sh
# The start and end of a hook. Until a script is due, a hook uses only
# the shell's builtins and at most one Git call.

# False if the hook is skipped, or if one of its own tasks triggered it.
githooks_begin() {
  # Editors such as Magit set these, which would turn our globs into plain names.
  unset GIT_LITERAL_PATHSPECS GIT_GLOB_PATHSPECS GIT_NOGLOB_PATHSPECS GIT_ICASE_PATHSPECS
  githooks_undecided='' githooks_input='' githooks_args_file='' githooks_check='' githooks_prepared=''
  githooks_from='' githooks_to='' githooks_skips='' githooks_told='' githooks_asked='' githooks_handed_over=''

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

# Sets githooks_run to a process's id and start time, which no later process shares. It is empty once that has ended.
githooks_name_run() {
  githooks_run=''
  if [ ! -r /proc/self/stat ]; then
    [ "$1" != self ] || set -- $$
    kill -0 "$1" 2>/dev/null || return 0
    githooks_run=$1-$(PATH=$PATH:/bin:/usr/bin LC_ALL=C TZ=UTC ps -o lstart= -p "$1" 2>/dev/null)
  elif { read -r githooks_stat <"/proc/$1/stat"; } 2>/dev/null; then
    set -- "${githooks_stat%% *}" ${githooks_stat##*') '}
    [ "$2" = Z ] || githooks_run=$1-${21}
  fi
}

# A shell or editor that a task has started keeps our marks after the run. Those of a run follow its <by RUN>.
githooks_forget_ended_runs() {
  githooks_rest=$GITHOOKS_WITHIN
  GITHOOKS_WITHIN=${githooks_rest%%'<by '*}
  while [ "${githooks_rest#*'<by '}" != "$githooks_rest" ]; do
    githooks_rest=${githooks_rest#*'<by '}
    githooks_name_run "${githooks_rest%%-*}"
    [ "$githooks_run" != "${githooks_rest%%'>'*}" ] || GITHOOKS_WITHIN="$GITHOOKS_WITHIN<by ${githooks_rest%%'<by '*}"
  done
}

# Is this process a descendant of a live run of that hook, in this repository?
githooks_is_within() {
  [ -z "${GITHOOKS_WITHIN-}" ] || githooks_forget_ended_runs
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
  githooks_start_again "$@"
}

# Goes on with the hook that has just been installed for this worktree.
githooks_start_again() {
  githooks_finish
  githooks_reinstalled=1
  githooks_home=$githooks_git_dir/githooks/${githooks_home##*/githooks/}
  . "$githooks_home/current"
  [ ! -f "$githooks_home/$githooks_set/$githooks_hook.sh" ] || . "$githooks_home/$githooks_set/$githooks_hook.sh"
}
