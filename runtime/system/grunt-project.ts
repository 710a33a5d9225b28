// Finds a project's Gruntfile or config, and its own copies of Grunt and of our runtime.
import fs from 'node:fs';
import path from 'node:path';
import {upwards} from '../model/paths.js';
import {listFolder} from './files.js';
import {CONFIG_FILE, RUNTIME_PACKAGE} from '../model/shape.js';

/** Those that Grunt loads itself, and those for which its command line first loads a compiler. */
const PLAIN_EXTENSIONS = ['js', 'cjs', 'coffee'];
const COMPILED_EXTENSIONS =
  'babel.js buble.js cirru cjsx co coffee.md eg iced iced.md jsx litcoffee liticed ls ts wisp'.split(' ');
const EXTENSIONS = [...PLAIN_EXTENSIONS, ...COMPILED_EXTENSIONS];

export function findGruntfile(folder: string): string | undefined {
  const names = listFolder(folder);
  return EXTENSIONS.map((extension) => names.find((name) => name.toLowerCase() === `gruntfile.${extension}`)).find(
    Boolean,
  );
}

export function needsGruntCli(gruntfile: string): boolean {
  return COMPILED_EXTENSIONS.some((extension) => gruntfile.toLowerCase().endsWith(`.${extension}`));
}

export function findPackage(folder: string, name: string): string | undefined {
  return upwards(folder)
    .map((above) => path.join(above, 'node_modules', name))
    .find((candidate) => fs.existsSync(path.join(candidate, 'package.json')));
}

/** Node's arguments for Grunt's command line. With Gruntfile.cjs on Node 24, it warns of its own code. */
export function gruntCliArguments(gruntFolder: string): string[] {
  return ['--no-deprecation', path.join(gruntFolder, 'bin', 'grunt')];
}

/** PATH with the commands of the project's packages first. */
export function searchPath(folder: string, rest = process.env.PATH): string {
  const bins = upwards(folder).map((above) => path.join(above, 'node_modules', '.bin'));
  return [...bins.filter(fs.existsSync), rest].join(path.delimiter);
}

export const isStandalone = (folder: string): boolean => fs.existsSync(path.join(folder, CONFIG_FILE));

export const isVendored = (folder: string): boolean => fs.existsSync(path.join(folder, 'hooks/lib/installer.cjs'));

/** A branch that has our hooks has one of these. */
export const SCAFFOLD_FILES = ['hooks/lib/githooks.cjs', CONFIG_FILE];

export const scaffoldFileOf = (folder: string): string => SCAFFOLD_FILES[Number(isStandalone(folder))]!;

/** Old branches and those such as gh-pages have none. */
export function hasScaffold(folder: string): boolean {
  return fs.existsSync(path.join(folder, scaffoldFileOf(folder)));
}

/** Node's arguments for one of our commands, through the project's own front end. Undefined if that is not installed. */
export function commandArguments(folder: string, command: string, args: string[] = []): string[] | undefined {
  if (isStandalone(folder)) {
    const runtime = isVendored(folder) ? path.join(folder, 'hooks') : findPackage(folder, RUNTIME_PACKAGE);
    return runtime ? [path.join(runtime, 'lib', 'installer.cjs'), command, ...args] : undefined;
  }
  const grunt = findPackage(folder, 'grunt');
  const task = [command === 'install' ? 'githooks' : `githooks-${command}`, ...args].join(':');
  return grunt ? [...gruntCliArguments(grunt), task] : undefined;
}
