// A commit is judged by the config that it holds, so pre-commit first installs that one.
import path from 'node:path';
import {isRebasing} from '../event/operation.js';
import type {HookEvent} from '../event/running-hook.js';
import {trustObjection} from '../event/trust.js';
import {seenFrom} from '../model/paths.js';
import {listSome, Problem} from '../model/problem.js';
import {configName} from '../model/wording.js';
import {say} from '../system/console.js';
import {readJson, temporaryFolder, writeAtomically} from '../system/files.js';
import {joinRecords, runGit, splitRecords, type Project} from '../system/git/git.js';
import {isStandalone} from '../system/grunt-project.js';
import {installingManager} from '../system/packages.js';
import {STAGED_CONFIG_TEST} from '../system/store.js';
import {digestOfFingerprints, fingerprintOfFile, fingerprintWorkTree, FOR_HOOKS} from './fingerprints.js';
import {isHooksRecord, type HooksRecord} from './records.js';
import {reinstall} from './refresh.js';
import {gateScript, outputTest} from './settled.js';
import {isUpdating} from './state.js';

/** What the set in use was made from. */
interface ConfigRecord extends HooksRecord {
  /** If the user installed it by hand, the digest of what was staged then. */
  stagedThen?: string;
}

const CONFIG_RECORD = 'sources.json';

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

/** Saves the gate's test. With `isCurrent`, the set in use is right for the sources that the index has now. */
function writeGateTest({repository: {top}}: Project, home: string, pathspecs: string[], isCurrent: boolean): void {
  const list = ['ls-files', '--stage', '--', ...pathspecs];
  const test = isCurrent ? outputTest(list, top) : 'false';
  writeAtomically(path.join(home, STAGED_CONFIG_TEST), gateScript([test]));
}

export function recordConfig(project: Project, home: string, pathspecs: string[]): void {
  const {working, staged} = compareSources(project, pathspecs);
  const isByHand = !isUpdating(project) && !installingManager();
  const record: ConfigRecord = {pathspecs, digest: working, stagedThen: isByHand ? staged : undefined};
  writeAtomically(path.join(home, CONFIG_RECORD), JSON.stringify(record));
  writeGateTest(project, home, pathspecs, working === staged);
}

/** Node's flags for an install that reads what is staged. */
function readingStaged(hook: HookEvent): string[] {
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
export async function followStagedConfig(hook: HookEvent): Promise<boolean> {
  if (!hook.mayHaveNewConfig || isRebasing(hook.repository.gitDir)) return false;
  const stored = readJson(path.join(hook.home, CONFIG_RECORD));
  const record: ConfigRecord | undefined = isHooksRecord(stored) ? stored : undefined;
  const sources = record && compareSources(hook, record.pathspecs);
  if (record && sources!.staged === record.digest) {
    writeGateTest(hook, hook.home, record.pathspecs, true);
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
  throw new Problem('it cannot tell what to check.', 'Mend the fault above, and stage that.');
}
