// A commit is judged by the section that it holds, so pre-commit first installs that one.
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {trustObjection} from '../event/trust.js';
import {seenFrom} from '../model/paths.js';
import {listSome, Problem} from '../model/problem.js';
import {quoteSh} from '../model/quote.js';
import {configName} from '../model/wording.js';
import {say} from '../system/console.js';
import {readJson, temporaryFolder, writeAtomically} from '../system/files.js';
import {joinRecords, runGit, splitRecords, type Project} from '../system/git/git.js';
import {isStandalone} from '../system/grunt-project.js';
import {installingManager} from '../system/packages.js';
import {digestOfFingerprints, fingerprintOfFile, fingerprintWorkTree, FOR_HOOKS} from './fingerprints.js';
import {isHooksRecord, type HooksRecord} from './records.js';
import {reinstall} from './refresh.js';
import {isUpdating} from './state.js';

/** What the set in use was made from. */
interface SectionRecord extends HooksRecord {
  /** If the user installed it by hand, the digest of what was staged then. */
  stagedThen?: string;
}

const SECTION_RECORD = 'sources.json';

/** Loaded first into the installing Node. It sees the user's folder, with the staged text of each edited file. */
const READ_STAGED = `const fs = require('fs'), path = require('path'), {readFileSync} = fs;
fs.readFileSync = (file, ...rest) => {
  const staged = typeof file === 'string' && STAGED[path.resolve(file)];
  return readFileSync(staged || file, ...rest);
};
`;

/** The same for `import`, which does not read through `fs`. Node runs this in a thread of its own. */
const IMPORT_STAGED = `exports.load = async (url, context, next) => {
  const loaded = await next(url, context);
  const staged = url.startsWith('file:') && STAGED[require('url').fileURLToPath(url)];
  return staged && loaded.source ? {...loaded, source: readFileSync(staged)} : loaded;
};
if (require('worker_threads').isMainThread) require('module').register(require('url').pathToFileURL(__filename));
`;

function editedFiles({repository: {top}}: Project, pathspecs: string[] = []): string[] {
  return splitRecords(runGit(['diff-files', '-z', '--name-only', '--diff-filter=M', '--', ...pathspecs], {cwd: top}));
}

function compareSources(project: Project, pathspecs: string[]): {working: string; staged: string; unstaged: string[]} {
  const working = fingerprintWorkTree(project, [pathspecs], FOR_HOOKS);
  const staged = {...working};
  for (const name of editedFiles(project, pathspecs).map((fromTop) => seenFrom(project.prefix, fromTop))) {
    staged[name] = fingerprintOfFile(project, name, FOR_HOOKS, ':0') ?? '';
  }
  const unstaged = Object.keys(working).filter((name) => working[name] !== staged[name]);
  return {working: digestOfFingerprints(working), staged: digestOfFingerprints(staged), unstaged};
}

/** For shell/section.sh. With `isCurrent`, the set in use is right for the sources that the index has now. */
function writeSourcesScript({repository: {top}}: Project, home: string, pathspecs: string[], isCurrent: boolean): void {
  const list = (flag: string): string =>
    runGit(['-c', 'core.quotePath=false', 'ls-files', flag, '--', ...pathspecs], {cwd: top});
  // Git quotes odd characters in a name, so those match anything.
  const patterns = pathspecs.map((pathspec) => `*${pathspec.replace(/^:\(.*?\)/, '').replace(/[^\w./-]+/g, '*')}*`);
  const lines = [
    '#!/bin/sh\n# shellcheck disable=SC2016,SC2034,SC2154,SC2221,SC2222',
    `githooks_with_sources() { "$@" ${quoteSh(pathspecs)}; }`,
    `githooks_with_files() { "$@" ${quoteSh(splitRecords(list('-z')))}; }`,
    `githooks_names_a_source() { case $githooks_names in ${patterns.join(' | ')}) ;; *) return 1 ;; esac; }`,
    `githooks_listing=${quoteSh(isCurrent ? `<${list('--stage').replace(/\n$/, '')}>` : 'none')}\n`,
  ];
  writeAtomically(path.join(home, 'sources.sh'), lines.join('\n'));
}

export function recordSection(project: Project, home: string, pathspecs: string[]): void {
  const {working, staged} = compareSources(project, pathspecs);
  const isByHand = !isUpdating(project) && !installingManager();
  const record: SectionRecord = {pathspecs, digest: working, stagedThen: isByHand ? staged : undefined};
  writeAtomically(path.join(home, SECTION_RECORD), JSON.stringify(record));
  writeSourcesScript(project, home, pathspecs, working === staged);
}

/** Node's flags for an install that reads what is staged. */
function readingStaged(hook: RunningHook): string[] {
  const {top} = hook.repository;
  const [names, folder] = [editedFiles(hook), temporaryFolder()];
  runGit(['checkout-index', '-z', '--stdin', `--prefix=${folder}/staged/`], {cwd: top, input: joinRecords(names)});
  const places = Object.fromEntries(names.map((name) => [path.join(top, name), path.join(folder, 'staged', name)]));
  const script = path.join(folder, 'read-staged.cjs');
  const forImports = isStandalone(hook.dir) ? IMPORT_STAGED : '';
  writeAtomically(script, `const STAGED = ${JSON.stringify(places)};\n${READ_STAGED}${forImports}`);
  return ['--no-deprecation', '--require', script];
}

/** Tells whether it has installed the hooks again. */
export async function followSection(hook: RunningHook): Promise<boolean> {
  const stored = readJson(path.join(hook.home, SECTION_RECORD));
  const record: SectionRecord | undefined = isHooksRecord(stored) ? stored : undefined;
  const sources = record && compareSources(hook, record.pathspecs);
  if (record && sources!.staged === record.digest) {
    writeSourcesScript(hook, hook.home, record.pathspecs, true);
    return false;
  }
  if (sources && sources.working === record.digest && sources.staged === record.stagedThen) {
    say(`${hook.name} follows your unstaged ${listSome(sources.unstaged)}, since you installed the hooks from that.`);
    return false;
  }

  const why = `this commit changes ${configName()} or hooks/`;
  const objection = trustObjection(hook.repository);
  if (objection) return reinstall(hook, why, objection);
  if (await reinstall(hook, why, undefined, readingStaged(hook))) return true;
  throw new Problem(`${hook.name} refused: it cannot tell what to check.`, 'Mend the fault above, and stage that.');
}
