// Gives files in the copy the line ends that they have on disk, where Git would store either kind alike.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, isDenied} from '../../system/files.js';
import {entriesOf, hashFiles} from '../../system/git/entries.js';
import {joinRecords, runGit, type Repository} from '../../system/git/git.js';
import {EXACT_FLAGS, gitInCopy} from './git-access.js';
import type {Copy} from './location.js';

const LARGEST_TEXT = 8 * 1024 * 1024;

/** With autocrlf, the working file's line ends may differ from those of a checkout. */
export function withLineEndsOf(working: Buffer, staged: Buffer, content: Buffer): Buffer {
  const wantsCrlf = working.includes('\r\n');
  if (wantsCrlf === staged.includes('\r\n') || staged.includes(0)) return content;
  return Buffer.from(content.toString('latin1').replace(/\r?\n/g, wantsCrlf ? '\r\n' : '\n'), 'latin1');
}

/** Tells whether it has changed the file. */
function adoptLineEnds(original: string, file: string): boolean {
  const [mine, theirs] = [inspect(file), fs.existsSync(original) ? inspect(original) : undefined];
  if (!mine?.isFile() || !theirs?.isFile() || mine.size === theirs.size || theirs.size > LARGEST_TEXT) return false;
  const [checkedOut, onDisk] = [fs.readFileSync(file), fs.readFileSync(original)];
  if (!checkedOut.includes('\r\n') && !onDisk.includes('\r\n')) return false;
  const withoutReturns = (bytes: Buffer): string => bytes.toString('latin1').replaceAll('\r\n', '\n');
  const isSameText = withoutReturns(checkedOut) === withoutReturns(onDisk);
  const wanted = isSameText ? onDisk : withLineEndsOf(onDisk, checkedOut, checkedOut);
  if (wanted.equals(checkedOut)) return false;
  fs.writeFileSync(file, wanted);
  return true;
}

export function followLineEnds(source: Repository, copy: Copy, names: string[]): void {
  const at = gitInCopy(source, copy);
  const adopted = [...new Set(names)].filter((name) => {
    try {
      return adoptLineEnds(path.join(source.top, name), path.join(copy.top, name));
    } catch (error) {
      if (isDenied(error)) return false;
      throw error;
    }
  });
  if (adopted.length === 0) return;

  const [entries, ids] = [entriesOf(adopted, at), hashFiles(adopted, at)];
  const update = (command: string[], isAlike: boolean): void => {
    const input = joinRecords(adopted.filter((name) => (entries.get(name)?.id === ids.get(name)) === isAlike));
    if (input) runGit([...EXACT_FLAGS, '-c', 'core.safecrlf=false', ...command, '-z', '--stdin'], {...at, input});
  };
  // The index records each file's size.
  update(['update-index'], true);
  // Where Git does not convert them, other line ends are an unstaged change.
  update(['checkout-index', '--force', '--index'], false);
}
