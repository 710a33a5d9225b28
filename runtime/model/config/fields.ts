// Reads the fields of an object in the Gruntfile, and names the place of one that is wrong.
import {Problem} from '../problem.js';
import type {Options} from '../values.js';
import {configName} from '../wording.js';

export class Fields {
  /** `place` is where the object stands, as in "githooks.stage, pre-commit". */
  constructor(
    readonly place: string,
    readonly values: Options,
  ) {}

  refuse(cause: string, fix = `Correct it in ${configName()}.`): never {
    throw new Problem(`${this.place}: ${cause}.`, fix);
  }

  wrong(name: string, kind: string): never {
    const value = this.values[name];
    const shown = value instanceof RegExp || typeof value === 'function' ? String(value) : JSON.stringify(value);
    return this.refuse(`"${name}" must be ${kind}, not ${shown}`);
  }

  text(name: string): string | undefined {
    const value = this.values[name] ?? '';
    return typeof value === 'string' ? value || undefined : this.wrong(name, 'a string');
  }

  list(name: string): string[] {
    const items = [this.values[name] ?? []].flat(Infinity);
    if (!items.every((item) => typeof item === 'string')) return this.wrong(name, 'a string or an array of strings');
    return items.filter(Boolean);
  }

  flag(name: string, usual = false): boolean {
    const value = this.values[name] ?? usual;
    return typeof value === 'boolean' ? value : this.wrong(name, 'true or false');
  }
}
