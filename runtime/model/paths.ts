// Rules about paths that need no disk.
import path from 'node:path';

/** A relative path with forward slashes, as Git writes it. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join('/');
}

/** A path from the top of the work tree, as seen from the folder `prefix` within it. */
export function seenFrom(prefix: string, name: string): string {
  return path.posix.relative(`/${prefix}`, `/${name}`);
}

export function isInside(folder: string, file: string): boolean {
  const way = relativePath(folder, file);
  return !/^\.\.(\/|$)/.test(way) && !path.isAbsolute(way);
}

/** The folder and each one above it. */
export function upwards(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...upwards(parent)];
}

/** The folders that hold these files. The top one is "". */
export function foldersOf(files: string[]): Set<string> {
  const folders = new Set(['']);
  for (const file of files) {
    for (let folder = path.posix.dirname(file); folder !== '.' && !folders.has(folder);) {
      folders.add(folder);
      folder = path.posix.dirname(folder);
    }
  }
  return folders;
}
