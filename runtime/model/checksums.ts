// The list by which anyone can tell whether hooks/lib is what a release built. `sha256sum -c` reads it too.
import {createHash} from 'node:crypto';

export const CHECKSUMS = 'SHA256SUMS';

/** A checkout may have changed the line ends. */
export const checksumOf = (text: string): string =>
  createHash('sha256').update(text.replaceAll('\r\n', '\n')).digest('hex');

export function parseChecksums(list: string): {name: string; checksum: string}[] {
  return [...list.matchAll(/^([0-9a-f]{64}) {2}(\S+)/gm)].map(([, checksum, name]) => ({
    name: name!,
    checksum: checksum!,
  }));
}
