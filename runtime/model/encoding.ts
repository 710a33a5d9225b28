// Decodes text as people save it: with a BOM, in UTF-16 or in Latin-1.
import {isUtf8} from 'node:buffer';

export interface Decoded {
  text: string;
  encoding: 'utf8' | 'utf16le' | 'utf16be' | 'latin1';
  bom: boolean;
}

export function decodeText(bytes: Buffer): Decoded {
  const result = (text: string, encoding: Decoded['encoding']): Decoded => ({
    text: text.replace(/^\uFEFF/, ''),
    encoding,
    bom: text.startsWith('\uFEFF'),
  });
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
      return result(bytes.toString('utf16le'), 'utf16le');
    }
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
      return result(Buffer.from(bytes).swap16().toString('utf16le'), 'utf16be');
    }
  }
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  return result(bytes.toString(encoding), encoding);
}
