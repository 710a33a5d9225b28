#!/bin/sh
# Decides whether a hook has anything to do, and starts its scripts. Until one starts,
# this uses only the shell's builtins and at most one Git call.
# shellcheck disable=SC1090,SC1091,SC2016,SC2030,SC2031,SC2034,SC2154

githooks_begin() {
  # Editors such as Magit set these, which would turn our globs into plain names.
  unset GIT_LITERAL_PATHSPECS GIT_GLOB_PATHSPECS GIT_NOGLOB_PATHSPECS GIT_ICASE_PATHSPECS
  githooks_undecided='' githooks_input=''

  # A push into a clone starts its hooks in the Git directory.
  [ "$githooks_git_dir" != . ] || case $githooks_project in ./*) githooks_project=.$githooks_project ;; esac
}

githooks_skipped() {
  case ,${GITHOOKS_SKIP-}, in
    *[,\ ]"$1"[,\ ]*) printf 'githooks: skipped "%s", as GITHOOKS_SKIP asks.\n' "$1" >&2 ;;
    *) return 1 ;;
  esac
}

# Not when skipped, and not when one of this hook's own tasks has set it off again.
githooks_is_wanted() {
  githooks_start=$PWD
  cd -P "$githooks_common" >/dev/null || return
  githooks_mark="<$githooks_hook $PWD>"
  cd "$githooks_start" || return
  case ${GITHOOKS_ACTIVE-} in *"$githooks_mark"*) return 1 ;; esac
  ! githooks_skipped "$githooks_hook"
}

githooks_rebasing() {
  [ -z "${GITHOOKS_BY_HAND-}" ] || return 1
  [ -d "$githooks_git_dir/rebase-merge" ] && return 0
  # `git am` uses this folder too.
  [ -d "$githooks_git_dir/rebase-apply" ] && [ ! -f "$githooks_git_dir/rebase-apply/applying" ]
}

# Is anything staged that matches these pathspecs? If Git cannot say, the tasks run.
githooks_staged() {
  if [ "${GITHOOKS_ALL-}" = 1 ]; then
    [ -n "$(git ls-files -- "$@")" ]
  else
    ! git diff --cached --quiet --no-ext-diff --no-textconv --no-renames --no-relative --ignore-submodules=none -- "$@"
  fi
}

# The user typed `git commit`: no merge, pick or rebase is making this commit.
githooks_typed_commit() {
  [ -z "${GIT_REFLOG_ACTION-}" ] && [ ! -f "$githooks_git_dir/CHERRY_PICK_HEAD" ] && ! githooks_rebasing
}

githooks_after_commit() {
  [ "$githooks_hook" = post-commit ] || [ "$githooks_hook" = post-applypatch ]
}

# Are dependencies and hooks as they were when the update hook last ran?
githooks_up_to_date() {
  [ -z "${GITHOOKS_BY_HAND-}" ] || return 1
  githooks_after_commit && githooks_rebasing && return 0
  githooks_settled=$githooks_git_dir/githooks/state/${githooks_home##*/}/settled.sh
  [ -f "$githooks_settled" ] && . "$githooks_settled"
}

# Sets up the environment of one script. Call it in a subshell.
githooks_enter() {
  case $githooks_home in
    /* | ?:*) GITHOOKS_SET=$githooks_home/$githooks_set ;;
    *) GITHOOKS_SET=$PWD/$githooks_home/$githooks_set ;;
  esac
  case $githooks_project in
    .*) GITHOOKS_PROJECT=$PWD/$githooks_project ;;
    *) GITHOOKS_PROJECT=$githooks_project ;;
  esac
  export GITHOOKS_SET GITHOOKS_PROJECT GITHOOKS_START="$PWD" GITHOOKS_STEP="$githooks_step"
  export GITHOOKS_HOOK="$githooks_hook" GITHOOKS_STDIN="$githooks_input"
  export GITHOOKS_RUNTIME="$GITHOOKS_SET/lib/runtime.cjs" GITHOOKS_SCRIPT="$GITHOOKS_SET/$1"
  export GITHOOKS_GIT_DIR="$githooks_git_dir" GITHOOKS_COMMON_DIR="$githooks_common"
  export GITHOOKS_ACTIVE="${GITHOOKS_ACTIVE-}$githooks_mark"
  # A GUI client's PATH may lack node, npm, and even the standard tools.
  export PATH="$PATH:$githooks_node_folder:/usr/bin:/bin"

  shift 2
  export GITHOOKS_ARG_COUNT=0
  for githooks_arg do
    GITHOOKS_ARG_COUNT=$((GITHOOKS_ARG_COUNT + 1))
    export "GITHOOKS_ARG_$GITHOOKS_ARG_COUNT=$githooks_arg"
  done
  [ -z "$githooks_input" ] || exec <"$githooks_input"
  # Checks use only Git and sh, and a project's packages must not shadow either.
  [ -n "${GITHOOKS_CHECK-}" ] || PATH=$GITHOOKS_PROJECT/node_modules/.bin:$PATH
}

# Each script reads the whole of Git's input from a file.
githooks_save_input() {
  [ -n "$githooks_has_stdin" ] && [ -z "$githooks_input" ] || return 0
  case $githooks_git_dir in
    /* | ?:*) githooks_input=$githooks_git_dir/githooks-stdin.$$ ;;
    *) githooks_input=$PWD/$githooks_git_dir/githooks-stdin.$$ ;;
  esac
  trap 'githooks_finish; exit 130' HUP INT TERM
  printf %s "$githooks_stdin" >"$githooks_input"
}

githooks_finish() {
  [ -z "$githooks_input" ] || command -p rm -f "$githooks_input"
  githooks_input=''
}

# Node takes longer to read extra certificates than to start, and the runtime opens no connection.
githooks_offline() {
  [ -z "${NODE_EXTRA_CA_CERTS-}" ] || export GITHOOKS_CA_CERTS="$NODE_EXTRA_CA_CERTS" NODE_EXTRA_CA_CERTS=''
}

githooks_need_node() {
  command -v node >/dev/null && return
  printf 'githooks: %s needs Node, which is neither on PATH nor in %s.\n' "$githooks_hook" "$githooks_node_folder" >&2
  printf '  Run `npm install` in the project from a terminal that has it.\n' >&2
  exit 1
}

# These three take a script's name, its interpreter with any flags, and the hook's arguments.
githooks_node() {
  githooks_save_input && (
    githooks_enter "$@"
    githooks_program=$2
    shift 2
    command -v "${githooks_program%% *}" >/dev/null || githooks_program=node
    [ "$githooks_program" != node ] || githooks_need_node
    case $GITHOOKS_SCRIPT in *.offline.cjs) githooks_offline ;; esac
    # shellcheck disable=SC2086
    exec $githooks_program "$GITHOOKS_SET/lib/runtime.cjs" node-template "$GITHOOKS_SCRIPT" "$@"
  )
}

# A shell of its own, since `set -e` has no effect in a subshell whose status is tested.
githooks_sh() {
  githooks_save_input && (
    githooks_enter "$@"
    githooks_program=$2
    shift 2
    # shellcheck disable=SC2086
    exec $githooks_program -c '. "$GITHOOKS_SET/lib/hook.sh"; . "$GITHOOKS_SCRIPT"' "$0" "$@"
  )
}

githooks_other() {
  githooks_save_input && (
    githooks_enter "$@"
    githooks_program=$2
    shift 2
    # shellcheck disable=SC2086
    exec $githooks_program "$GITHOOKS_SCRIPT" "$@"
  )
}

# Takes a command of runtime.cjs, and the hook's arguments.
githooks_cli() {
  githooks_save_input && (
    githooks_enter '' "$@"
    githooks_need_node
    githooks_offline
    exec node "$GITHOOKS_SET/lib/runtime.cjs" "$1"
  )
}

githooks_applies() {
  githooks_cli applies "$@"
  case $? in
    0) return 0 ;;
    78) ;;
    *) githooks_undecided=1 ;;
  esac
  return 1
}

# Scripts that hold the project's absolute path are wrong in another worktree, or after a move.
githooks_has_moved() {
  [ -z "${githooks_reinstalled-}" ] && [ -d "$githooks_project" ] &&
    [ "$(cd -P "$githooks_project" && pwd)" != "$(cd -P "$1" 2>/dev/null && pwd)" ]
}

githooks_reinstall() {
  githooks_cli reinstall "$@" || { githooks_failed && githooks_finish; return; }
  githooks_finish
  githooks_reinstalled=1
  githooks_home=$githooks_git_dir/githooks/${githooks_home##*/githooks/}
  . "$githooks_home/current"
  [ ! -f "$githooks_home/$githooks_set/$githooks_hook.sh" ] || . "$githooks_home/$githooks_set/$githooks_hook.sh"
}

# A hook that cannot refuse goes on to its next target, and never changes Git's result.
githooks_failed() {
  githooks_verdict=1 githooks_undecided=''
  [ -n "$githooks_refuses" ] || return 0
  githooks_finish
  return 1
}
