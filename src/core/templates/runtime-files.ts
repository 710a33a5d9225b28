// Replaces our files in hooks/lib, which may hold files of the project's own too.
import {checksumOf, CHECKSUMS, parseChecksums} from '../../../runtime/model/checksums.js';
import {isRuntimeText} from '../../../runtime/model/formats.js';
import {RUNTIME_PACKAGE} from '../../../runtime/model/shape.js';
import {hasConflict} from '../conflict.js';
import {nameTaken, type Draft} from '../draft.js';
import {removePatterns} from '../ignores/ignore-files.js';
import {RUNTIME_FOLDER, TARBALL, TARBALLS} from '../setup/shape.js';
import {EARLIER_CHECKSUMS} from './earlier-checksums.js';

/** All that hooks/lib holds where Grunt gets the runtime as a package. The Gruntfile then needs no change. */
export const GRUNT_LOADER: [string, string] = [
  `${RUNTIME_FOLDER}/githooks.cjs`,
  `/* eslint-disable */\n// Written by generator-githooks. The Gruntfile loads our tasks through this file.\nmodule.exports = require('${RUNTIME_PACKAGE}');\n`,
];

const keptCopyOf = (name: string): string => `${name}.yours`;
const isOurs = (draft: Draft, name: string): boolean =>
  !name.endsWith('.yours') && isRuntimeText(draft.read(name) ?? '');

export const hasRuntime = (draft: Draft): boolean => draft.list(RUNTIME_FOLDER).some((name) => isOurs(draft, name));

export const hasOwnFilesInLib = (draft: Draft): boolean =>
  draft.list(RUNTIME_FOLDER).some((name) => draft.read(name) !== undefined && !isOurs(draft, name));

/** A file that no release wrote as it is now holds the user's edits. */
function keepEdits(draft: Draft, names: string[]): void {
  const listed = parseChecksums(draft.read(`${RUNTIME_FOLDER}/${CHECKSUMS}`) ?? '').map(({checksum}) => checksum);
  const known = [...listed, ...EARLIER_CHECKSUMS, checksumOf(GRUNT_LOADER[1])];
  for (const name of names.filter((one) => !one.endsWith(`/${CHECKSUMS}`))) {
    const text = draft.read(name)!;
    const checksum = checksumOf(text);
    if (known.some((start) => checksum.startsWith(start))) continue;
    if (hasConflict(text)) {
      draft.notes.push(`${name} had a merge conflict. Any edit of yours to it is left only in the merged commits.`);
      continue;
    }
    if ((draft.read(keptCopyOf(name)) ?? text) !== text) throw nameTaken(keptCopyOf(name));
    draft.write(keptCopyOf(name), text);
    draft.notes.push(`${name} had been edited. Your version is kept as ${keptCopyOf(name)}, which nothing reads.`);
  }
}

export function planRuntime(draft: Draft, runtime: Map<string, string>): void {
  // A crash leaves one of ours empty, full of zero bytes, or cut off.
  const isCurrent = (name: string): boolean =>
    runtime.get(name)?.startsWith(draft.read(name)!.replaceAll('\0', '')) ?? false;
  const outdated = draft.list(RUNTIME_FOLDER).filter((name) => !isCurrent(name));
  const listed = parseChecksums(draft.read(`${RUNTIME_FOLDER}/${CHECKSUMS}`) ?? '');
  const ours = outdated.filter(
    (name) => isOurs(draft, name) || listed.some((file) => name === `${RUNTIME_FOLDER}/${file.name}`),
  );
  const taken = outdated.find((name) => runtime.has(name) && !ours.includes(name));
  if (taken) throw nameTaken(taken);
  keepEdits(draft, ours);
  for (const name of ours) draft.remove(name);
  for (const [name, text] of runtime) draft.write(name, text);
}

/** Format 3 could hold the runtime as a tarball. */
export function removeTarballs(draft: Draft): void {
  for (const name of draft.list('hooks')) if (TARBALL.test(name)) draft.remove(name);
  removePatterns(draft, '.gitattributes', (line) => line.startsWith(TARBALLS));
}
