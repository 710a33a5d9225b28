// Lets a task in the user's tree run `git add` on the index that is being committed.
// Setting GIT_INDEX_FILE would do that too, but would also reach every other repository that a task works in.
import fs from 'node:fs';
import path from 'node:path';
import {quoteSh} from '../../model/quote.js';
import {writeAtomically} from '../../system/files.js';
import type {Repository} from '../../system/git/git.js';
import {IS_WINDOWS, shellPath} from '../../system/platform.js';

const WRAPPER_BODY = `
# Prints the Git directory that this command line works on. Commands that make a repository get none.
git_directory() {
  count=$# takes_value=''
  for word do
    if [ -n "$takes_value" ]; then
      takes_value=''
    else
      case $word in
        -C | -c | --git-dir | --work-tree | --namespace) takes_value=1 ;;
        clone | init | worktree | --help | --version | -h | -v) return ;;
        -*) ;;
        # A ref must never come to name a snapshot's objects, since those go when the run ends.
        add | rm | mv | status | diff | diff-* | ls-* | show | cat-file | grep | *-index | write-tree) break ;;
        *) [ -z "$objects" ] && break || return ;;
      esac
    fi
    set -- "$@" "$word"
  done
  shift "$count"
  "$git" "$@" rev-parse --absolute-git-dir 2>/dev/null </dev/null
}
# A shell that a task has started may outlive the commit, and its index.
if [ -z "\${GIT_INDEX_FILE-}" ] && [ -f "$index" ] && [ "$(git_directory "$@")" -ef "$ours" ]; then
  export GIT_INDEX_FILE="$index"
  [ -z "$objects" ] || export GIT_OBJECT_DIRECTORY="$objects"
fi
exec "$git" "$@"
`;

function findGit(searchPath: string): string | undefined {
  return searchPath
    .split(path.delimiter)
    .flatMap((folder) => ['git', 'git.exe'].map((name) => path.resolve(folder, name)))
    .find((file) => fs.statSync(file, {throwIfNoEntry: false})?.isFile());
}

/** Writes a `git` into `folder`, and gives the variables that put it first. */
export function wrapGit({gitDir}: Repository, index: string, folder: string): Record<string, string> {
  const searchPath = process.env.PATH ?? '';
  const git = findGit(searchPath);
  if (!git) return {};
  const values = {git: shellPath(git), ours: shellPath(gitDir), index, objects: process.env.GIT_OBJECT_DIRECTORY ?? ''};
  const variables = Object.entries(values)
    .map(([name, value]) => `${name}=${quoteSh(value)}`)
    .join(' ');
  writeAtomically(path.join(folder, 'git'), `#!/bin/sh\n${variables}${WRAPPER_BODY}`, 0o755);
  return {PATH: `${folder}${path.delimiter}${searchPath}`, ...(IS_WINDOWS && {GITHOOKS_FIRST: shellPath(folder)})};
}
