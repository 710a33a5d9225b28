#!/bin/sh
# The gate of `githooks.ahead`, which starts pre-commit's cached tasks after `git add`, and pre-push's after a commit.

# Is this the command line of Git refreshing the index, or bringing in a commit? Its words may have lost their separators.
githooks_stages_nothing_own() {
  githooks_rest=$1
  for githooks_word in status commit cherry-pick revert; do githooks_rest=${githooks_rest%%"$githooks_word"*}; done
  [ "$githooks_rest" != "$1" ] || return 1
  # In `git add status.js`, the word is a file's name.
  case ${githooks_rest#*git} in *add* | *stage* | *rm* | *mv* | *rese* | *rest* | *apply* | *update*) return 1 ;; esac
}

# Might the user have staged something? Takes the hook's arguments. Git waits for this, so it never calls Git.
githooks_may_have_staged() {
  # A checkout or reset has written the work tree too.
  [ "${1-}" = 0 ] && ! githooks_rebasing || return 1
  # `commit -a`, `commit PATH` and `stash` write another index, or still hold the lock.
  [ -z "${GIT_INDEX_FILE-}" ] || [ "$GIT_INDEX_FILE" -ef "$githooks_git_dir/index" ] || return 1
  [ ! -e "$githooks_git_dir/index.lock" ] || return 1
  githooks_line=''
  { read -r githooks_line <"/proc/$PPID/cmdline"; } 2>/dev/null
  # An old bash stops reading at the first word.
  case ${githooks_line##*/} in '' | git) githooks_line=$(ps -o args= -p "$PPID" 2>/dev/null) ;; esac
  ! githooks_stages_nothing_own "$githooks_line"
}

# githooks_run_ahead HOOK: runs in a session or process group of its own, which Ctrl-C does not reach.
githooks_run_ahead() {
  [ -z "${GIT_REFLOG_ACTION-}${GITHOOKS_WITHIN-}" ] || return 0
  (
    trap '' HUP
    githooks_verify_files
    githooks_detach=$(command -v setsid) || set -m
    githooks_exec_runtime ahead "$1" &
    wait $!
  ) </dev/null >/dev/null 2>&1 &
}
