// The converters' view of what src/project has found of other hook managers.
import path from 'node:path';
import {isObject, type Options} from '../../../runtime/model/values.js';
import type {Member, OtherManagers, Snapshot} from '../setup/snapshot.js';
import {scriptTasksOf} from '../setup/tasks.js';
import {parseJsonObject} from '../syntax/data.js';
import {toText} from '../text-file.js';
import {startsProgram, type Scripts} from '../tools/calls.js';
import {Package} from '../tools/package.js';
import {Steps} from '../tools/steps.js';

export interface Source extends OtherManagers {
  /** The project's folder in the repository: '' or ending in a slash. */
  prefix: string;
  manifest: Options;
  scripts: Scripts;
  members: Member[];
  package: Package;
  steps: Steps;
  read: (file: string) => string | undefined;
}

export function scriptsOf(manifest: Options): Scripts {
  const entries = Object.entries(isObject(manifest.scripts) ? manifest.scripts : {});
  return Object.fromEntries(entries.filter(([, line]) => typeof line === 'string')) as Scripts;
}

export function sourceOf(snapshot: Snapshot): Source {
  const {otherManagers, files, prefix = '', members} = snapshot;
  const read = (file: string): string | undefined => (files.has(file) ? toText(files.get(file)!) : undefined);
  const manifest = parseJsonObject(read('package.json') ?? '{}', 'package.json');
  const scripts = scriptsOf(manifest);
  const steps = new Steps(scriptTasksOf(scripts));
  return {...otherManagers, prefix, manifest, scripts, members, package: new Package(snapshot, manifest), steps, read};
}

/** The way from the project to the top of the work tree, where Git starts hooks. */
export const topOf = ({prefix}: Pick<Source, 'prefix'>): string =>
  prefix.replace(/[^/]+\//g, '../').slice(0, -1) || '.';

/** The scripts of the workspace's packages that start a program, for messages. */
export function memberScriptsStarting({members}: Source, program: string): string[] {
  return members.flatMap(({folder, manifest}) =>
    Object.entries(scriptsOf(manifest)).flatMap(([name, line]) =>
      startsProgram(line, program) ? `the script "${name}" in ${folder}` : [],
    ),
  );
}

/** For a command that runs in another folder, whose package has scripts of its own. */
export function seenFromFolder(source: Source, folder = '.'): Source {
  const name = path.posix.join(folder, '.').replace(/\/$/, '');
  if (name === '.') return source;
  const scripts = scriptsOf(source.members.find((member) => member.folder === name)?.manifest ?? {});
  return {...source, scripts, steps: new Steps(scriptTasksOf(scripts))};
}
