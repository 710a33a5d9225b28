#!/bin/sh
# Starts cached tasks in the background: pre-commit's after `git add`, and pre-push's after a commit.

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
  [ "${1-}" = 0 ] && [ -z "${GIT_REFLOG_ACTION-}${GITHOOKS_WITHIN-}" ] || return 1
  # `commit -a`, `commit PATH` and `stash` write another index, or still hold the lock.
  [ -z "${GIT_INDEX_FILE-}" ] || [ "$GIT_INDEX_FILE" -ef "$githooks_git_dir/index" ] || return 1
  for githooks_file in index.lock MERGE_HEAD MERGE_MSG SQUASH_MSG CHERRY_PICK_HEAD REVERT_HEAD rebase-merge rebase-apply; do
    [ ! -e "$githooks_git_dir/$githooks_file" ] || return 1
  done
  githooks_parent=''
  { read -r githooks_parent <"/proc/$PPID/cmdline"; } 2>/dev/null
  # An old bash stops reading at the first word.
  [ "${githooks_parent##*/}" != git ] || githooks_parent=$(tr '\0' ' ' <"/proc/$PPID/cmdline")
  ! githooks_stages_nothing_own "$githooks_parent"
}

githooks_wants_ahead() {
  [ "$(git config --bool githooks.ahead)" = true ]
}

# True once for each new state of the staged changes. `git status` rewrites the index, but not those.
githooks_staged_anew() {
  githooks_stamp=$githooks_git_dir/githooks/state/${githooks_home##*/}/ahead
  githooks_digest=$(githooks_diff --raw --no-abbrev --no-renames | git hash-object --stdin) githooks_before=''
  [ ! -f "$githooks_stamp" ] || read -r githooks_before <"$githooks_stamp"
  [ "$githooks_digest" != "$githooks_before" ] && [ -d "$githooks_git_dir" ] || return 1
  githooks_wants_ahead && command -p mkdir -p "${githooks_stamp%/*}" && echo "$githooks_digest" >"$githooks_stamp"
}

# Takes the first step of pre-commit to check, and the hook's arguments. HOOK.sh defines githooks_ahead_is_due.
githooks_check_commit_ahead() {
  githooks_may_have_staged "${2-}" || return 0
  (
    trap '' HUP
    [ -n "$githooks_parent" ] || ! githooks_stages_nothing_own "$(ps -o args= -p "$PPID")" || exit
    githooks_staged_anew && githooks_staged && githooks_ahead_is_due && githooks_run_ahead pre-commit "$1"
  ) </dev/null >/dev/null 2>&1 &
}

# Takes the first step of pre-push to check.
githooks_check_push_ahead() {
  [ -z "${GITHOOKS_WITHIN-}" ] && githooks_typed_commit || return 0
  (
    trap '' HUP
    # Git sets these for a commit's hooks, and not for a push's.
    unset GIT_INDEX_FILE GIT_AUTHOR_NAME GIT_AUTHOR_EMAIL GIT_AUTHOR_DATE
    [ "${GIT_EDITOR-}" != : ] || unset GIT_EDITOR
    githooks_wants_ahead && githooks_run_ahead pre-push "$1"
  ) </dev/null >/dev/null 2>&1 &
}

# githooks_run_ahead HOOK STEP: runs in a session or process group of its own, which Ctrl-C does not reach.
githooks_run_ahead() {
  githooks_hook=$1 githooks_target=$1 githooks_step=$2 githooks_has_stdin='' githooks_speaks=''
  githooks_may_start || return 0
  githooks_enter
  githooks_offline
  set -- "$githooks_set_folder/lib/runtime.cjs" ahead
  [ -z "$githooks_node_check" ] || set -- -r "$githooks_node_check" "$@"
  set -- node "$@"
  if command -v setsid; then set -- setsid "$@"; else set -m; fi
  "$@" &
  wait $!
}
