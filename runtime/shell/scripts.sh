#!/bin/sh
# Starts a hook's checks and templates.

# False if the hook or the target is skipped. It calls Git, so ask only once something is due.
githooks_may_start() {
  if [ -z "$githooks_prepared" ]; then
    githooks_prepared=1
    githooks_verify_files
    # So far only lib/decide.sh may have been read, which lacks the functions that start scripts.
    . "$githooks_home/$githooks_set/lib/hook.sh"
    githooks_locate
    githooks_read_skips
  fi
  ! githooks_skipped "$githooks_hook" && ! githooks_skipped "$githooks_target"
}

# githooks_run_check NAME COMMAND...: a refusal does not keep the other checks from running.
githooks_run_check() {
  githooks_check=$1
  shift
  if githooks_may_start && ! githooks_skipped "$githooks_check"; then "$@" || githooks_refused=1; fi
  githooks_check=''
}

githooks_run_template() {
  githooks_may_start || return 0
  "$@"
}

# These three take a script's name, its interpreter with any flags, and the hook's arguments.
githooks_node() {
  githooks_script=$1 githooks_program=$2
  shift 2
  githooks_save_input "$@" && (
    githooks_enter "$@"
    command -v "${githooks_program%% *}" >/dev/null || githooks_program=node
    case $githooks_script in *.offline.cjs) githooks_offline ;; esac
    set -- "$githooks_set_folder/lib/runtime.cjs" node-template "$githooks_set_folder/$githooks_script" "$@"
    if [ "${githooks_program%% *}" = node ]; then
      githooks_need_node
      [ -z "$githooks_node_check" ] || set -- -r "$githooks_node_check" "$@"
    fi
    exec $githooks_program "$@"
  )
}

# A shell of its own, since `set -e` has no effect in a subshell whose status is tested.
githooks_sh() {
  githooks_script=$1 githooks_program=$2
  shift 2
  githooks_save_input "$@" && (
    githooks_enter "$@"
    githooks_tell script "$githooks_script"
    exec $githooks_program -c 'githooks_from="" githooks_to=""; eval "$GITHOOKS_EVENT"
      . "$githooks_set_folder/lib/hook.sh"; . "$githooks_set_folder/$githooks_script"' "$0" "$@"
  )
}

githooks_other() {
  githooks_script=$1 githooks_program=$2
  shift 2
  githooks_save_input "$@" && (
    githooks_enter "$@"
    exec $githooks_program "$githooks_set_folder/$githooks_script" "$@"
  )
}

# Takes a flag of installer.cjs. The status is 78 for "no", and if the hook is skipped.
githooks_ask_installer() {
  githooks_step=0 githooks_target=$githooks_hook
  githooks_may_start || return 78
  (
    githooks_bundle=installer
    githooks_enter
    githooks_exec_cli "$1"
  )
}

# Takes a command of runtime.cjs, and the hook's arguments.
githooks_cli() {
  githooks_script=$1
  shift
  githooks_save_input "$@" && (
    githooks_enter "$@"
    githooks_exec_cli "$githooks_script"
  )
}
