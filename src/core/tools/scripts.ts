// Turns the aliases and scripts that are meant as checks into tasks.
import {withFields, type TaskEntry} from '../setup/task-entries.js';
import {callOf} from './calls.js';
import {globOf, narrowed} from './narrow.js';
import type {Package} from './package.js';
import {isCheck, isStyle, jobsOf, type Role} from './roles.js';
import {leavesOf, unfitIn, type ScriptNode, type Steps} from './steps.js';
import {toolOfProgram, wordsOf} from './table.js';

/** A script with one of these words in its name may be a check. One that fixes comes after one that does not. */
const CHECK_NAME = /lint|check|format|fmt|style|spell|type|test|verify|validate|fix/;
const NOT_A_CHECK = /^(pre(?!tt)|post)|staged|commit|changed|build|gen|update|report|inspect/;
const FIXES = /fix|write|^(format|fmt)$/;
const TESTS = ['test', 'npm:test', 'npm:test:unit', 'npm:test:run', 'npm:test:ci'];

/** Such as "biome format" and "biome lint". No two scripts need do the same job. */
export function jobsIn(step: ScriptNode): string[] {
  return leavesOf(step).flatMap(({tool, command, role}) => {
    const args = command && callOf(command.words, {}).args;
    return tool && role !== 'build' ? jobsOf(tool, args).map((job) => `${tool.name} ${job}`) : [];
  });
}

/** An empty alias is not known to be anything. */
const consistsOf = (step: ScriptNode, test: (leaf: ScriptNode) => unknown): boolean =>
  leavesOf(step).length > 0 && leavesOf(step).every(test);

/** Whether a step reads only the project's files, so that a pass can be remembered. */
export const isKnownCheck = (step: ScriptNode): boolean =>
  consistsOf(
    step,
    ({tool, role, command}) => tool && command?.isSimple !== false && (isStyle(role) || role === 'types'),
  );

export const rewrites = (step: ScriptNode): boolean =>
  leavesOf(step).some(({tool, command}) => {
    const has = (list?: string): boolean => wordsOf(list).some((word) => command?.words.includes(word));
    return has(tool?.fixes) || (tool?.name === 'oxfmt' && !has(tool.checks));
  });

/** A step as a task, with the fields that its tools call for. */
export function taskOf(step: ScriptNode, entry: TaskEntry = step.entry): ScriptNode {
  const jobs = jobsIn(step);
  const isOnlyTypes = consistsOf(step, ({role, tool}) => role === 'types' && tool?.reads);
  const fields = {
    ...(isOnlyTypes && {files: globOf(wordsOf(leavesOf(step)[0]!.tool!.reads))}),
    ...(isStyle(step.role) && rewrites(step) && {fix: true}),
    ...(isKnownCheck(step) && {cache: true}),
    ...(step.role !== 'test' && jobs.some((job) => / (lint|types)$/.test(job)) && {onlyNew: true}),
  };
  return {...step, entry: Object.keys(fields).length > 0 ? withFields(entry, fields) : entry};
}

/** A script that runs whole costs as much as its dearest part. */
function roleOfWhole(step: ScriptNode): Role {
  const roles = [step.role, ...(step.parts ?? []).map(roleOfWhole)];
  return (['test', 'types', 'lint', 'format'] as const).find((role) => roles.includes(role)) ?? step.role;
}

/** Picks from the scripts of one package, and keeps count of what is done and what is left out. */
export class Picker {
  readonly tasks: ScriptNode[] = [];
  readonly leftOut: ScriptNode[] = [];
  readonly #steps: Steps;
  readonly #package: Package;
  readonly #done: Set<string>;
  readonly #seen = new Set<ScriptNode>();

  /** `done` are the jobs that other tasks do already. */
  constructor(steps: Steps, pkg: Package, done: string[]) {
    this.#steps = steps;
    this.#package = pkg;
    this.#done = new Set(done);
    const scripts = Object.keys(steps.scripts)
      .filter((name) => (CHECK_NAME.test(name) || toolOfProgram(name)) && !NOT_A_CHECK.test(name))
      .sort((one, other) => Number(FIXES.test(one)) - Number(FIXES.test(other)) || one.length - other.length)
      .map((name) => `npm:${name}`);
    const lacks = (role: Role): boolean => !this.tasks.some((task) => task.role === role);

    const types = scripts.filter((name) => steps.of(name).role === 'types');
    for (const name of types) if (lacks('types')) this.#take(name);
    this.#take(steps.has('lint') ? 'lint' : 'npm:lint');
    for (const name of TESTS) if (lacks('test')) this.#take(name);
    // Any other script counts only for a tool that we know, and that has not run yet.
    for (const name of [...scripts, 'default']) {
      const isWanted = (task: ScriptNode): boolean => isStyle(task.role) || (task.role === 'types' && lacks('types'));
      this.#take(name, (task) => isWanted(task) && (jobsIn(task).length > 0 || name === 'default'));
    }
  }

  /** The same tool on other folders, as in "lint:client" beside "lint:server", has work of its own. */
  #isElsewhere(task: ScriptNode): boolean {
    const topsOf = ({entry}: ScriptNode): string[] =>
      [withFields(entry, {}).files ?? '**'].flat().map((glob) => String(glob).split('/')[0]!);
    const same = this.tasks.filter(({tool}) => tool && tool === task.tool).flatMap(topsOf);
    const tops = topsOf(task);
    return same.length > 0 && !/[*{]/.test([...same, ...tops].join()) && !tops.some((top) => same.includes(top));
  }

  #isNew(task: ScriptNode, isUsualScript: boolean): boolean {
    const jobs = jobsIn(task);
    const hasOwnStep = leavesOf(task).some((leaf) => jobsIn(leaf).length === 0 && !this.#seen.has(leaf));
    return (
      jobs.some((job) => !this.#done.has(job)) ||
      this.#isElsewhere(task) ||
      (hasOwnStep && (isUsualScript || jobs.length === 0))
    );
  }

  /** `isWanted` picks from a script that is not one of the usual ones. What that leaves out is not worth a word. */
  #take(name: string, isWanted?: (task: ScriptNode) => boolean): void {
    if (!this.#steps.has(name)) return;
    const all = this.#tasksIn(this.#steps.of(name), isWanted ? [] : this.leftOut);
    for (const task of all.filter((one) => this.#isNew(one, !isWanted) && (isWanted?.(one) ?? true))) {
      if (!this.tasks.some(({entry}) => JSON.stringify(entry) === JSON.stringify(task.entry))) this.tasks.push(task);
      // A push is too late for a linter that can run on the staged files.
      const covered = isStyle(task.role) ? jobsIn(task) : jobsIn(task).filter((job) => !/ (lint|format)$/.test(job));
      for (const job of covered) this.#done.add(job);
      for (const leaf of leavesOf(task)) this.#seen.add(leaf);
    }
  }

  #narrowed(step: ScriptNode): ScriptNode | undefined {
    const {tool, command, role} = step;
    const entry = tool && command && narrowed(tool, command, role === 'format', this.#package);
    return entry && taskOf(step, entry);
  }

  /** A part that prepares for others, or that we cannot run in a better way, keeps its script in one piece. */
  #standsAlone(part: ScriptNode): boolean {
    if (part.parts || !part.command) return isCheck(roleOfWhole(part));
    return isStyle(part.role) ? this.#narrowed(part) !== undefined : isCheck(part.role) && part.command.isSimple;
  }

  #tasksIn(step: ScriptNode, leftOut: ScriptNode[]): ScriptNode[] {
    const unfit = unfitIn(step);
    const whole = unfit ? [] : [taskOf({...step, role: roleOfWhole(step)})].filter(({role}) => isCheck(role));
    const parts = step.isWhole || unfit === step ? [] : (step.parts ?? []).filter((part) => !isEcho(part));
    if (parts.length === 0) {
      if (unfit) leftOut.push(step);
      return !unfit && this.#narrowed(step) ? [this.#narrowed(step)!] : whole;
    }
    // What follows a browser's tests or another package's script does not depend on them.
    const isApart = (part: ScriptNode): boolean => this.#standsAlone(part) || /^(browser|packages)$/.test(part.role);
    const end = [...parts.map(isApart), false].indexOf(false);
    const unfitParts: ScriptNode[] = [];
    const pieces = parts.slice(0, end).flatMap((part) => this.#tasksIn(part, unfitParts));
    if (unfit) {
      const isNamed = end === parts.length && pieces.length > 0;
      leftOut.push(...(isNamed ? unfitParts : [step]));
      return pieces;
    }
    if (end < parts.length)
      return isStyle(whole[0]?.role ?? 'unknown') ? whole : [...pieces.filter(isStyleTask), ...whole];
    // By name, a script gets the variables of its package manager, and follows later edits.
    const isOneKind = pieces.every(({role}) => role === whole[0]?.role && !isStyle(role));
    return isOneKind ? whole : pieces;
  }
}

const isEcho = ({command}: ScriptNode): boolean => command?.words[0] === 'echo' && command.isSimple;
export const isStyleTask = ({role}: ScriptNode): boolean => isStyle(role);
