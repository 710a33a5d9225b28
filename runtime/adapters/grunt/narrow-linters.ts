// Keeps JSHint and ESLint to the staged files of a folder that they are given. Naming those files
// would defeat their ignore lists, so each linter is asked which of them it would have read.
// A linter that we do not know reads the whole folder, which is slower but just as right.
import path from 'node:path';
import {loadModule} from '../../system/modules.js';
import {isFolder, type StagedFiles} from './staged-files.js';

interface JsHint {
  gather(options: unknown): string[];
}

/** ESLint with eslint.config.js. */
interface FlatEslint {
  lintFiles(sources: string | string[]): Promise<unknown[]>;
  isPathIgnored(file: string): Promise<boolean>;
}

/** ESLint with .eslintrc. */
interface OlderEslint {
  executeOnFiles(sources: string | string[]): unknown;
  isPathIgnored(file: string): boolean;
  getConfigForFile(file: string): unknown;
}

type Undo = () => void;

function loadedExports<Exports>(ending: RegExp): Exports[] {
  const files = Object.keys(loadModule.cache).filter((file) => ending.test(file.replaceAll('\\', '/')));
  return files.map((file) => loadModule.cache[file]!.exports as Exports);
}

function replaceMethod<Owner, Name extends keyof Owner>(owner: Owner, name: Name, method: Owner[Name]): Undo {
  const original = owner[name];
  owner[name] = method;
  return () => (owner[name] = original);
}

/** Splits sources into files that are named, and the staged files within folders. */
function splitSources(sources: string | string[], {present}: StagedFiles): {named: string[]; inFolders: string[]} {
  const named = [sources].flat().filter((source) => !isFolder(source));
  const folders = [sources].flat().filter(isFolder);
  const prefixes = folders.map((folder) => path.join(path.resolve(folder), path.sep));
  return {named, inFolders: [...present].filter((file) => prefixes.some((prefix) => file.startsWith(prefix)))};
}

function narrowJsHint(jshint: JsHint, {present}: StagedFiles): Undo {
  const {gather} = jshint;
  return replaceMethod(jshint, 'gather', (options) =>
    gather(options).filter((file) => present.has(path.resolve(file))),
  );
}

function narrowFlatEslint(prototype: FlatEslint, staged: StagedFiles): Undo {
  const {lintFiles} = prototype;
  return replaceMethod(prototype, 'lintFiles', async function (this: FlatEslint, sources) {
    const {named, inFolders} = splitSources(sources, staged);
    for (const file of inFolders) if (!(await this.isPathIgnored(file))) named.push(file);
    // Given no files, it would lint the whole project.
    return named.length > 0 ? lintFiles.call(this, named) : [];
  });
}

/** In a folder, it reads the files of its `extensions`, or else .js files and those that an override names. */
function isReadByOlderEslint(eslint: OlderEslint, file: string, extensions?: string[]): boolean {
  if (eslint.isPathIgnored(file)) return false;
  if (extensions) return extensions.some((extension) => file.endsWith(extension.replace(/^\.?/, '.')));
  const configOf = (name: string): string => JSON.stringify(eslint.getConfigForFile(name));
  return file.endsWith('.js') || configOf(file) !== configOf(`${file}.named-by-no-override`);
}

function narrowOlderEslint(prototype: OlderEslint, staged: StagedFiles, extensions?: string[]): Undo {
  const {executeOnFiles} = prototype;
  return replaceMethod(prototype, 'executeOnFiles', function (this: OlderEslint, sources) {
    const {named, inFolders} = splitSources(sources, staged);
    const read = inFolders.filter((file) => isReadByOlderEslint(this, file, extensions));
    return executeOnFiles.call(this, [...named, ...read]);
  });
}

/** Narrows the linters that Grunt has loaded, until the result is called. `extensions` is the target's option. */
export function narrowLinters(staged: StagedFiles, extensions?: string[]): Undo {
  type Classes<Instance> = Record<string, {prototype: Instance; configType?: string} | undefined>;
  const flat = loadedExports<Classes<FlatEslint>>(/\/eslint\/lib\/eslint\/(flat-)?eslint\.js$/).flatMap(
    ({ESLint, FlatESLint}) => (ESLint?.configType === 'flat' ? ESLint : (FlatESLint ?? [])),
  );
  const older = loadedExports<Classes<OlderEslint>>(/\/eslint\/lib\/cli-engine\/cli-engine\.js$/).flatMap(
    ({CLIEngine}) => CLIEngine ?? [],
  );
  const undos = [
    ...loadedExports<JsHint>(/\/jshint\/src\/cli\.js$/).map((jshint) => narrowJsHint(jshint, staged)),
    ...flat.map(({prototype}) => narrowFlatEslint(prototype, staged)),
    ...older.map(({prototype}) => narrowOlderEslint(prototype, staged, extensions)),
  ];
  return () => undos.forEach((undo) => undo());
}
