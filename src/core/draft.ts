// The plan while it is being made: changes to files in memory, and what to tell the user.
import {NotEditable, Problem} from './problem.js';
import {toBytes, toText} from './text-file.js';

export interface FileChange {
  name: string;
  before?: Buffer;
  after?: Buffer;
}

export class Draft {
  /** Things worth knowing. */
  readonly notes: string[] = [];
  /** Things that the user must do before the set-up is whole. They make the exit non-zero. */
  readonly unfinished: string[] = [];
  /** What we put into the user's own files, for `--remove`. */
  readonly added = new Set<string>();
  /** What an earlier run had added, and this one has taken out again. */
  readonly retracted = new Set<string>();
  /** What we took out of them, by its place. */
  readonly replaced = new Map<string, string>();
  readonly #originals: Map<string, Buffer>;
  readonly #changed = new Map<string, string | undefined>();
  readonly #converted = new Set<string>();

  constructor(originals: Map<string, Buffer>) {
    this.#originals = originals;
  }

  read(name: string): string | undefined {
    const original = this.#originals.get(name);
    return this.#changed.has(name) ? this.#changed.get(name) : original && toText(original);
  }

  write(name: string, text: string): void {
    this.#changed.set(name, text);
  }

  /** Has the file saved as UTF-8 with no BOM, even if its text stays the same. */
  convert(name: string): void {
    this.#converted.add(name);
    this.write(name, this.read(name)!);
  }

  remove(name: string): void {
    this.#changed.set(name, undefined);
  }

  /** The files below a folder, before any change. */
  list(folder: string): string[] {
    return [...this.#originals.keys()].filter((name) => name.startsWith(`${folder}/`));
  }

  changes(): FileChange[] {
    return [...this.#changed].flatMap(([name, text]) => {
      const before = this.#originals.get(name);
      if (this.#converted.has(name) && text !== undefined) return {name, before, after: Buffer.from(text)};
      return text === (before && toText(before))
        ? []
        : {name, before, after: text === undefined ? undefined : toBytes(text, before, name)};
    });
  }
}

export const nameTaken = (name: string): Problem =>
  new Problem(
    `${name} is one of your own files, and we need that name.`,
    'Rename it, and run this again. Nothing was written.',
  );

/** Applies an edit, or leaves the file alone and returns false. */
export function tryEdit(draft: Draft, name: string, edit: (text: string) => string): boolean {
  try {
    draft.write(name, edit(draft.read(name)!));
    return true;
  } catch (error) {
    // A Problem here is syntax that Grunt accepts and our parser does not.
    if (error instanceof NotEditable || error instanceof Problem) return false;
    throw error;
  }
}
