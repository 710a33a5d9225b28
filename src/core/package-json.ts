// Our part of package.json: two dev dependencies, and the script that installs the hooks.
import semver from 'semver';
import type {Draft} from './draft.js';
import {PLUGIN} from './gruntfile-removal.js';
import {packagesOf, type PackageJson} from './present.js';
import type {Snapshot} from './snapshot.js';
import {editJson} from './syntax/data.js';

const FILE = 'package.json';
const NEW_PACKAGE = '{\n  "private": true\n}\n';
const VERSIONS = {grunt: '^1.6.1', handlebars: '^4.7.8', coffeescript: '^1.12.7'};
const FIELDS = ['dependencies', 'devDependencies', 'optionalDependencies', 'peerDependencies'];
const SCRIPTS = ['postinstall', 'prepare'];

/** The file may be absent: from a Docker layer, or from the project's published package. */
const GUARD = `node -e "fs.existsSync('hooks/lib/postinstall.cjs') && require('./hooks/lib/postinstall.cjs')"`;
const OUR_COMMAND = /node -e "[^"]*hooks\/lib\/postinstall\.cjs[^"]*" grunt githooks[\w:.-]*/;
const CLASSIC_COMMAND =
  /(?<=^|&& |; )(?:npx |(?:\.\/)?node_modules\/\.bin\/)?(grunt githooks[\w:.-]*)(?=$| &&|;| \|\|)/;

const read = (draft: Draft): PackageJson => JSON.parse(draft.read(FILE)!) as PackageJson;
const groupOf = (draft: Draft, field: string): Record<string, string> | undefined =>
  read(draft)[field] as Record<string, string> | undefined;

/** Sets or removes `field.key`. New dependencies go in alphabetical order, as npm has them. */
function set(draft: Draft, field: string, key: string, value: string | undefined): void {
  const group = groupOf(draft, field);
  if (group?.[key] === value) return;
  const before =
    field === 'scripts' ? undefined : Object.keys(group ?? {}).find((other) => other.localeCompare(key, 'en') > 0);
  const isLast = value === undefined && Object.keys(group ?? {}).length === 1;
  const edit = isLast
    ? {path: [field]}
    : group
      ? {path: [field, key], value, before}
      : {path: [field], value: {[key]: value}};
  draft.write(FILE, editJson(draft.read(FILE)!, [edit]));
}

function fieldOf(draft: Draft, name: string): string | undefined {
  return FIELDS.slice(0, 2).find((field) => groupOf(draft, field)?.[name] !== undefined);
}

function addDependency(draft: Draft, name: keyof typeof VERSIONS): void {
  if (fieldOf(draft, name)) return;
  set(draft, 'devDependencies', name, VERSIONS[name]);
  draft.added.add(name);
}

export function removeDependency(draft: Draft, name: string): boolean {
  const fields = FIELDS.filter((field) => groupOf(draft, field)?.[name] !== undefined);
  for (const field of fields) set(draft, field, name, undefined);
  return fields.length > 0;
}

function raiseGrunt(draft: Draft, snapshot: Snapshot): void {
  const field = fieldOf(draft, 'grunt')!;
  const range = groupOf(draft, field)!.grunt!;
  const oldest = /\.cjs$/i.test(snapshot.gruntfile ?? '.cjs') ? '1.6.0' : '1.0.1';
  const isInstalledOld =
    snapshot.installedGrunt !== undefined &&
    semver.satisfies(snapshot.installedGrunt, range) &&
    semver.lt(snapshot.installedGrunt, oldest);
  if (!semver.validRange(range) || (semver.intersects(range, `>=${oldest}`) && !isInstalledOld)) return;

  set(draft, field, 'grunt', VERSIONS.grunt);
  draft.notes.push(`Grunt ${range} is too old for the hooks, so it was raised to ${VERSIONS.grunt}.`);
  const hasPlugins = packagesOf(read(draft)).some((name) => /(^|[/-])grunt-/.test(name) && name !== PLUGIN);
  if (hasPlugins && snapshot.manager === 'npm' && !semver.intersects(range, '>=1.0.0')) {
    set(draft, 'overrides', 'grunt', '$grunt');
    draft.notes.push(
      'Plugins of that age often insist on Grunt 0.4. An "overrides" entry lets npm install them all the same.',
    );
  }
  // Grunt used to bring it along.
  if ([snapshot.gruntfile, ...snapshot.configFiles].some((name) => name?.endsWith('.coffee')))
    addDependency(draft, 'coffeescript');
}

function withoutOurs(line: string): string | undefined {
  const ours = OUR_COMMAND.source;
  return line.replace(new RegExp(` && ${ours}|${ours}( && )?`), '') || undefined;
}

function withOurs(line: string | undefined): string {
  const ours = `${GUARD} grunt githooks`;
  if (!line?.trim()) return ours;
  if (OUR_COMMAND.test(line)) return line;
  if (CLASSIC_COMMAND.test(line)) return line.replace(CLASSIC_COMMAND, (_, command: string) => `${GUARD} ${command}`);
  // After these, nothing would run, or not in the project's folder.
  return /\b(cd|pushd|exit|exec)\b|#|[&;]\s*$/.test(line) ? `${ours} && ${line}` : `${line} && ${ours}`;
}

/** The script that installs the hooks now, if one does. */
function presentScript({scripts = {}}: PackageJson): string | undefined {
  return SCRIPTS.find((name) => OUR_COMMAND.test(scripts[name] ?? '') || CLASSIC_COMMAND.test(scripts[name] ?? ''));
}

function addScript(draft: Draft, wished: string | undefined): void {
  const manifest = read(draft);
  const {scripts = {}} = manifest;
  const present = presentScript(manifest);
  // Husky rewrites its folder, so we must come after it. npm runs prepare last.
  const afterHusky = /\bhusky\b/.test(scripts.prepare ?? '');
  const script = afterHusky ? 'prepare' : (wished ?? present ?? 'postinstall');
  if (present && present !== script) set(draft, 'scripts', present, withoutOurs(withOurs(scripts[present])));

  const line = scripts[script];
  const isBeforeHusky =
    line !== undefined && line.search(OUR_COMMAND) !== -1 && line.search(OUR_COMMAND) < line.search(/\bhusky\b/);
  const rest = isBeforeHusky ? withoutOurs(line) : line;
  set(
    draft,
    'scripts',
    script,
    /\bhusky\b/.test(rest ?? '') && !OUR_COMMAND.test(rest!) ? `${rest} && ${withOurs(undefined)}` : withOurs(rest),
  );

  if (present === script) return;
  if (afterHusky)
    draft.notes.push('The hooks are installed from "prepare", after husky, whose own hooks keep running first.');
  else if (!wished && !manifest.private) {
    draft.notes.push(
      'This package is not private, and "postinstall" also starts for those who install it (it does nothing there). To spare them, run again with --script prepare.',
    );
  }
}

export function addToPackageJson(draft: Draft, snapshot: Snapshot, script: string | undefined): void {
  if (draft.read(FILE) === undefined) {
    draft.write(FILE, NEW_PACKAGE);
    draft.added.add(FILE);
  }
  addScript(draft, script);
  addDependency(draft, 'grunt');
  addDependency(draft, 'handlebars');
  raiseGrunt(draft, snapshot);
}

export function removeFromPackageJson(draft: Draft, dependencies: string[], wasAdded: boolean): void {
  if (draft.read(FILE) === undefined) return;
  for (const [name, line] of Object.entries(read(draft).scripts ?? {})) {
    if (OUR_COMMAND.test(line)) set(draft, 'scripts', name, withoutOurs(line));
  }
  for (const name of dependencies) set(draft, 'devDependencies', name, undefined);
  if (wasAdded && draft.read(FILE) === NEW_PACKAGE) draft.remove(FILE);
}
