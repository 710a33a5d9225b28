// Looks through aliases and package scripts, down to the tasks and commands that they run.
import type {Task} from '../setup/snapshot.js';
import type {TaskEntry} from '../setup/task-entries.js';
import {
  isUnfit,
  MANAGER,
  roleOfCommand,
  roleOfName,
  roleOfTask,
  runsPackages,
  toolOfCommand,
  withoutStarters,
  type Role,
} from './roles.js';
import {allCommandsIn, commandsIn, wordsIn} from './shell-line.js';
import {toolOfTask, type Tool} from './table.js';

export interface Step {
  /** How a hook would run it. */
  entry: TaskEntry;
  role: Role;
  tool?: Tool;
  /** For a command: its program and arguments. */
  words?: string[];
  /** What an alias or script runs. Undefined for a single task or command. */
  parts?: Step[];
  /** The parts cannot be run one by one. */
  isWhole?: boolean;
}

/** Looks up the tasks of one package. Each is expanded once, which also ends loops of aliases. */
export class Steps {
  readonly #tasks: Map<string, Task>;
  readonly #hasGruntfile: boolean;
  readonly #compilerEmits: boolean;
  readonly #expanded = new Map<string, Step>();

  /** `compilerEmits`: a bare `tsc` writes files. */
  constructor(tasks: Task[], compilerEmits: boolean) {
    this.#compilerEmits = compilerEmits;
    this.#tasks = new Map(tasks.map((task) => [task.name, task]));
    this.#hasGruntfile = tasks.some(({line}) => line === undefined);
  }

  has(name: string): boolean {
    return this.#tasks.has(name);
  }

  of(name: string): Step {
    if (!this.#expanded.has(name)) {
      this.#expanded.set(name, {entry: name, role: 'unknown'});
      this.#expanded.set(name, this.#expand(name));
    }
    return this.#expanded.get(name)!;
  }

  #expand(name: string): Step {
    const {line, members, calls} = this.#tasks.get(name) ?? {};
    if (line !== undefined) return this.#ofScript(name, line);
    const step = {entry: name, role: roleOfTask(name)};
    if (members) return {...step, parts: members.map((member) => this.of(member))};
    if (!calls?.length) return {...step, tool: toolOfTask(name)};
    return {...step, parts: [step, ...calls.map((call) => this.of(call))], isWhole: true};
  }

  #ofScript(name: string, line: string): Step {
    const script = name.slice('npm:'.length);
    const around = (prefix: string): Step[] =>
      this.has(`npm:${prefix}${script}`) ? [this.of(`npm:${prefix}${script}`)] : [];
    const separate = commandsIn(line);
    const commands = (separate ?? allCommandsIn(line)).flatMap((command) => this.#ofCommand(command));
    const role = roleOfName(script);
    // What a script such as "lint:own" runs is a linter, though we may not know it.
    const own = commands.map((step) =>
      /^(lint|types)$/.test(role) && step.words && step.role === 'unknown' ? {...step, role} : step,
    );
    return {entry: name, role, parts: [...around('pre'), ...own, ...around('post')], isWhole: !separate};
  }

  #ofCommand(command: string): Step[] {
    const entry = {run: command};
    const given = wordsIn(command);
    const words = withoutStarters(given);
    if (runsPackages(words)) return [{entry, role: 'packages', words}];
    const called = this.#calledBy(given) ?? this.#calledBy(words);
    if (!called) return [{entry, role: roleOfCommand(words, this.#compilerEmits), tool: toolOfCommand(words), words}];
    const parts = called.map((name) => this.of(name));
    // Flags and variables would be lost if the tasks ran alone.
    const isPlain = !given.some((word) => /^-|=/.test(word)) && called.every((name) => this.#canRun(name));
    const role = words.includes('--watch') ? 'endless' : 'unknown';
    return isPlain ? parts : [{entry, role, parts, isWhole: true}];
  }

  #canRun(name: string): boolean {
    return this.#hasGruntfile || this.has(name);
  }

  /** The Grunt tasks or scripts that a command starts, if that is what it does. */
  #calledBy([program = '', ...rest]: string[]): string[] | undefined {
    const names = rest.filter((word) => !word.startsWith('-'));
    if (program === 'grunt') return names.length > 0 ? names : ['default'];
    if (/^(run-[sp]|npm-run-all2?|concurrently)$/.test(program))
      return names.flatMap((pattern) => this.#scriptsLike(pattern));
    if (!MANAGER.test(program) && !(program === 'node' && rest[0] === '--run')) return undefined;
    const script = `npm:${names.find((word) => !/^run(-script)?$/.test(word))}`;
    return this.has(script) ? [script] : undefined;
  }

  #scriptsLike(pattern: string): string[] {
    const [start, end] = `npm:${pattern.replace(/^(npm|pnpm|yarn)(:| run | )/, '')}`.split(/\*+/);
    return [...this.#tasks.keys()].filter((name) =>
      end === undefined ? name === start : name.startsWith(start!) && name.endsWith(end),
    );
  }
}

/** The single tasks and commands in a step. */
export const leavesOf = (step: Step): Step[] => step.parts?.flatMap(leavesOf) ?? [step];

/** The same, except that an alias whose name shows it to be unfit, such as "build", counts as one. */
export function actionsOf(step: Step): Step[] {
  return step.parts && !isUnfit(step.role) ? step.parts.flatMap(actionsOf) : [step];
}

/** The largest pieces of a step in which every action is wanted. */
export function piecesOf(step: Step, isWanted: (action: Step) => boolean): Step[] {
  const actions = actionsOf(step);
  if (actions.length > 0 && actions.every(isWanted)) return [step];
  return step.isWhole || isUnfit(step.role) ? [] : (step.parts ?? []).flatMap((part) => piecesOf(part, isWanted));
}
