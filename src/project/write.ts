// Writes a plan: all of it, or, after an error, none.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, upwards} from '../../runtime/model/paths.js';
import {realPath, removeIfEmpty, removePath, writeAtomically} from '../../runtime/system/files.js';
import type {FileChange} from '../core/draft.js';
import {explain, Problem} from '../core/problem.js';

function put(root: string, name: string, content: Buffer | undefined): void {
  const file = path.join(root, name);
  if (!content) {
    removePath(file);
    for (const folder of upwards(path.dirname(file)))
      if (folder !== root && isInside(root, folder)) removeIfEmpty(folder);
    return;
  }
  // A Gruntfile that is a link stays one, and a file keeps its mode.
  const mode = fs.statSync(file, {throwIfNoEntry: false})?.mode;
  writeAtomically(realPath(file), content);
  if (mode !== undefined) fs.chmodSync(file, mode);
}

export function writeChanges(root: string, changes: FileChange[]): void {
  for (const {name, before} of changes) {
    const file = path.join(root, name);
    const now = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
    if (now && before ? !now.equals(before) : now !== before) {
      throw new Problem(`${name} changed while the questions were open.`, 'Run this again. Nothing was written.');
    }
  }
  // New files go first: they are the likeliest to fail, and undoing them leaves no trace.
  const ordered = changes.toSorted((one, other) => Number(Boolean(one.before)) - Number(Boolean(other.before)));
  for (const [position, {name, after}] of ordered.entries()) {
    try {
      put(root, name, after);
    } catch (error) {
      for (const done of ordered.slice(0, position).reverse()) put(root, done.name, done.before);
      throw new Problem(
        `could not write ${name}: ${explain(error)}`,
        'Make that path writable, and run this again. Nothing was changed.',
      );
    }
  }
}
