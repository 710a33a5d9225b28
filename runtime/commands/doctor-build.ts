// The doctor's look at hooks/lib: whether it is what its release built.
import fs from 'node:fs';
import path from 'node:path';
import {checksumOf, CHECKSUMS, parseChecksums} from '../model/checksums.js';
import {VERSION} from '../model/formats.js';
import {listSome, Problem} from '../model/problem.js';
import {isVendored} from '../system/grunt-project.js';

/** The line to print. Throws if the build differs. The package manager vouches for a runtime that is a package. */
export function verifyBuild(dir: string): string | undefined {
  if (!isVendored(dir)) return undefined;
  const read = (name: string): string => {
    const file = path.join(dir, 'hooks/lib', name);
    return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  };
  const list = read(CHECKSUMS);
  const files = parseChecksums(list);
  const differing = files.filter(({name, checksum}) => checksumOf(read(name)) !== checksum).map(({name}) => name);
  if (files.length === 0 || !list.includes(`generator-githooks ${VERSION} `)) differing.push(CHECKSUMS);
  if (differing.length === 0) return `hooks/lib is what generator-githooks ${VERSION} built, by its ${CHECKSUMS}.`;
  throw new Problem(
    `hooks/lib is not what generator-githooks ${VERSION} built: it differs in ${listSome(differing)}.`,
    'Restore it with Git, or run `yo githooks --yes`, which keeps a copy of your edits.',
  );
}
