// What the generator knows of a project. src/project reads it; the core only looks at it.
import type {Watch} from '../../runtime/model/watch-list.js';

export type Section = Record<string, unknown>;
export type Language = 'node' | 'sh';

export interface Task {
  name: string;
  /** It has targets with files, so `staged:` can narrow it. */
  hasFiles?: boolean;
  /** The tasks of an alias. */
  members?: string[];
}

/** The result of loading the Gruntfile. */
export interface Loaded {
  tasks: Task[];
  configKeys: string[];
  section?: Section;
}

export interface Snapshot {
  root: string;
  /** The project's folder within its repository. Undefined outside one. */
  prefix?: string;
  /** Every file that the plan may read or change, by its path from the root. */
  files: Map<string, Buffer>;
  gruntfile?: string;
  /** Other files that may hold Grunt config or tasks. */
  configFiles: string[];
  loaded?: Loaded;
  manager: string;
  /** The manifests found, each with its command. */
  manifests: Watch[];
  installedGrunt?: string;
  /** Which of our paths Git ignores. Folders end in a slash. */
  ignored: string[];
  usesFlatEslint: boolean;
}

/** Our own files, by their path in a project. */
export interface Assets {
  runtime: Map<string, string>;
  templates: Map<string, string>;
}

export interface HookWish {
  tasks?: string[];
  checks?: string[];
  files?: string[];
  fix?: boolean;
  parallel?: boolean;
}

/** The answers, from flags or prompts. What is undefined stays as it is. */
export interface Wishes {
  hooks: Map<string, HookWish>;
  removeHooks: string[];
  /** Turn the update hooks on, if they are not. */
  update: boolean;
  language: Language;
  /** The user chose the language, so that templates in the other one are to be converted. */
  convert: boolean;
  watch: Watch[];
  unwatch: Watch[];
  script?: string;
  replaceClassic: boolean;
  force: boolean;
}
