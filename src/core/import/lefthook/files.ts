// Which files a job of lefthook's sees, and how they reach its command.
import {describeHook} from '../../../../runtime/model/git-hooks.js';
import {pathspecsOf} from '../../../../runtime/model/globs/globs.js';
import type {Matcher} from '../../../../runtime/model/globs/match.js';
import {quoteSh} from '../../../../runtime/model/quote.js';
import {fromCrossingStars, slipsIn} from '../globs.js';
import type {Source} from '../found.js';
import {assertSameFiles, starMatcher} from '../same-files.js';
import type {Job} from './jobs.js';
import {inFolder} from '../sh/plain-task.js';
import {parseShell} from '../../tools/shell.js';
import {literalGlob, oneOrList} from '../../tools/narrow.js';
import {Unconvertible, type ImportedTask} from '../step.js';

export interface JobPlace {
  source: Source;
  file: string;
  hook: string;
  /** `glob_matcher: doublestar` */
  hasUsualGlobs: boolean;
}

type Files = Pick<ImportedTask, 'run' | 'files' | 'cwd' | 'isolate'>;

const PLACEHOLDER = /(['"]?)\{(staged_files|push_files|all_files|files)\}\1/g;
const LISTS_CHANGES = /^git diff(-tree)?( (-r|--name-only|--no-commit-id|--diff-filter=\w+))+/;
/** The ends of those `files` commands that list what a hook's own files are. */
const OWN_FILES: Record<string, RegExp | undefined> = {
  'pre-commit': /^( HEAD)? --(cached|staged)( HEAD)?( --(name-only|diff-filter=\w+))*$/,
  'pre-push': /^ (HEAD @\{(push|u|upstream)\}|@\{(push|u|upstream)\}(\.\.\.?| )?(HEAD)?)$/,
  'post-merge': /^ (ORIG_HEAD|HEAD@\{1\})((\.\.| )HEAD)?$/,
};
const LISTINGS: Record<string, string | undefined> = {
  all_files: 'git ls-files -z',
  staged_files: 'git diff --cached --name-only --relative --diff-filter=ACMR -z',
};

function listsOwnFiles(command: string, hook: string): boolean {
  const line = command.trim().replace(/^git diff (--cached|--staged)(.*)/, 'git diff$2 $1');
  return LISTS_CHANGES.test(line) && (OWN_FILES[hook]?.test(line.replace(LISTS_CHANGES, '')) ?? false);
}

/** Version 1 takes a lone string for a regular expression. */
function refuseExpressions({file}: JobPlace, job: Job): void {
  const {exclude} = job.own;
  if (typeof exclude === 'string' && /[\\^$|(]|\.\*|^[^*]*$/.test(exclude))
    throw new Unconvertible(file, `"exclude: ${exclude}" may be a regular expression; write it as a list of globs`);
}

function globsOfJob(place: JobPlace, job: Job): string[] {
  refuseExpressions(place, job);
  if ([...job.glob, ...job.exclude].some((glob) => /^[!/]|^\.\.?\/|[!*+@?]\(/.test(glob)))
    throw new Unconvertible(
      place.file,
      'lefthook reads "!", "./" and extglobs as plain text, so a glob of this job never matches',
    );
  const convert = (glob: string, nocase: boolean): string[] => {
    const plain = place.hasUsualGlobs ? [glob] : fromCrossingStars(glob);
    const ours = plain.map((one) => (nocase && /[a-z]/i.test(one) ? `(?i)${one}` : one));
    const old = (): Matcher => starMatcher(glob, {crosses: !place.hasUsualGlobs, nocase});
    assertSameFiles(place.file, glob, old, ours, place.source.package.files);
    return ours;
  };
  const included = job.glob.flatMap((glob) => convert(glob, true));
  const excluded = job.exclude.flatMap((glob) => convert(glob, false)).map((glob) => `!${glob}`);
  return [...new Set([...(included.includes('**') ? [] : included), ...excluded])];
}

export function slipsInGlobs({hasUsualGlobs}: JobPlace, job: Job): string[] {
  const missing = hasUsualGlobs ? undefined : job.glob.find((glob) => /(^|\/)\*\*\/\*/.test(glob));
  const remark = `To lefthook, "${missing}" needs a folder in place of its **. So does ours: delete the "*/" to check the rest too.`;
  return [...job.glob.flatMap(slipsIn), ...(missing ? [remark] : [])];
}

/** For files other than the hook's own, Git makes the list, and xargs puts it at the end of the command. */
function listedByGit(place: JobPlace, job: Job, line: string, kind: string): string {
  const command = line.replace(PLACEHOLDER, '').trim();
  const [statement, ...others] = parseShell(command) ?? [];
  const isAtEnd = new RegExp(`^[^{]*${PLACEHOLDER.source}$`).test(line);
  const isSimple = others.length === 0 && statement?.length === 1 && statement[0]!.isLiteral && !/^\w+=/.test(command);
  if (!LISTINGS[kind] || !isAtEnd || !isSimple || job.root)
    throw new Unconvertible(place.file, `no task has the meaning of {${kind}} in "${line}"`);
  const pathspecs = pathspecsOf(globsOfJob(place, job), '');
  return `${LISTINGS[kind]}${pathspecs.length > 0 ? ` -- ${quoteSh(pathspecs)}` : ''} | xargs -0r ${command}`;
}

export function filesOfJob(place: JobPlace, job: Job, line: string): Files {
  const {file, hook} = place;
  const [kind, ...otherKinds] = new Set([...line.matchAll(PLACEHOLDER)].map((match) => match[2]!));
  const {subject, isolated} = describeHook(hook);
  const root = job.root?.replace(/^\.\/|\/+$/g, '') || '.';
  if (job.filesCommand !== undefined && !listsOwnFiles(job.filesCommand, hook))
    throw new Unconvertible(file, `no task gets its files from a command, as in "files: ${job.filesCommand}"`);
  if (otherKinds.length > 0 || job.fileTypes.some((type) => type !== 'not symlink'))
    throw new Unconvertible(file, `no task chooses its files as "${job.name ?? line}" does`);
  if (kind === 'files' && job.filesCommand === undefined)
    throw new Unconvertible(file, `"${line}" has {files} but no "files" command, so it never runs`);

  const isOwn = kind === 'files' || kind === {index: 'staged_files', push: 'push_files'}[subject as string];
  if (kind !== undefined && !isOwn)
    return {run: listedByGit(place, job, line, kind), isolate: kind === 'staged_files' && isolated ? false : undefined};
  // On other hooks, and for scripts, lefthook looks at the globs only to fill a placeholder.
  const filters = isOwn || job.filesCommand !== undefined || (/^pre-(commit|push)$/.test(hook) && !job.own.script);
  if (!filters) return {run: inFolder(root, line)};
  return {
    run: line.replace(PLACEHOLDER, '{files}'),
    files: oneOrList(globsOfJob(place, job)),
    cwd: root === '.' ? undefined : literalGlob(root),
  };
}
