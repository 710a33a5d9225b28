#!/bin/sh
# Describes the running hook to a script, in GITHOOKS_EVENT: a line of sh assignments.

# githooks_tell NAME VALUE: adds githooks_NAME='VALUE' to the event.
githooks_tell() {
  GITHOOKS_EVENT="$GITHOOKS_EVENT githooks_$1='" githooks_rest=$2 githooks_quote=\'
  while [ "${githooks_rest#*"$githooks_quote"}" != "$githooks_rest" ]; do
    GITHOOKS_EVENT="$GITHOOKS_EVENT${githooks_rest%%"$githooks_quote"*}'\\''"
    githooks_rest=${githooks_rest#*"$githooks_quote"}
  done
  GITHOOKS_EVENT="$GITHOOKS_EVENT$githooks_rest'"
}

# Sets githooks_path to the absolute form of a path, as Node understands it.
githooks_resolve() {
  case $1 in
    /* | ?:*) githooks_path=$1 ;;
    *) githooks_path=$githooks_here/$1 ;;
  esac
}

# On Windows $PWD is /c/..., and the shell does not convert such paths inside the event.
githooks_locate() {
  case ${OSTYPE-} in
    msys* | cygwin*) githooks_here=$(pwd -W 2>/dev/null || pwd) ;;
    *) githooks_here=$PWD ;;
  esac
}

# Each script reads the whole of Git's input from a file. So does Node a long list of arguments,
# as post-update may get, since one variable holds only 128 kB.
githooks_save_input() {
  githooks_resolve "$githooks_git_dir"
  if [ -n "$githooks_has_stdin" ] && [ -z "$githooks_input" ]; then
    githooks_input=$githooks_path/githooks-stdin.$$
    trap 'githooks_finish; exit 130' HUP INT TERM
    printf %s "$githooks_stdin" >"$githooks_input" || return
  fi
  if [ $# -gt 9 ] && [ -z "$githooks_args_file" ]; then
    githooks_args_file=$githooks_path/githooks-args.$$
    trap 'githooks_finish; exit 130' HUP INT TERM
    printf '%s\0' "$@" >"$githooks_args_file"
  fi
}

# Sets up the environment of one script, given the hook's arguments. Call it in a subshell.
githooks_enter() {
  githooks_resolve "$githooks_home/$githooks_set"
  githooks_set_folder=$githooks_path

  # A GUI client's PATH may lack node, npm, and even the standard tools.
  [ -x "$githooks_node_folder/node" ] || [ -z "${githooks_node_link-}" ] ||
    githooks_node_folder=$githooks_node_link githooks_node_program=$githooks_node_link/node
  PATH=$PATH:$githooks_node_folder:/usr/bin:/bin
  githooks_node_check=''
  # Checks use only Git and sh, and a project's packages must not shadow either.
  if [ -z "$githooks_check" ]; then
    githooks_choose_node
    case $githooks_project in
      .*) PATH=$PWD/$githooks_project/node_modules/.bin:$PATH ;;
      *) PATH=$githooks_project/node_modules/.bin:$PATH ;;
    esac
  fi

  GITHOOKS_EVENT=${githooks_by_hand-}
  for githooks_field in here set_folder project git_dir common step check input args_file skips \
    node_check node_wanted node_program; do
    eval "githooks_tell $githooks_field \"\$githooks_$githooks_field\""
  done
  githooks_tell caller "$PPID"
  [ -z "$githooks_args_file" ] || set --
  githooks_field=0
  for githooks_arg do
    githooks_field=$((githooks_field + 1))
    githooks_tell "arg$githooks_field" "$githooks_arg"
  done

  export PATH GITHOOKS_EVENT GITHOOKS_HOOK="$githooks_hook" GITHOOKS_RUNTIME="$githooks_set_folder/lib/runtime.cjs"
  githooks_name_run self
  export GITHOOKS_WITHIN="${GITHOOKS_WITHIN-}<by $githooks_run><$githooks_hook $githooks_repository>"
  [ -z "$githooks_input" ] || exec <"$githooks_input"
}
