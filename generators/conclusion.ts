// What follows the writing: installing, a trial run, and the summary.
import fs from 'node:fs';
import path from 'node:path';
import {isDeepStrictEqual} from 'node:util';
import {LOCKFILES} from '../runtime/model/package-managers.js';
import type {FileChange} from '../src/core/draft.js';
import type {Flags} from '../src/core/flags.js';
import {COMMIT_ALIAS} from '../src/core/gruntfile/addition.js';
import type {Facts, Plan} from '../src/core/plan/plan.js';
import {packagesOf} from '../src/core/setup/present.js';
import {Problem} from '../src/core/problem.js';
import {aheadTip, behaviourLines, commitLine, importNote, summaryHeading, teamLine} from '../src/core/plan/report.js';
import {entriesOf, mainSlot} from '../src/core/setup/section.js';
import type {Snapshot} from '../src/core/setup/snapshot.js';
import {trialLines} from '../src/core/plan/trial-report.js';
import {installHooks, installPackages, needsPackages} from '../src/project/install.js';
import {polishWritten} from '../src/project/polish.js';
import {tryHook} from '../src/project/trial.js';

export interface Work {
  facts: Facts;
  flags: Flags;
  plan: Plan;
  /** The plan's changes, as they are written. */
  changes: FileChange[];
  isRemoval: boolean;
}

export const print = (text: string): void => void process.stdout.write(`${text}\n`);

/** In a workspace, the lockfile is above the project. */
function lockfilesOf({manifests, manager, root}: Snapshot): string[] {
  return manifests
    .flatMap(({files}) => files)
    .filter((name) => LOCKFILES[manager]!.includes(path.posix.basename(name)))
    .filter((name) => /^(\.\.\/)*[^/]+$/.test(name) && fs.existsSync(path.join(root, name)));
}

/** Returns the installer's warnings. */
async function install(work: Work, names: string[]): Promise<string> {
  const {snapshot, present} = work.facts;
  const hadPackages = snapshot.names.includes('node_modules');
  if (names.includes('package.json') || needsPackages(snapshot)) {
    installPackages(snapshot);
    // In a fresh clone, the project's formatter and ESLint have only now arrived.
    if (!hadPackages) await polishWritten(snapshot, packagesOf(present.packageJson), work.changes);
  }
  return snapshot.prefix !== undefined && work.plan.loadsTask ? installHooks(snapshot) : '';
}

/** Only pre-commit is tried: the tasks of other hooks may deploy, or take minutes. */
function tryNewTasks({facts: {snapshot, present}, plan}: Work, names: string[]): void {
  const [before, after] = [present.section ?? {}, plan.section].map((section) =>
    entriesOf(mainSlot(section, 'pre-commit')),
  );
  const isEmptyAlias = plan.draft.added.has(COMMIT_ALIAS);
  if (after!.length === 0 || isEmptyAlias || isDeepStrictEqual(before, after)) return;
  print('\nTrying pre-commit on the files that were written...');
  const trial = tryHook(snapshot.root, 'pre-commit', names);
  if (trial) print(trialLines(trial).join('\n'));
}

function printSummary(
  {facts: {snapshot, present}, flags, plan}: Work,
  warnings: string,
  names: string[],
  cwd: string,
): void {
  const behaviour = behaviourLines(plan, snapshot.prefix ?? '');
  const heading = summaryHeading(snapshot, !flags['skip-install'], warnings);
  print(behaviour.length > 0 ? `\n${heading}\n  ${behaviour.join('\n  ')}` : '\nNo hooks are set up.');
  const tip = aheadTip(present.section, plan);
  if (tip) print(`\n${tip}`);
  if (names.length > 0) print(`\n${teamLine(snapshot)}\n  ${commitLine(names, path.relative(cwd, snapshot.root))}`);
}

/** `cwd` is where the user is. */
export async function conclude(work: Work, cwd: string): Promise<void> {
  const {facts, flags, plan, changes, isRemoval} = work;
  const {notes, unfinished} = plan.draft;
  const isFirstRun = facts.present.settings.formatVersion === undefined;
  if (!plan.imported && !isRemoval) notes.push(...importNote(facts.snapshot, flags.import === true, isFirstRun));
  const isSetUp = !flags['dry-run'] && !isRemoval;
  const installs = isSetUp && !flags['skip-install'];
  const names = changes.map(({name}) => name);

  let warnings: string;
  try {
    warnings = installs ? await install(work, names) : '';
  } finally {
    if (notes.length > 0) print(`\n${notes.join('\n')}`);
  }
  if (unfinished.length > 0) throw new Problem(unfinished.join('\n'));
  if (!isSetUp) return;

  const isLive = installs && facts.snapshot.prefix !== undefined && process.env.GITHOOKS !== '0';
  if (isLive) tryNewTasks(work, names);
  const lockfiles = installs && names.includes('package.json') ? lockfilesOf(facts.snapshot) : [];
  printSummary(work, warnings, [...names, ...lockfiles], cwd);
}
