#!/bin/sh
# What checks call to read a commit, a push or a message.

# `git diff` of what is being committed, whatever the user's diff settings. own_findings sets githooks_base to a parent.
staged_diff() {
  staged_base=${githooks_base:-$GITHOOKS_FROM}
  if [ -n "$GITHOOKS_TO" ]; then
    set -- "$staged_base" "$GITHOOKS_TO" "$@"
  else
    set -- --cached ${staged_base:+"$staged_base"} "$@"
  fi
  git -c core.quotePath=false diff --no-ext-diff --no-textconv --no-color --no-relative --src-prefix=a/ --dst-prefix=b/ "$@"
}

# False in a run by hand with --all or --from.
judges_index() {
  [ -z "$GITHOOKS_FROM" ]
}

# Is the commit that is being made an amend?
is_amending() {
  case $(ps -o args= -p "$GITHOOKS_CALLER" 2>/dev/null) in
    *git*' commit'*' --am'*) ;;
    *git*' commit'*) return 1 ;;
    # Without Git's command line: an amend keeps the date of the old commit.
    *) [ "${GIT_AUTHOR_DATE-}" = "$(git log -1 --no-show-signature --date=raw --format=@%ad 2>/dev/null)" ] ;;
  esac
}

# Every path of the index or commit that is judged.
staged_names() {
  if [ -n "$GITHOOKS_TO" ]; then
    git -c core.quotePath=false ls-tree -r --name-only --full-tree "$GITHOOKS_TO"
  else
    git -c core.quotePath=false ls-files --full-name -- :/
  fi
}

# Names the judged version of a file, for `git cat-file` or `git show`.
staged_object() {
  printf '%s:%s\n' "${GITHOOKS_TO:-:0}" "$1"
}

# Prints "OLD NEW REF" for each ref of a push, on the client or the server.
pushed_refs() {
  case $GITHOOKS_HOOK in
    pre-push) printf '%s\n' "$githooks_stdin" | awk 'NF { print $NF, $(NF - 2), $(NF - 1) }' ;;
    update) printf '%s %s %s\n' "$githooks_arg2" "$githooks_arg3" "$githooks_arg1" ;;
    *) [ -z "$githooks_stdin" ] || printf '%s\n' "$githooks_stdin" ;;
  esac
}

# Prints the pushed tips, and with "^" the commits that the other side has.
githooks_pushed_range() {
  if [ -n "$GITHOOKS_FROM" ]; then
    printf '%s\n^%s\n' "${GITHOOKS_TO:-HEAD}" "$GITHOOKS_FROM"
    return
  fi
  pushed_refs | awk '$2 ~ /[^0]/ { print $2 } $1 ~ /[^0]/ { print "^" $1 }'
  # By post-receive the pushed refs have moved, so only the others show what was here before.
  [ "$GITHOOKS_HOOK" = post-receive ] || return 0
  { pushed_refs && git for-each-ref --format='^%(objectname) %(refname)'; } |
    awk 'NF == 3 { pushed[$3]; next } !($2 in pushed) { print $1 }'
}

# `git log` of the commits that a push brings and the other side does not have yet.
pushed_log() {
  pushed_range=$(githooks_pushed_range)
  [ -n "$pushed_range" ] || return 0
  set -- "$@" --ignore-missing --stdin
  if [ -n "$GITHOOKS_FROM" ] || [ "$GITHOOKS_HOOK" = post-receive ]; then
    : # The range is complete.
  elif on_server; then
    set -- "$@" --not '--glob=refs/*'
  elif git remote | grep -Fqx -e "${githooks_arg1-}"; then
    set -- "$@" --not "--remotes=$githooks_arg1"
    # What these have is not the user's, even if the fork that they push to lacks it. Pull requests are no branches.
    for pushed_remote in origin upstream; do
      for pushed_folder in pr pull merge-requests; do set -- "$@" "--exclude=$pushed_remote/$pushed_folder/*"; done
      set -- "$@" "--remotes=$pushed_remote"
    done
  else
    set -- "$@" --not --remotes
  fi
  printf '%s\n' "$pushed_range" |
    git --no-replace-objects -c core.quotePath=false -c log.showRoot=true log --no-show-signature --no-color "$@"
}

# The character that starts a comment in a message file.
comment_start() {
  # Git knows which of core.commentChar and core.commentString is in force.
  comment_text=$(echo | git stripspace --comment-lines)
  # With "auto", Git has chosen one, and ends the file with a line of it alone.
  case $(git config --get-regexp '^core\.comment(char|string)$') in
    *' auto') comment_text=$(grep -x '[#;@!$%^&|:]' "$1" | tail -n 1) ;;
  esac
  printf '%s\n' "${comment_text:-#}"
}

# A message file without its comments, and without the diff of `commit -v`.
message_text() {
  COMMENT=$(comment_start "$1") awk '
    index($0, ENVIRON["COMMENT"]) != 1 { print; next }
    / ------------------------ >8 ------------------------/ { exit }' "$1" | git stripspace
}
