// The text of the file that Git runs. Worktrees and projects share it, so it only looks
// for what each has installed.
import {describeHook} from '../model/git-hooks.js';
import {quoteForPeople} from '../model/quote.js';

const LAUNCHER_MARKER = '# Installed by generator-githooks.';

/** The slot that a launcher serves. Undefined for any other file. */
export function slotOf(text: string): string | undefined {
  return text.split('\n', 2)[1]?.startsWith(LAUNCHER_MARKER) ? /\/githooks\/([\w-]+)\/\*/.exec(text)?.[1] : undefined;
}

/** `earlier` is the sh command that runs the hook that was here before us. */
export function launcherText(hook: string, slot: string, earlier?: string): string {
  const {stdin, refuses} = describeHook(hook);
  const readInput = `
githooks_stdin=$([ -t 0 ] || command -p cat; echo .)
githooks_stdin=\${githooks_stdin%.}`;
  const runEarlier = `
${stdin ? 'printf %s "$githooks_stdin" 2>/dev/null | ' : ''}${earlier} || ${refuses ? 'exit' : 'githooks_status=$?'}`;

  return `#!/bin/sh
${LAUNCHER_MARKER} Edit the Gruntfile or hooks/ instead, then run \`grunt githooks\`.
# shellcheck disable=SC1090,SC1091,SC2016,SC2034,SC2154
githooks_hook=${quoteForPeople(hook)} githooks_status=0 githooks_seen=/ CDPATH=''${stdin ? readInput : ''}${earlier ? runEarlier : ''}
[ "\${GITHOOKS-}" = 0 ] && exit "$githooks_status"

githooks_git_dir=\${GIT_DIR:-.git}
[ -d "$githooks_git_dir" ] || githooks_git_dir=$(git rev-parse --git-dir) || exit
githooks_common=$githooks_git_dir
if [ -f "$githooks_git_dir/commondir" ]; then
  IFS= read -r githooks_common <"$githooks_git_dir/commondir"
  case $githooks_common in /* | ?:*) ;; *) githooks_common=$githooks_git_dir/$githooks_common ;; esac
fi

# Each project once: as this worktree installed it, or else as the main one did.
for githooks_home in "$githooks_git_dir"/githooks/${slot}/* "$githooks_common"/githooks/${slot}/*; do
  case $githooks_seen in */"\${githooks_home##*/}"/*) continue ;; esac
  [ -f "$githooks_home/current" ] || continue
  githooks_seen=$githooks_seen\${githooks_home##*/}/
  . "$githooks_home/current"
  [ -f "$githooks_home/$githooks_set/$githooks_hook.sh" ] || continue
  . "$githooks_home/$githooks_set/$githooks_hook.sh" || exit
done
exit "$githooks_status"
`;
}
