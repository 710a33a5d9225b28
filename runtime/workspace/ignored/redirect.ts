// Whatever we bring into the copy may name a place in the work tree. It must then name the same place in the copy.
// Otherwise a task would judge unstaged sources through it, and could overwrite them.
import {isUtf8} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath, upwards} from '../../model/paths.js';
import {quoteRegExp} from '../../model/quote.js';
import {removePath} from '../../system/files.js';

export interface Redirection {
  /** The top of the user's work tree, with no symlink in it. */
  top: string;
  copyTop: string;
  /** The ignored paths that the copy lacks. A folder ends in a slash. */
  leftOut: string[];
  /** The paths that the copy holds, or is about to, besides its tree. */
  untracked?: string[];
}

const LARGEST_REDIRECTED = 1024 * 1024;

/** The same place in the copy. Undefined for one outside the work tree, and for an ignored one that the copy lacks. */
export function counterpartOf(file: string, {top, copyTop, leftOut}: Redirection): string | undefined {
  if (!isInside(top, file)) return undefined;
  const name = relativePath(top, file);
  const isLeftOut = leftOut.some((entry) => `${name}/`.startsWith(entry.endsWith('/') ? entry : `${entry}/`));
  return isLeftOut || /^\.git(\/|$)/.test(name) ? undefined : path.join(copyTop, name);
}

/** For a text such as a .pth file, a command's first line or a generated config. */
function redirectText(text: string, redirection: Redirection): string {
  const {top, copyTop} = redirection;
  const mention = new RegExp(`(?<=^|[^\\w./-]|//)${quoteRegExp(top)}(?![\\w.-])([\\w./@-]*)`, 'gm');
  return text.replace(mention, (whole, rest: string) => (counterpartOf(whole, redirection) ? copyTop + rest : whole));
}

/** A top such as /app is also a likely route or URL, so it is replaced only in files that are known to record paths. */
export function copyRedirecting(original: string, file: string, redirection: Redirection, recordsPaths = false): void {
  const {size, mode, atime, mtime} = fs.statSync(original);
  const {top} = redirection;
  const isSearched = size <= LARGEST_REDIRECTED && (recordsPaths || upwards(top).length > 2);
  const bytes = isSearched ? fs.readFileSync(original) : undefined;
  removePath(file);
  if (bytes?.includes(top) && isUtf8(bytes) && !bytes.includes(0)) {
    fs.writeFileSync(file, redirectText(String(bytes), redirection), {mode});
  } else {
    // It is a clone where the file system has them, which takes neither time nor space.
    fs.copyFileSync(original, file, fs.constants.COPYFILE_FICLONE);
  }
  fs.utimesSync(file, atime, mtime);
}
