#!/bin/sh
# Which Node runs, and how it starts.

# Sets githooks_version from a node_version.h: 20.17.1 becomes 20017001.
githooks_read_version() {
  githooks_version=0
  while read -r _ githooks_name githooks_value; do
    case $githooks_name in NODE_MAJOR_VERSION | NODE_MINOR_VERSION | NODE_PATCH_VERSION)
      githooks_version=$((githooks_version * 1000 + githooks_value)) ;;
    esac
    [ "$githooks_name" != NODE_PATCH_VERSION ] || return 0
  done <"$1"
  return 1
}

# Keeps the Node on PATH, unless its version is outside githooks_node_wanted ("FROM-BELOW ...").
# The Node that installed the hooks is always within.
githooks_choose_node() {
  [ -x "$githooks_node_folder/node" ] || return 0
  githooks_found=$(command -v node)
  [ "$githooks_found" -ef "$githooks_node_folder/node" ] && return 0

  githooks_header=${githooks_found%/*}/../include/node/node_version.h
  if [ -h "$githooks_found" ] || [ ! -r "$githooks_header" ] || ! githooks_read_version "$githooks_header"; then
    # A shim or a link does not show its version, so that Node checks its own as it starts.
    githooks_node_check=$githooks_set_folder/check-node.cjs
    return 0
  fi
  for githooks_range in $githooks_node_wanted; do
    [ "$githooks_version" -ge "${githooks_range%-*}" ] && [ "$githooks_version" -lt "${githooks_range#*-}" ] && return 0
  done
  PATH=$githooks_node_folder:$PATH
}

githooks_need_node() {
  command -v node >/dev/null && return
  printf 'githooks: %s needs Node, which is neither on PATH nor where it was at install.\n' "$GITHOOKS_HOOK" >&2
  printf '  Run `npm install` in the project from a terminal that has it.\n' >&2
  exit 1
}

# Node takes longer to read extra certificates than to start, and the runtime opens no connection.
# The runtime sets the variable again for tasks.
githooks_offline() {
  [ -n "${NODE_EXTRA_CA_CERTS-}" ] || return 0
  githooks_tell ca_certs "$NODE_EXTRA_CA_CERTS"
  export NODE_EXTRA_CA_CERTS=''
}

# Replaces this shell with a command of the runtime.
githooks_exec_cli() {
  githooks_need_node
  githooks_offline
  set -- "$githooks_set_folder/lib/${githooks_bundle-runtime}.cjs" "$@"
  [ -z "$githooks_node_check" ] || set -- -r "$githooks_node_check" "$@"
  exec node "$@"
}
