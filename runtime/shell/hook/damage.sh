#!/bin/sh
# Finds installed files that are empty, cut short or replaced, before they can pass a commit unchecked.

# Ends the hook, with a refusal where Git takes one.
githooks_stop() {
  printf 'githooks: %s\n  %s\n' "$1" "$2" >&2
  [ -z "$githooks_refuses" ] || exit 1
  exit "${githooks_status-1}"
}

# That script holds a second copy of every installed file, so nothing from the checkout has to run.
githooks_run_repair() {
  [ -f "$githooks_home/repair" ] && (. "$githooks_home/repair") 2>/dev/null
}

githooks_files_are_whole() {
  set --
  for githooks_file in $githooks_files; do set -- "$@" "$githooks_home/$githooks_set/$githooks_file"; done
  githooks_found=$(git hash-object --no-filters -- "$@" 2>/dev/null)
  case $githooks_ids in *"<$githooks_found>"*) ;; *) return 1 ;; esac
}

githooks_verify_files() {
  githooks_files_are_whole && return 0
  if githooks_run_repair && githooks_files_are_whole; then
    printf 'githooks: the installed hooks were damaged, and have been repaired.\n' >&2
  else
    githooks_stop "$githooks_hook cannot run: the installed hooks in $githooks_home are damaged." \
      "To install them again, run: $githooks_install"
  fi
}

# Git takes an empty hook for one that passed, so each hook looks after the others.
githooks_check_launchers() {
  for githooks_file in ${githooks_hooks-}; do
    [ -f "${0%/*}/$githooks_file" ] && [ ! -s "${0%/*}/$githooks_file" ] || continue
    githooks_run_repair
    githooks_fix="To install it again, run: $githooks_install"
    [ ! -s "${0%/*}/$githooks_file" ] || githooks_fix='It has been repaired, and runs from the next Git command on.'
    githooks_stop "the hook ${0%/*}/$githooks_file was empty, so it checked nothing." "$githooks_fix"
  done
}

githooks_is_launcher() {
  githooks_line=''
  { read -r _ && read -r githooks_line; } 2>/dev/null <"$1"
  case $githooks_line in '# Installed by generator-githooks.'*) ;; *) return 1 ;; esac
}

# On a branch from before an import, lefthook renames our launchers to make room for its own. Those that it has left
# alone undo that. Takes the file that only a branch with our hooks has.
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
  # A merge, pick or rebase fires no pre-commit anyway.
  [ -n "$githooks_missed" ] && [ -f "$1" ] && [ -z "${GIT_REFLOG_ACTION-}" ] && ! githooks_rebasing || return 0
  githooks_stop 'lefthook had replaced pre-commit, so this commit was not checked.' 'It is back now. Commit again.'
}
