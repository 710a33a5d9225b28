// Whatever we bring into the copy may name a place in the work tree. It must then name the same place in the copy.
// Otherwise a task would judge unstaged sources through it, and could overwrite them.
import {isUtf8} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {isInside, upwards} from '../../model/paths.js';
import {quoteRegExp} from '../../model/quote.js';
import {realPath, removePath, tryToClone} from '../../system/files.js';

export interface Redirection {
  /** The top of the user's work tree, with no symlink in it. */
  top: string;
  copyTop: string;
  /** The paths that the copy holds, or is about to, besides its tree. */
  untracked?: string[];
}

const LARGEST_REDIRECTED = 1024 * 1024;

/** The same place in the copy, even if the copy lacks it. Undefined for one outside the work tree. */
export function counterpartOf(file: string, {top, copyTop}: Redirection): string | undefined {
  return isInside(top, file) ? path.join(copyTop, path.relative(top, file)) : undefined;
}

/** The text for the copy of a link, which stays as it is where it can. Undefined if it leads out of the work tree. */
export function linkTargetInCopy(link: string, copyOfLink: string, redirection: Redirection): string | undefined {
  const text = fs.readlinkSync(link);
  const named = path.resolve(link, '..', text);
  const inCopy = counterpartOf(named, redirection) ?? counterpartOf(realPath(named), redirection);
  return inCopy === path.resolve(copyOfLink, '..', text) ? text : inCopy;
}

/** For a text such as a .pth file, a command's first line or a generated config. */
function redirectText(text: string, {top, copyTop}: Redirection): string {
  return text.replace(new RegExp(`(?<=^|[^\\w./-]|//)${quoteRegExp(top)}(?![\\w.-])`, 'gm'), () => copyTop);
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
  } else if (size <= LARGEST_REDIRECTED || !tryToClone(original, file)) fs.copyFileSync(original, file);
  fs.utimesSync(file, atime, mtime);
}
