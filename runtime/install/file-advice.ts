// Holds a task's paths against the repository. Globs that match nothing keep it from ever running.
import path from 'node:path';
import type {Binding} from '../model/config/bindings.js';
import {describeHook} from '../model/git-hooks.js';
import {globsOf} from '../model/globs/globs.js';
import {exactMatcherOf, matcherOf} from '../model/globs/match.js';
import {foldersOf, seenFrom, upwards} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import {inputMatcherOf, outputsOf} from '../model/tasks/inputs.js';
import type {Task} from '../model/tasks/task.js';
import {configName} from '../model/wording.js';
import {whyNotIn} from '../run/run-tasks.js';
import {askGit, cleanEnv, splitRecords, type Project} from '../system/git/git.js';

/** The files that Git sees, from the top of the work tree. They are listed when first needed. */
export function filesOnDemand({repository}: Project): () => string[] {
  let names: string[] | undefined;
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  return () => (names ??= splitRecords(askGit(list, {cwd: repository.top, env: cleanEnv()}) ?? ''));
}

/** The folders that a task's `cwd` matches, relative to the project. */
export function foldersMatching(cwd: string, prefix: string, files: string[]): string[] {
  return [...foldersOf(files)].filter(exactMatcherOf(cwd, prefix)).map((folder) => seenFrom(prefix, folder) || '.');
}

/** Other tools take "*.js" to mean every folder. Here it means one. */
function depthAdvice(pattern: string, prefix: string, files: () => string[]): string[] {
  if (pattern.includes('/')) return [];
  const [, negation = '', glob = ''] = /^(!(?!\())?(.*)/s.exec(pattern)!;
  if (files().some(matcherOf([glob], prefix))) return [];
  const deeper = files().find(matcherOf([`**/${glob}`], prefix));
  if (deeper === undefined) return [];
  return [
    `"${pattern}" matches only beside ${configName()}, where no file fits it. ` +
      `To match ${seenFrom(prefix, deeper)} too, write "${negation}**/${glob}".`,
  ];
}

/** Gives the hook's outputs, from the top of the work tree. Throws on one that a build could not have to itself. */
function checkedOutputs({target, hook, tasks}: Binding, {dir, prefix}: Project, files: () => string[]): string[] {
  const built = tasks.flatMap((task) => {
    const folders = task.outputs && task.cwd !== undefined ? foldersMatching(task.cwd, prefix, files()) : ['.'];
    return folders
      .filter((folder) => task.outputs && !whyNotIn(path.resolve(dir, folder), task))
      .flatMap((folder) => outputsOf({task, folder}, prefix).map((output) => ({output, name: task.name})));
  });
  const seen = new Set(built.length > 0 ? ['.', ...files(), ...foldersOf(files())] : []);
  const builders = new Map<string, string>();
  for (const {output, name} of built.sort((one, other) => one.output.length - other.output.length)) {
    const refuse = (cause: string, fix: string): never => {
      throw new Problem(
        `githooks.${target}, ${hook}: the output ${seenFrom(prefix, output) || '.'} of "${name}" ${cause}.`,
        fix,
      );
    };
    if (!describeHook(hook).isolated)
      refuse('needs the private copy, which this hook does not use', 'Remove "outputs".');
    if (!`${output}/`.startsWith(prefix) || /^\.\.(\/|$)|(^|\/)\.git(\/|$)/i.test(output))
      refuse('lies outside the project', "Give a path within it, relative to the task's folder.");
    if (seen.has(output))
      refuse(
        'has files that are tracked, or not ignored',
        'Name only what the task builds, and add that to .gitignore.',
      );
    const other = upwards(output).find((above) => builders.has(above));
    if (other)
      refuse(`overlaps ${seenFrom(prefix, other)} of "${builders.get(other)}"`, 'Give each task paths of its own.');
    builders.set(output, name);
  }
  return [...builders.keys()];
}

/** An input may also be an ignored file, or the output of a build that has yet to run. */
function inputAdvice(task: Task, {prefix, repository}: Project, files: () => string[], outputs: string[]): string[] {
  const listIgnored = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const matchesNothing = (glob: string): boolean => {
    const isInput = inputMatcherOf({...task, inputs: [glob]}, prefix);
    if (files().some((name) => isInput(name, false))) return false;
    const ignored = splitRecords(askGit(listIgnored, {cwd: repository.top, env: cleanEnv()}) ?? '');
    // Any folder could hold a match for "**/*.tss".
    const mayHold = (folder: string): boolean => isInput(folder.replace(/\/$/, ''), !glob.startsWith('**'));
    return (
      !outputs.some(mayHold) && !ignored.some((name) => (name.endsWith('/') ? mayHold(name) : isInput(name, false)))
    );
  };
  return (task.inputs ?? [])
    .filter((glob) => globsOf([glob], prefix).exclude.length === 0 && matchesNothing(glob))
    .map(
      (glob) =>
        `"${glob}" in the "inputs" of "${task.name}" matches no file. Globs start beside ${configName()}, also under "cwd".`,
    );
}

export function fileAdvice(binding: Binding, project: Project, files: () => string[]): string[] {
  const {target, hook, files: patterns, tasks} = binding;
  const {prefix} = project;
  const outputs = checkedOutputs(binding, project, files);
  const lost = tasks.filter(({cwd}) => cwd !== undefined && foldersMatching(cwd, prefix, files()).length === 0);
  return [
    ...[...patterns, ...tasks.flatMap((task) => task.files)].flatMap((pattern) => depthAdvice(pattern, prefix, files)),
    ...tasks.flatMap((task) => inputAdvice(task, project, files, outputs)),
    ...lost.map(
      ({name, cwd}) => `the "cwd" of "${name}", ${cwd}, matches no folder in the repository. Correct the path.`,
    ),
  ].map((advice) => `githooks.${target}, ${hook}: ${advice}`);
}
