// Replaces the runtime: its tarball, or our files in hooks/lib, which may hold files of the project's own too.
import {createHash} from 'node:crypto';
import {gunzipSync} from 'node:zlib';
import {isRuntimeText, VERSION} from '../../../runtime/model/formats.js';
import {RUNTIME_PACKAGE} from '../../../runtime/model/shape.js';
import {nameTaken, type Draft} from '../draft.js';
import {addPatterns} from '../ignores/ignore-files.js';
import {TARBALL, TARBALLS} from '../setup/shape.js';
import type {Snapshot} from '../setup/snapshot.js';

const RUNTIME_FOLDER = 'hooks/lib';
export const ESLINT_CONFIG = `${RUNTIME_FOLDER}/eslint.config.cjs`;

const isOurs = (draft: Draft, name: string): boolean => isRuntimeText(draft.read(name) ?? '');

export const hasRuntime = (draft: Draft): boolean => draft.list(RUNTIME_FOLDER).some((name) => isOurs(draft, name));

export function planRuntime(draft: Draft, runtime: Map<string, string>): void {
  for (const name of draft.list(RUNTIME_FOLDER)) if (!runtime.has(name) && isOurs(draft, name)) draft.remove(name);
  for (const [name, text] of runtime) {
    const present = draft.read(name) ?? '';
    // A crash leaves one of ours empty, full of zero bytes, or cut off before its notice.
    const isDamaged = text.startsWith(present.replaceAll('\0', ''));
    if (!isDamaged && !isOurs(draft, name)) throw nameTaken(name);
    draft.write(name, text);
  }
}

/** All that hooks/lib holds where Grunt gets the runtime as a package. The Gruntfile then needs no change. */
export const GRUNT_LOADER: [string, string] = [
  `${RUNTIME_FOLDER}/githooks.cjs`,
  `/* eslint-disable */\n// Written by generator-githooks ${VERSION}. The Gruntfile loads our tasks through this file.\nmodule.exports = require('${RUNTIME_PACKAGE}');\n`,
];

export function removeTarballs(draft: Draft, kept?: string): void {
  for (const name of draft.list('hooks')) if (TARBALL.test(name) && name !== kept) draft.remove(name);
}

/** Two versions of zlib may compress the same content differently. Undefined for a damaged file. */
function contentDigest(tarball: Buffer | undefined): string | undefined {
  try {
    return createHash('sha256').update(gunzipSync(tarball!)).digest('hex');
  } catch {
    return undefined;
  }
}

/** Returns its name, which follows its content: package managers do not look again at a file that they know. */
export function planTarball(draft: Draft, {files, tracked}: Snapshot, tarball: Buffer): string {
  const digest = contentDigest(tarball)!;
  const name = TARBALLS.replace('*', `${VERSION}-${digest.slice(0, 8)}`);
  if (contentDigest(files.get(name)) !== digest) draft.writeBinary(name, tarball);
  // Git would change the line ends within it.
  if (/^\*\s(?!.*text=auto).*\b(text|eol)\b/m.test(draft.read('.gitattributes') ?? ''))
    addPatterns(draft, '.gitattributes', [`${TARBALLS} binary`]);
  const dockerfile = tracked.find((file) => /(^|[/.])(Docker|Container)file(\.[\w-]+)?$/i.test(file));
  if (dockerfile && !draft.list('hooks').some((file) => TARBALL.test(file)))
    draft.notes.push(`${dockerfile} needs the runtime before it installs packages. Add: COPY ${TARBALLS} hooks/`);
  return name;
}
