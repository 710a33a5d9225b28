// Reads the id of the tree that Git has recorded in an index file, which saves starting `git write-tree`.
// `git commit` records it just before the hook. gitformat-index(5) describes the layout.

export const CHECKSUM_BYTES = 20;
const INDEX_HEADER_BYTES = 12;
const ENTRY_STAT_BYTES = 40;
const EXTENDED_FLAG = 0x4000;
const NAME_LENGTH_MASK = 0xfff;

/** Where the entries end. Version 4 compresses names, and is left to Git. */
function endOfEntries(index: Buffer, idBytes: number): number {
  const view = new DataView(index.buffer, index.byteOffset, index.length);
  let position = INDEX_HEADER_BYTES;
  for (let left = view.getUint32(8); left > 0; left--) {
    const flagsAt = position + ENTRY_STAT_BYTES + idBytes;
    if (flagsAt + 2 > index.length) return Infinity;
    const flags = view.getUint16(flagsAt);
    const nameLength = flags & NAME_LENGTH_MASK;
    const nameEnd = flagsAt + (flags & EXTENDED_FLAG ? 4 : 2) + nameLength;
    if (nameLength === NAME_LENGTH_MASK || index[nameEnd] !== 0) return Infinity;
    // One to eight zero bytes pad each entry to a multiple of eight.
    position += (nameEnd - position + 8) & ~7;
  }
  return position;
}

function recordedTreeWith(index: Buffer, idBytes: number): string | undefined {
  const end = index.length - idBytes;
  let position = endOfEntries(index, idBytes);
  let tree: string | undefined;
  while (position + 8 <= end) {
    const name = index.toString('latin1', position, position + 4);
    const data = index.subarray(position + 8, position + 8 + index.readUInt32BE(position + 4));
    // An extension in lower case changes what the entries mean, as in a split or sparse index.
    if (!/^[A-Z]/.test(name)) return undefined;
    // The root comes first, as "\0ENTRIES SUBTREES\n" and its id. ENTRIES is -1 where the id is out of date.
    const root = name === 'TREE' ? /^\0(\d+) \d+\n/.exec(data.toString('latin1', 0, 32)) : undefined;
    if (root && Number(root[1]) === index.readUInt32BE(8)) {
      tree = data.toString('hex', root[0].length, root[0].length + idBytes);
    }
    position += 8 + data.length;
  }
  return position === end ? tree : undefined;
}

/** Undefined unless the file has a current record, and is laid out exactly as expected for SHA-1 or SHA-256. */
export function recordedTree(index: Buffer): string | undefined {
  const isKnown = index.length > INDEX_HEADER_BYTES && index.toString('latin1', 0, 4) === 'DIRC';
  if (!isKnown || ![2, 3].includes(index.readUInt32BE(4))) return undefined;
  return recordedTreeWith(index, 20) ?? recordedTreeWith(index, 32);
}

/** The end of the file's own checksum. Undefined under index.skipHash, where Git writes zeros. */
export function recordedChecksum(index: Buffer): Buffer | undefined {
  const checksum = Buffer.from(index.subarray(-CHECKSUM_BYTES));
  return checksum.some(Boolean) ? checksum : undefined;
}
