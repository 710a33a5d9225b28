// The converters' view of what src/project has found of other hook managers.
import {isObject, type Options} from '../../../runtime/model/values.js';
import type {OtherManagers} from '../setup/snapshot.js';
import {parseJsonObject} from '../syntax/data.js';
import {toText} from '../text-file.js';
import type {Scripts} from './calls.js';

export interface Source extends OtherManagers {
  /** The project's folder in the repository: '' or ending in a slash. */
  prefix: string;
  manifest: Options;
  scripts: Scripts;
  read: (file: string) => string | undefined;
}

export function scriptsOf(manifest: Options): Scripts {
  const entries = Object.entries(isObject(manifest.scripts) ? manifest.scripts : {});
  return Object.fromEntries(entries.filter(([, line]) => typeof line === 'string')) as Scripts;
}

export function sourceOf(found: OtherManagers, files: Map<string, Buffer>, prefix = ''): Source {
  const read = (file: string): string | undefined => (files.has(file) ? toText(files.get(file)!) : undefined);
  const manifest = parseJsonObject(read('package.json') ?? '{}', 'package.json');
  return {...found, prefix, manifest, scripts: scriptsOf(manifest), read};
}

/** The way from the project to the top of the work tree, where Git starts hooks. */
export const topOf = ({prefix}: Pick<Source, 'prefix'>): string =>
  prefix.replace(/[^/]+\//g, '../').slice(0, -1) || '.';
