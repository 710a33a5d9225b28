#!/bin/sh
# A commit is judged by the section that it holds. sync/section.ts writes the sources.sh that this reads.

# Are these files, and HEAD, untouched since the index last held the installed section?
githooks_untouched() {
  for githooks_file in "$githooks_home/sources.sh" "$@"; do
    [ "$githooks_stamp" -nt "$githooks_file" ] || return 1
  done
  # A reset changes the index without writing a file.
  [ ! -e "$githooks_git_dir/ORIG_HEAD" ] || [ "$githooks_stamp" -nt "$githooks_git_dir/ORIG_HEAD" ]
}

# Takes the pathspecs of the first gate, and asks Git for both, so that the gate needs no call of its own.
githooks_holds_installed_section() {
  githooks_listing='' githooks_stamp=$githooks_git_dir/githooks/state/${githooks_home##*/}/section-seen
  [ -f "$githooks_home/sources.sh" ] && command . "$githooks_home/sources.sh" 2>/dev/null
  [ -n "$githooks_listing" ] || { [ ! -f "$githooks_project/$githooks_scaffold" ]; return; }
  githooks_names=$(githooks_with_sources githooks_diff --name-only --no-renames --ignore-submodules=none -- "$@") || return

  if ! githooks_names_a_source; then
    githooks_asked=$*
    githooks_with_files githooks_untouched && return 0
    if githooks_lists_installed --modified; then
      [ -d "${githooks_stamp%/*}" ] || command -p mkdir -p "${githooks_stamp%/*}"
      { echo >"$githooks_stamp"; } 2>/dev/null
      return 0
    fi
  fi
  githooks_lists_installed && return 0
  # A commit from before the set-up holds no section.
  case $githooks_found in *"$githooks_scaffold"*) return 1 ;; esac
}

githooks_lists_installed() {
  githooks_found=$(githooks_with_sources git -c core.quotePath=false ls-files --stage "$@" --) ||
    githooks_found=$githooks_scaffold
  [ "<$githooks_found>" = "$githooks_listing" ]
}

# True if the hooks have been installed again, or that has failed. githooks_outcome is then the hook's status.
githooks_follow_section() {
  [ -z "${githooks_reinstalled-}" ] && ! githooks_rebasing && ! githooks_holds_installed_section "$@" || return 1
  githooks_ask_installer --follow-section
  githooks_outcome=$?
  case $githooks_outcome in
    0) githooks_start_again || githooks_outcome=1 ;;
    78) return 1 ;;
  esac
  return 0
}
