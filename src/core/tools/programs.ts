// Finds which programs of the table a project uses, and writes the task that runs each.
import path from 'node:path';
import semver from 'semver';
import {quoteForPeople} from '../../../runtime/model/quote.js';
import {packagesOf, textOf, type PackageJson} from '../setup/present.js';
import type {Snapshot} from '../setup/snapshot.js';
import type {TaskObject} from '../setup/task-entries.js';
import type {Step} from './steps.js';
import {packagesOfTool, TOOLS, type Tool, type Usage} from './table.js';

export interface Program {
  tool: Tool;
  entry: TaskObject;
  /** One of the project's scripts calls it. */
  isCalled: boolean;
}

/** The word after one of these is its value, and names no source. */
const TAKES_VALUE = /^(-[cipof]|--(config|ext|ignore.*|exclude.*|cache-location|output-file|project|rulesdir))$/;
const GLOB = /[*?{[]/;

export function versionOf(tool: Tool, {versions}: Snapshot, packageJson: PackageJson): string | undefined {
  const ranges = {...packageJson.dependencies, ...packageJson.devDependencies};
  const lowest = (range = '*'): string | undefined =>
    range !== '*' && semver.validRange(range) ? semver.minVersion(range)?.version : undefined;
  return packagesOfTool(tool)
    .map((name) => semver.valid(versions[name]) ?? lowest(ranges[name]))
    .find(Boolean);
}

function globOf(extensions: string[]): string {
  if (extensions.length === 0) return '**';
  return extensions.length === 1 ? `**/*.${extensions[0]}` : `**/*.{${extensions.join()}}`;
}

/** The files that one call of a tool covers. Undefined if that is the whole project. */
function scopeOf(args: string[], {names}: Usage, glob: string): string[] | undefined {
  const sources = args
    .filter((word, at) => !word.startsWith('-') && !TAKES_VALUE.test(args[at - 1] ?? ''))
    .map((word) => path.posix.normalize(word).replace(/\/$/, ''))
    // Prettier reads (a|b) as the extglob @(a|b).
    .map((word) => word.replace(/(?<![@?*+!])\((?=[^()]*\|)/g, '@('))
    .filter((word) => word === '.' || GLOB.test(word) || names.includes(word.split('/')[0]!))
    .filter((word) => !/^(#|\.\.)|<%/.test(word));
  if (sources.every((word) => word.startsWith('!')) || sources.includes('.')) return undefined;
  return sources.map((word) => (GLOB.test(word) || /[^/]\.\w+$/.test(word) ? word : `${word}/${glob}`));
}

/** A project that lints only src/ does not expect its other files to pass. */
function filesOf(tool: Tool, usage: Usage, calls: string[][]): string[] {
  const glob = globOf(tool.extensions?.(usage) ?? []);
  const scopes = tool.role === 'types' ? [] : calls.map((args) => scopeOf(args, usage, glob));
  if (scopes.length > 0 && scopes.every(Boolean)) return [...new Set(scopes.flatMap((scope) => scope!))];
  return glob === '**' ? [] : [glob];
}

function keptFlags(tool: Tool, usage: Usage, args: string[] = []): string[] {
  const wanted = tool.keeps?.(usage) ?? [];
  return args.flatMap((word, at) => {
    if (!wanted.includes(word.split('=')[0]!)) return [];
    return (word.includes('=') ? [word] : args.slice(at, at + 2)).map(quoteForPeople);
  });
}

function entryOf(tool: Tool, usage: Usage, calls: string[][]): TaskObject {
  const command = tool.command!(usage);
  if (tool.role === 'test' || tool.role === 'message') return {run: command};
  const files = filesOf(tool, usage, calls);
  // A project that always lints with --fix may rely on it, as when its linter undoes some of its formatter's work.
  const lintFixes = calls.length > 0 && calls.every((args) => args.includes('--fix'));
  const formats = tool.role === 'format' && !command.startsWith('biome lint');
  const words = [
    command,
    ...(lintFixes && tool.role === 'lint' ? ['--fix'] : []),
    ...keptFlags(tool, usage, calls[0]),
    ...(tool.role === 'types' ? [] : ['{files}']),
  ];
  return {
    run: words.join(' '),
    ...(files.length > 0 && {files: files.length === 1 ? files[0] : files}),
    ...((formats || words.includes('--fix')) && {fix: true}),
    cache: true,
  };
}

/** `commands` are all those in the project's scripts. */
export function findPrograms(snapshot: Snapshot, packageJson: PackageJson, commands: Step[]): Program[] {
  const packages = packagesOf(packageJson);
  const callsOf = (tool: Tool): string[][] =>
    commands.flatMap((step) => (step.words?.[0] === tool.name ? [step.words.slice(1)] : []));
  const isDependency = (tool: Tool): boolean => packagesOfTool(tool).some((name) => packages.includes(name));
  const hasConfig = ({config, key}: Tool): boolean =>
    snapshot.names.some((name) => config?.test(name)) || (key !== undefined && key in packageJson);
  const isSure = (tool: Tool): boolean => callsOf(tool).length > 0 || (isDependency(tool) && hasConfig(tool));

  const runnable = TOOLS.filter((tool) => tool.command);
  const hasOtherFormatter = (tool: Tool): boolean =>
    runnable.some((other) => other !== tool && other.role === 'format' && isSure(other));
  const isLikely = (tool: Tool): boolean =>
    Boolean(tool.needsNoConfig) && isDependency(tool) && !(tool.role === 'format' && hasOtherFormatter(tool));

  const found = runnable.filter((tool) => isSure(tool) || isLikely(tool));
  return found
    .filter((tool) => !found.some(({name}) => name === tool.givesWayTo))
    .map((tool) => {
      const calls = callsOf(tool);
      const usage: Usage = {
        version: versionOf(tool, snapshot, packageJson),
        words: calls.flat(),
        packages,
        names: snapshot.names,
        hasReferences: /"references"\s*:\s*\[\s*\{/.test(textOf(snapshot, 'tsconfig.json') ?? ''),
        hasOtherFormatter: hasOtherFormatter(tool),
      };
      return {tool, entry: entryOf(tool, usage, calls), isCalled: calls.length > 0};
    });
}
