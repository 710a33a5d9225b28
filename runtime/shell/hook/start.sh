#!/bin/sh
# What HOOK.sh does once the gate has answered: it hands the hook to Node, or runs the checks that are all there is to do.

# Replaces this shell with a command of the runtime. Takes the command, the hook's name, and the hook's arguments.
githooks_exec_runtime() {
  githooks_command=$1 githooks_name=$2
  shift 2
  set -- "$githooks_home/$githooks_set/lib/runtime.cjs" "$githooks_command" "$githooks_name" \
    "$githooks_git_dir" "$githooks_common" "$0" "$PPID" "$@"
  unset GITHOOKS_EVENT
  githooks_exec_node "$@"
}

# Takes the hook's arguments. A hook that cannot refuse never changes Git's result.
githooks_run_hook() {
  githooks_verify_files
  if [ -n "$githooks_has_stdin" ]; then
    printf %s "$githooks_stdin" 2>/dev/null | githooks_exec_runtime "$githooks_command" "$githooks_hook" "$@"
  else
    (githooks_exec_runtime "$githooks_command" "$githooks_hook" "$@")
  fi
  case $?,${githooks_reinstalled-} in
    0,*) ;;
    75,) githooks_start_again "$@" ;;
    *) [ -z "$githooks_refuses" ] ;;
  esac
}

# Goes on with the hook that Node has just installed for this worktree, which may be of another release.
githooks_start_again() {
  githooks_reinstalled=1
  githooks_home=$githooks_git_dir/githooks/${githooks_home##*/githooks/}
  . "$githooks_home/current"
  [ ! -f "$githooks_home/$githooks_set/$githooks_hook.sh" ] || . "$githooks_home/$githooks_set/$githooks_hook.sh" || return
  githooks_reinstalled=''
}

githooks_begin_checks() {
  githooks_verify_files
  githooks_refused='' githooks_told='' githooks_skips=$(git config --get-all githooks.skip)
}

# Is one of these names skipped? It says so once.
githooks_skipped() {
  for githooks_name do
    githooks_source=GITHOOKS_SKIP
    githooks_lists "${GITHOOKS_SKIP-}" "$githooks_name" || githooks_source=githooks.skip
    githooks_lists "${GITHOOKS_SKIP-},$githooks_skips" "$githooks_name" || continue
    [ "$githooks_told" = "$githooks_name" ] || printf 'githooks: skipped "%s", as %s asks.\n' "$githooks_name" "$githooks_source" >&2
    githooks_told=$githooks_name
    return 0
  done
  return 1
}

# githooks_run_check TARGET NAME LINE ARGUMENT...: a refusal does not keep the target's other checks from running.
githooks_run_check() {
  githooks_skipped "$githooks_hook" "$1" "$2" && return
  githooks_line=$3
  shift 3
  (
    export PATH="$PATH:/usr/bin:/bin" GITHOOKS_HOOK="$githooks_hook" GITHOOKS_SET="$githooks_home/$githooks_set"
    export GITHOOKS_CALLER="$PPID" GITHOOKS_FROM='' GITHOOKS_TO='' GITHOOKS_EVENT=''
    [ -n "$githooks_has_stdin" ] || eval "$githooks_line"
    printf %s "$githooks_stdin" 2>/dev/null | eval "$githooks_line"
  ) || githooks_refused=$githooks_refuses
}
