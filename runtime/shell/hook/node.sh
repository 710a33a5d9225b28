#!/bin/sh
# Which Node runs, and how it starts. The githooks_node_* variables come from the file `current`.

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

githooks_has_node() {
  [ -x "$githooks_node_folder/node" ] || [ -z "${githooks_node_link-}" ] ||
    githooks_node_folder=$githooks_node_link githooks_node_program=$githooks_node_link/node
  [ -x "$githooks_node_folder/node" ] || command -v node >/dev/null
}

# Keeps the Node on PATH, unless its version is outside githooks_node_wanted ("FROM-BELOW ..."). The Node that
# installed the hooks is always within. False for a shim or a link, which does not show its version.
githooks_choose_node() {
  githooks_found=$(command -v node)
  [ -x "$githooks_node_folder/node" ] && ! [ "$githooks_found" -ef "$githooks_node_folder/node" ] || return 0
  githooks_header=${githooks_found%/*}/../include/node/node_version.h
  [ ! -h "$githooks_found" ] && [ -r "$githooks_header" ] && githooks_read_version "$githooks_header" || return
  for githooks_range in $githooks_node_wanted; do
    [ "$githooks_version" -ge "${githooks_range%-*}" ] && [ "$githooks_version" -lt "${githooks_range#*-}" ] && return 0
  done
  PATH=$githooks_node_folder:$PATH
}

githooks_exec_node() {
  if ! githooks_has_node; then
    printf 'githooks: %s needs Node, which is neither on PATH nor where it was at install.\n' "$githooks_hook" >&2
    printf "  Install the project's packages from a terminal that has it.\n" >&2
    exit 1
  fi
  # A GUI client's PATH may lack node, npm, and even the standard tools.
  export PATH="$PATH:$githooks_node_folder:/usr/bin:/bin"
  if ! githooks_choose_node; then
    export GITHOOKS_NODE="$githooks_node_wanted=$githooks_node_program"
    case $githooks_home in /* | ?:*) githooks_folder=$githooks_home ;; *) githooks_folder=./$githooks_home ;; esac
    set -- -r "$githooks_folder/$githooks_set/check-node.cjs" "$@"
  fi
  # Node takes longer to read extra certificates than to start, and the runtime opens no connection.
  [ -z "${NODE_EXTRA_CA_CERTS-}" ] || export GITHOOKS_CA_CERTS="$NODE_EXTRA_CA_CERTS" NODE_EXTRA_CA_CERTS=''
  exec ${githooks_detach:+setsid} node "$@"
}
