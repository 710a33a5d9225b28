#!/bin/sh
# For a clone that has left another hook manager, which its branches from before the import still use.

githooks_is_launcher() {
  githooks_line=''
  { read -r _ && read -r githooks_line; } 2>/dev/null <"$1"
  case $githooks_line in '# Installed by generator-githooks.'*) ;; *) return 1 ;; esac
}

# lefthook renames our launchers to make room for its own. Those that it has left alone undo that.
githooks_take_back_launchers() {
  githooks_missed=''
  for githooks_file in "${0%/*}"/*.old; do
    [ -f "$githooks_file" ] && githooks_is_launcher "$githooks_file" || continue
    githooks_file=${githooks_file%.old}
    githooks_is_launcher "$githooks_file" && continue
    command -p mkdir -p "$githooks_common/githooks/retired"
    command -p mv -f "$githooks_file" "$githooks_common/githooks/retired/" 2>/dev/null
    command -p mv -f "$githooks_file.old" "$githooks_file"
    [ "$githooks_hook ${githooks_file##*/}" != 'prepare-commit-msg pre-commit' ] || githooks_missed=1
  done
  [ -n "$githooks_missed" ] && [ -f "$githooks_project/$githooks_scaffold" ] && githooks_typed_commit || return 0
  githooks_stop 'lefthook had replaced pre-commit, so this commit was not checked.' 'It is back now. Commit again.'
}

# githooks_find_retired MANAGER FOLDER: sets githooks_theirs to the hook that the manager has installed.
githooks_find_retired() {
  if [ -n "$2" ] && [ -f "$2/_/h" ]; then
    githooks_theirs=$2/_/$githooks_hook
    [ -f "$2/$githooks_hook" ] && [ -x "$githooks_theirs" ]
  elif [ -n "$2" ] && [ -f "$2/_/husky.sh" ]; then
    githooks_theirs=$2/$githooks_hook
    [ -x "$githooks_theirs" ]
  else
    githooks_theirs=$githooks_common/hooks/$githooks_hook
    [ "$1" = simple-git-hooks ] && [ -x "$githooks_theirs" ] && ! githooks_is_launcher "$githooks_theirs" && return 0
    githooks_theirs=$githooks_common/githooks/retired/$githooks_hook
    [ -x "$githooks_theirs" ]
  fi
}

# githooks_hand_over MANAGER FOLDER TEST ARGUMENT...: runs that manager's hook in place of our tasks.
# Unless TEST says that the user has asked for it, the trust rule applies.
githooks_hand_over() {
  [ -z "$githooks_handed_over" ] || return 0
  if ! githooks_find_retired "$1" "$2"; then
    [ -n "$githooks_speaks" ] && [ -n "$githooks_refuses" ] || return 0
    # A branch that does not have this hook of husky's misses nothing.
    [ ! -d "$2" ] || [ -f "$2/$githooks_hook" ] || return 0
    githooks_fix='If the branch has one, run `npm install` to get it.'
    case $1,$2 in husky, | yorkie,) githooks_fix='It does not install its hooks beside ours.' ;; esac
    printf "githooks: this branch is from before the import, and %s's %s is not installed, so it does not run.\n  %s\n" \
      "$1" "$githooks_hook" "$githooks_fix" >&2
    return 0
  fi
  githooks_handed_over=1 githooks_step=0 githooks_target=$githooks_hook
  githooks_may_start && { "$3" || githooks_ask_installer --trusted; } || return 0
  shift 3
  githooks_save_input "$@" && (
    githooks_enter "$@"
    unset GITHOOKS_EVENT
    exec "$githooks_theirs" "$@"
  )
}
