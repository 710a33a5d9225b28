// Lists the files that `staged:` is about.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {readJson} from '../../system/files.js';
import {locateProject, runGit, splitRecords} from '../../system/git/git.js';

/** Absolute paths. A deleted file is passed to no task, but it is a change to its folder. */
export interface StagedFiles {
  present: Set<string>;
  changed: string[];
}

interface Changes {
  top: string;
  changed: string[];
  deleted?: string[];
}

function hookChanges(): Changes | undefined {
  const context = process.env.GITHOOKS_CONTEXT;
  const changes = context ? readJson<Changes>(path.join(path.dirname(context), 'changed.json')) : undefined;
  return changes && isInside(changes.top, process.cwd()) ? changes : undefined;
}

function indexChanges(): Changes {
  const top = locateProject(process.cwd())?.repository.top;
  if (!top) throw new Error('"staged:" needs a Git repository. Run the task without it.');
  return {top, changed: splitRecords(runGit(['diff', '--cached', '--name-only', '-z', '--no-renames'], {cwd: top}))};
}

/** The hook's changed files, or outside a hook those of the index. */
export function listStagedFiles(): StagedFiles {
  const {top, changed, deleted = []} = hookChanges() ?? indexChanges();
  const absolute = (names: string[]): string[] => names.map((name) => path.join(top, name));
  const present = absolute(changed).filter((file) => fs.existsSync(file) && fs.statSync(file).isFile());
  return {present: new Set(present), changed: absolute([...changed, ...deleted])};
}

export function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}
