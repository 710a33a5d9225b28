// Reads hooks/data/update.json from the disk.
import fs from 'node:fs';
import path from 'node:path';
import {Problem} from '../model/problem.js';
import {parseWatches, WATCH_FILE, type Watch} from '../model/watch-list.js';
import {readText} from '../system/files.js';

export function readWatches(dir: string, prefix: string): Watch[] {
  const file = path.join(dir, WATCH_FILE);
  if (!fs.existsSync(file)) throw new Problem(`${WATCH_FILE} is missing.`, 'Restore it, or run `yo githooks` again.');
  return parseWatches(readText(file, WATCH_FILE), prefix);
}
