// The types of the githooks section. The generator's docs/options.md and docs/tasks.md explain each field.

/** Adds our tasks to Grunt. */
declare function githooks(grunt: unknown): void;
export = githooks;

declare namespace githooks {
  type OneOrMore<Item> = Item | Item[];
  type Condition = 'merge' | 'rebase' | `branch:${string}`;

  /** A package script, with any flags for it. */
  export type Script = `npm:${string}`;

  /** A task can have these, and a hook, a target or the section can give their defaults. */
  export interface TaskDefaults {
    /** Stage what the task rewrites. */
    fix?: boolean;
    /** `false` runs it in the work tree, and not in the private copy. */
    isolate?: boolean;
    /** Remember a pass, and do not run again on the same content. */
    cache?: boolean;
    /** Show the output only if it fails. */
    quiet?: boolean;
    /** Pass if every problem was there before. */
    onlyNew?: boolean;
    deletions?: boolean;
    /** Globs. It runs only if a changed file matches. */
    files?: OneOrMore<string>;
    /** The folder to run in, or a glob of folders. */
    cwd?: string;
    env?: Record<string, string | number | boolean>;
    /** In seconds. */
    timeout?: number;
    /** Give it the terminal. */
    interactive?: boolean;
    only?: OneOrMore<Condition>;
    skip?: OneOrMore<Condition>;
  }

  export interface TaskFields extends TaskDefaults {
    name?: string;
    /** Globs. Its result depends on no other file, so it is due and cached by these alone. */
    inputs?: OneOrMore<string>;
    /** The ignored paths that it builds, relative to its folder. They are kept, and built again only when needed. */
    outputs?: OneOrMore<string>;
  }

  /** A name is that of a package script, as in "npm:test", or of a Grunt task. In `run`, {files} stands for the changed files, and {base} for the commit that they are compared with. */
  export type Task<Name = Script> = Name | (TaskFields & ({run: string; task?: never} | {task: Name; run?: never}));
  export type Tasks<Name = Script> = Name | (Task<Name> | `-${string}`)[];

  export interface Options<Name = Script> extends TaskDefaults {
    tasks?: Tasks<Name>;
    taskNames?: Tasks<Name>;
    /** Names in hooks/checks/. */
    checks?: OneOrMore<string>;
    /** Run the tasks side by side. */
    parallel?: boolean;
    /** The ignored folders that the private copy gets. */
    generated?: boolean | OneOrMore<string>;
    /** More ignored paths that tasks need in the private copy. */
    link?: OneOrMore<string>;
    template?: OneOrMore<string>;
    hashbang?: string;
    command?: string;
    args?: OneOrMore<string>;
    /** A failing task does not refuse. */
    preventExit?: boolean;
    dest?: string;
    startMarker?: string;
    endMarker?: string;
    maxFileSize?: number | string;
    messagePattern?: string | RegExp;
    issuePattern?: string | RegExp;
    branches?: OneOrMore<string>;
    accessList?: string;
  }

  /** The build writes the names of Git's hooks here. */
  export type HookName = string;

  export type Target<Name = Script> = {options?: Options<Name>} & {
    [Hook in HookName]?: boolean | Tasks<Name> | Options<Name>;
  };

  /** `options`, and targets under names of your choice. */
  export interface Config<Name = Script> {
    options?: Options<Name>;
    [target: string]: Target<Name> | (Options<Name> & {options?: never}) | undefined;
  }

  /** The section of a Gruntfile, which can name Grunt's tasks too. */
  export type GruntConfig = Config<string>;
}
