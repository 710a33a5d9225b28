// Keeps the results of the build's slow steps, so that a build pays only for what has changed.
import {createHash} from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

const FOLDER = '.cache/build';
const digest = (text: string): string => createHash('sha256').update(text).digest('hex');
// The tools' versions, and the options that they are called with.
const TOOLS = digest(
  ['package-lock.json', '.prettierrc.json', 'scripts/bundle.ts']
    .filter((file) => fs.existsSync(file))
    .map((file) => fs.readFileSync(file, 'utf8'))
    .join('\0'),
);

/** The result of `step` for this input. Only the latest is kept under each name. */
export async function cached(name: string, input: string, step: () => Promise<string>): Promise<string> {
  const file = path.join(FOLDER, digest(name));
  const key = digest(TOOLS + input);
  const kept = fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  if (kept.startsWith(key)) return kept.slice(key.length);
  const result = await step();
  fs.mkdirSync(FOLDER, {recursive: true});
  fs.writeFileSync(`${file}.${process.pid}`, key + result);
  fs.renameSync(`${file}.${process.pid}`, file);
  return result;
}
