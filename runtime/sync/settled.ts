// settled.sh: a test with which the next hook sees in sh that nothing is due.
import fs from 'node:fs';
import {quoteSh} from '../model/quote.js';
import {writeAtomically} from '../system/files.js';
import {emptyTree, runGit, type Project} from '../system/git/git.js';
import {digestOfFingerprints, submoduleCommits} from './fingerprints.js';
import {changedFiles, type CommandRecord, type HooksRecord, type Job} from './records.js';
import {hooksDigest, loadHooksRecord, loadSyncState, presentFingerprints, stateFile} from './state.js';

const SETTLED = 'settled.sh';
/** githooks_holds looks for this, so a file that is empty or cut short settles nothing. */
const LAST_LINE = 'githooks_is_settled=1\n';
/** What the user has been told of waits for the next pull or switch. */
const UNTIL_NEXT_MOVE = 'githooks_after_commit';
const NEVER = 'false';

/** A test, in sh, that a Git command prints what it does now. */
export function outputTest(args: string[], top: string): string {
  return `[ "$(git ${quoteSh(args)})" = ${quoteSh(runGit(args, {cwd: top}).replace(/\n$/, ''))} ]`;
}

export function gateScript(tests: string[]): string {
  return `#!/bin/sh\n# shellcheck disable=SC2016,SC2034\n${[...tests, LAST_LINE].join(' &&\n  ')}`;
}

/** Tests, in sh, that none of these files has changed from now. Nearly always one Git call. */
function unchangedTests({repository: {top}}: Project, watched: string[]): string[] {
  const at = {cwd: top};
  const pathspecs = [...new Set(watched.filter((pathspec) => !pathspec.includes(',exclude)')))];
  if (pathspecs.includes(':(top,glob).gitmodules')) {
    pathspecs.push(...[...submoduleCommits(top).keys()].map((name) => `:(top,literal)${name}`));
  }
  // Against the empty tree, each file shows with its id, or with zeros if it has been touched.
  // For so few files, Git's threads cost more than they save.
  const diff = ['-c', 'core.preloadIndex=false', 'diff-index', '--ignore-submodules=dirty'];
  const list = [...diff, emptyTree(at), '--', ...pathspecs];
  const touched = [...runGit(list.toSpliced(diff.length, 0, '-z'), at).matchAll(/ 100\d+ 0+ 0+ A\0([^\0]*)/g)].map(
    ([, name]) => name!,
  );
  const commands = [list, ...(touched.length > 0 ? [['hash-object', '--', ...touched]] : [])];
  return commands.map((args) => outputTest(args, top));
}

/** The sh conditions under which a job can wait. */
function jobConditions(project: Project, job: Job, record?: CommandRecord): string[] {
  const now = presentFingerprints(project, job);
  if (changedFiles(record, now).length === 0 && !record?.failed) return [];
  if (record?.announced !== digestOfFingerprints(now)) return [NEVER];
  if (!record.missing?.told.includes(record.announced)) return [UNTIL_NEXT_MOVE];
  return [`{ ${UNTIL_NEXT_MOVE} || ! command -v ${quoteSh(record.missing.program)} >/dev/null; }`];
}

function hooksConditions(project: Project, record: HooksRecord): string[] {
  const digest = hooksDigest(project, record.pathspecs);
  if (digest === record.digest) return [];
  return [digest === record.announced ? UNTIL_NEXT_MOVE : NEVER];
}

export function unsettle(project: Project): void {
  fs.rmSync(stateFile(project, SETTLED), {force: true});
}

/** Writes settled.sh, unless something is due at once. */
export function settle(project: Project, jobs: Job[]): void {
  const state = loadSyncState(project);
  const hooks = loadHooksRecord(project);
  unsettle(project);
  if (!state || !hooks || state.merging) return;

  // Taken first: a file that changes during the comparison then fails the test.
  const tests = unchangedTests(project, [...jobs.flatMap((job) => job.pathspecLists.flat()), ...hooks.pathspecs]);
  const conditions = new Set([
    ...jobs.flatMap((job) => jobConditions(project, job, state.commands[job.key])),
    ...hooksConditions(project, hooks),
  ]);
  if (conditions.has(NEVER)) return;
  writeAtomically(stateFile(project, SETTLED), gateScript([...conditions, ...tests]));
}

export function damagedSettledFile(project: Project): string[] {
  const file = stateFile(project, SETTLED);
  return fs.existsSync(file) && !fs.readFileSync(file, 'utf8').endsWith(LAST_LINE) ? [file] : [];
}
