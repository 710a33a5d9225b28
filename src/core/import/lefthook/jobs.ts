// The jobs of one of lefthook's hooks as a flat list, in the order in which it runs them.
import {nearest} from '../../../../runtime/model/problem.js';
import type {Options} from '../../../../runtime/model/values.js';
import {wordsOf} from '../../tools/table.js';
import {objectIn} from '../config-file.js';
import {Unconvertible} from '../step.js';

/** A command or script, with what it inherits from its groups and its hook. */
export interface Job {
  name?: string;
  /** Its own settings, as written. */
  own: Options;
  glob: string[];
  exclude: string[];
  tags: string[];
  fileTypes: string[];
  root?: string;
  filesCommand?: string;
  env: Options;
  /** Each level's `skip` and `only`. */
  skip: unknown[];
  only: unknown[];
  /** Shared by the jobs that run side by side. */
  group?: symbol;
  /** Its jobs take turns, while the others of its hook run beside them. */
  isInChain?: boolean;
}

/** Every key of lefthook 1 and 2, by its place. */
const KEYS = {
  top: `$schema min_version lefthook source_dir source_dir_local output skip_output colors no_tty skip_lfs telemetry
    assert_lefthook_installed no_auto_install install_non_git_hooks glob_matcher templates`,
  hook: `parallel piped follow fail_on_changes fail_on_changes_diff files exclude_tags exclude skip only setup jobs
    commands scripts`,
  group: 'root parallel piped jobs',
  job: `name run script runner args root files fail_text timeout glob exclude tags file_types env interactive use_stdin
    stage_fixed skip only group priority`,
};

/** The keys that lefthook ignored, being misspelt or misplaced. Any other may be of a version that we do not know. */
export function ignoredKeys(file: string, settings: Options, place: keyof typeof KEYS): string[] {
  const others = Object.keys(settings).filter((key) => !wordsOf(KEYS[place]).includes(key));
  const unknown = others.find((key) => !nearest(key, wordsOf(Object.values(KEYS).join(' ')), 2));
  if (unknown) throw new Unconvertible(file, `"${unknown}" is no setting that we know`);
  return others;
}

export const stringsOf = (value: unknown): string[] => [value ?? []].flat().map(String).filter(Boolean);

function inherit(outer: Job, own: Options): Job {
  const present = (key: string): unknown[] => (own[key] === undefined || own[key] === null ? [] : [own[key]]);
  return {
    name: stringsOf(own.name)[0],
    own,
    glob: [...outer.glob, ...stringsOf(own.glob)],
    exclude: [...outer.exclude, ...stringsOf(own.exclude)],
    tags: [...outer.tags, ...stringsOf(own.tags).flatMap((tags) => tags.split(/\s+/))],
    fileTypes: [...outer.fileTypes, ...stringsOf(own.file_types)],
    root: stringsOf(own.root)[0] ?? outer.root,
    filesCommand: stringsOf(own.files)[0] ?? outer.filesCommand,
    env: {...outer.env, ...(own.env as object)},
    skip: [...outer.skip, ...present('skip')],
    only: [...outer.only, ...present('only')],
    group: outer.group,
    isInChain: outer.isInChain,
  };
}

/** By priority, then by a number at the start of the name, then by name. Those without come last. */
function inOrder(file: string, named: unknown, what: 'commands' | 'scripts'): Options[] {
  const entries = Object.entries(objectIn(file, named, `"${what}"`));
  const jobs = entries.map(([name, value]) => ({
    ...objectIn(file, value, `"${name}"`),
    name,
    ...(what === 'scripts' && {script: name}),
  }));
  const priority = (job: Options): number => Number(job.priority) || Number.MAX_SAFE_INTEGER;
  const number = ({name}: {name: string}): number => Number(/^\d+/.exec(name)?.[0] ?? Number.MAX_SAFE_INTEGER);
  return jobs.sort(
    (one, other) => priority(one) - priority(other) || number(one) - number(other) || (one.name < other.name ? -1 : 1),
  );
}

function flatten(file: string, outer: Job, jobs: unknown): Job[] {
  if (!Array.isArray(jobs)) throw new Unconvertible(file, '"jobs" is not a list');
  return jobs.flatMap((item) => {
    const job = inherit(outer, objectIn(file, item, 'a job'));
    if (job.own.group === undefined) return job;
    const group = objectIn(file, job.own.group, '"group"');
    const [ignored] = ignoredKeys(file, group, 'group');
    if (ignored ?? group.root)
      throw new Unconvertible(file, `"${ignored ?? 'root'}" stands inside "group", and not beside it`);
    const isChain = !group.parallel && [group.jobs].flat().length > 1;
    const order = isChain
      ? {group: undefined, isInChain: job.group !== undefined}
      : {group: job.group ?? Symbol('group')};
    return flatten(file, {...job, ...order}, group.jobs);
  });
}

export function jobsOf(file: string, hook: Options): Job[] {
  const none = {
    own: {},
    glob: [],
    exclude: [],
    tags: [],
    fileTypes: [],
    env: {},
    skip: [],
    only: [],
    group: hook.parallel === true ? Symbol('hook') : undefined,
  };
  const {exclude, files, skip, only} = hook;
  const outer = inherit(none, {exclude, files, skip, only});
  return [hook.jobs ?? [], inOrder(file, hook.commands, 'commands'), inOrder(file, hook.scripts, 'scripts')].flatMap(
    (jobs) => flatten(file, outer, jobs),
  );
}
